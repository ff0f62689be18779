package web

import (
	"embed"
	"encoding/json"
	"errors"
	"html/template"
	"io"
	"mime"
	"net"
	"net/http"
	"path"
	"slices"

	"retime/internal/view/locale"
	"retime/internal/view/report"
)

//go:embed page.html static
var assets embed.FS

const largestRequest = 16 << 10

// The page runs only its own script, and talks only to this server.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; " +
	"connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

func (b *Bench) parseTemplates() {
	b.templates = template.Must(template.New("page.html").Funcs(report.Functions(b.Printer)).ParseFS(assets, "page.html"))
}

// Handler serves the timing page alone. Listen with it on a loopback address only.
func (b *Bench) Handler() http.Handler {
	mux := staticFiles()
	routeTiming(mux, b.Printer, func(http.ResponseWriter, *http.Request) *Bench { return b })
	return guard(b.Printer, mux)
}

// routeTiming adds the timing page. bench gives nil once it has answered a request itself.
func routeTiming(mux *http.ServeMux, lang *locale.Printer, bench func(http.ResponseWriter, *http.Request) *Bench) {
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, r *http.Request) {
		if b := bench(w, r); b != nil {
			w.Header().Set("Content-Type", "text/html; charset=utf-8")
			_ = b.templates.Execute(w, &b.Config) // it fails only if the browser has gone
		}
	})
	mux.HandleFunc("POST /api", func(w http.ResponseWriter, r *http.Request) {
		if b := bench(w, r); b != nil {
			serveJSON(w, r, lang, largestRequest, func(q request) (reply, error) { return b.answer(r.Context(), q) })
		}
	})
}

func staticFiles() *http.ServeMux {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /static/base.css", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/css; charset=utf-8")
		_, _ = io.WriteString(w, report.Style)
	})
	// The types are stated, since a Windows registry may have others for these extensions.
	types := map[string]string{".css": "text/css", ".js": "text/javascript"}
	mux.HandleFunc("GET /static/", func(w http.ResponseWriter, r *http.Request) {
		kind := types[path.Ext(r.URL.Path)]
		if kind == "" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", kind+"; charset=utf-8")
		http.ServeFileFS(w, r, assets, r.URL.Path[1:])
	})
	return mux
}

// guard turns away other sites' pages in the same browser. The Host check stops one whose name has
// been pointed at this machine, and the Origin check one that simply posts here.
func guard(lang *locale.Printer, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = r.Host
		}
		origin := r.Header.Get("Origin")
		reads := r.Method == http.MethodGet || r.Method == http.MethodHead
		switch {
		case !slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, host):
			http.Error(w, lang.Label("the workbench answers only at 127.0.0.1 or localhost"), http.StatusForbidden)
		case origin != "http://"+r.Host && (origin != "" || !reads):
			http.Error(w, lang.Label("the workbench answers only its own page"), http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// serveJSON answers a request of at most so many bytes.
func serveJSON[Q, R any](w http.ResponseWriter, r *http.Request, lang *locale.Printer, largest int64, answer func(Q) (R, error)) {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		http.Error(w, lang.Label("a request must be application/json"), http.StatusUnsupportedMediaType)
		return
	}
	var q Q
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, largest))
	if err == nil {
		err = json.Unmarshal(body, &q)
	}
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		http.Error(w, lang.Sprintf("a request may have at most %d KiB", largest>>10), http.StatusRequestEntityTooLarge)
		return
	}
	if err != nil {
		http.Error(w, lang.Explain(err), http.StatusBadRequest)
		return
	}
	answered, err := answer(q)
	if err != nil {
		http.Error(w, lang.Explain(err), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(answered) // it fails only if the browser has gone
}
