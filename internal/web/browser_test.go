package web_test

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"retime/internal/cli"
	"retime/internal/testenv"
)

// The test binary doubles as retime, so that the page is tried against the real commands.
const asRetime = "WEB_TEST_AS_RETIME"

func TestMain(m *testing.M) {
	if os.Getenv(asRetime) != "" {
		os.Exit(cli.Main())
	}
	os.Exit(m.Run())
}

func retime(t testing.TB, args ...string) *exec.Cmd {
	program := cmp.Or(os.Getenv("RETIME_BINARY"), os.Args[0]) // an installed one can be tried too
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), asRetime+"=1"), os.Stderr
	return cmd
}

func output(t testing.TB, args ...string) []byte {
	t.Helper()
	out, err := retime(t, args...).Output()
	must(t, err)
	return out
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// serve starts a workbench and returns its address.
func serve(t testing.TB, args ...string) string {
	t.Helper()
	cmd := retime(t, append([]string{"serve"}, args...)...)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has ended it
	line, err := bufio.NewReader(out).ReadString('\n')
	must(t, err)
	return regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line)
}

func pair() string { return filepath.Join(testenv.Root(), "testdata", "pair.yaml") }

// patience is long, so that only a hang fails a test and a busy machine does not.
const patience = 3 * time.Minute

// tab is a page in headless Chromium. Anything that it writes to the console fails the test.
type tab struct {
	*testing.T
	ctx context.Context
}

func open(t *testing.T, address string) tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Peer(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WindowSize(1366, 768),
		chromedp.WSURLReadTimeout(patience))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, expire := context.WithTimeout(context.Background(), patience)
	ctx, release := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for m, err := range messages {
			if err != nil {
				return
			}
			t.Errorf("console: %s", m)
		}
	}()
	t.Cleanup(func() { closeTab(); release(); expire(); <-heard })
	must(t, chromedp.Do(ctx, chromedp.EmulateViewport(1366, 768), chromedp.Navigate(address)))
	return tab{t, ctx}
}

// do acts, and waits for the workbench's answers.
func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	must(p, chromedp.Do(p.ctx, append(actions, chromedp.Poll[chromedp.Void](`document.body.ariaBusy === "false"`, chromedp.WithPollingInterval(10*time.Millisecond), chromedp.WithPollingTimeout(patience)))...))
}

func evaluate[T any](p tab, format string, args ...any) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	must(p, err)
	return value
}

func control(key string) chromedp.CSS { return chromedp.CSS(`[data-key="` + key + `"]`) }

// grip returns the middle of a control, and for a slider the pixels that a second takes.
func (p tab) grip(key string) (x, y, second float64) {
	p.Helper()
	at := evaluate[[3]float64](p, `(e => { const r = e.getBoundingClientRect(); return [r.x + r.width/2, r.y + r.height/2, +(e.dataset.scale ?? 0)] })(document.querySelector(%q))`, control(key))
	return at[0], at[1], at[2]
}

func (p tab) click(key string) {
	p.Helper()
	x, y, _ := p.grip(key)
	p.do(chromedp.MouseClickXY(x, y))
}

func (p tab) drag(key string, seconds float64) {
	p.Helper()
	x, y, second := p.grip(key)
	p.do(chromedp.DragAndDropXY(x, y, x+seconds*second, y, 4))
}

func (p tab) enter(key, value string) {
	p.Helper()
	evaluate[any](p, `(e => { e.focus(); e.select() })(document.querySelector(%q)), 0`, control(key))
	p.do(chromedp.KeyEvent(value + kb.Enter))
}

// wantFigure checks the "Now" column of the comparison.
func (p tab) wantFigure(name, want string) {
	p.Helper()
	if got := evaluate[string](p, `[...document.querySelectorAll("#figures tr")].find(r => r.cells[0].textContent === %q).cells[3].textContent.trim()`, name); got != want {
		p.Errorf("%s is %s, want %s", name, got, want)
	}
}

func (p tab) wantValue(key, want string) {
	p.Helper()
	if got := evaluate[string](p, `(e => e.value ?? e.getAttribute("aria-valuenow"))(document.querySelector(%q))`, control(key)); got != want {
		p.Errorf("%s is %s, want %s", key, got, want)
	}
}

func (p tab) wantText(id, want string) {
	p.Helper()
	if got := evaluate[string](p, `document.getElementById(%q).textContent`, id); !strings.Contains(got, want) || want == "" && got != "" {
		p.Errorf("#%s says %q, want %q", id, got, want)
	}
}

type result struct {
	Intersections []struct{ Offset float64 }
	Corridors     []struct {
		Outbound float64 `json:"band_outbound"`
		Inbound  float64 `json:"band_inbound"`
	}
}

func TestDragUndoSaveReload(t *testing.T) {
	study, plan := pair(), filepath.Join(t.TempDir(), "plan.yaml")
	p := open(t, serve(t, study, "-o", plan))
	p.do()
	p.wantFigure("Band outbound", "26.0")

	// By hand: b's green of 26 s moves from 20 s to 30 s, and the platoon still takes 20 s.
	var asked result
	must(t, json.Unmarshal(output(t, "whatif", study, "--period", "am", "--offset", "b=30", "--json"), &asked))
	bands := asked.Corridors[0]
	if bands.Outbound != 16 || bands.Inbound != 16 {
		t.Fatalf("whatif gives bands of %v, want 16 s each way", bands)
	}
	p.drag("offset b", 10)
	p.wantValue("offset b", "30")
	p.wantFigure("Band outbound", "16.0")
	p.wantFigure("Band inbound", "16.0")

	p.click("undo")
	p.wantFigure("Band outbound", "26.0")
	p.wantText("state", "")
	p.click("redo")

	p.do(chromedp.Reload())
	p.wantFigure("Band outbound", "16.0")
	p.wantText("state", "Unsaved changes")
	if _, err := os.Stat(plan); err == nil {
		t.Error("the plan was written before it was saved")
	}

	p.click("save")
	p.wantText("message", "Saved to")
	p.do(chromedp.Reload())
	p.wantText("state", "")
	p.wantValue("offset b", "30")
	var saved result
	must(t, json.Unmarshal(output(t, "evaluate", study, "--plan", plan, "--period", "am", "--json"), &saved))
	if saved.Intersections[1].Offset != 30 || saved.Corridors[0] != bands {
		t.Errorf("the saved plan gives %v, want an offset of 30 s and bands of %v", saved, bands)
	}

	p.click("offset a")
	p.do(chromedp.KeyEvent(kb.ArrowUp), chromedp.KeyEvent(kb.ArrowLeft), chromedp.KeyEvent(kb.ArrowLeft))
	p.wantValue("offset b", "28")
	p.click("base")
	p.wantValue("offset b", "20")
	p.click("base")

	// The optimiser may move only a.
	p.click("lock")
	p.click("offsets")
	p.wantValue("offset b", "28")
	p.wantText("message", "retimed")
	p.click("reset")

	p.drag("split A", 6)
	p.wantValue("time A", "36")
	p.wantValue("time B", "24")
	p.click("swap A")
	p.wantValue("split B", "24") // B now leads, so the one edge is at its end
	p.click("undo")
	p.enter("cycle", "80")
	p.wantText("diagram", "cycle 80 s")
	p.enter("speed", "45")
	p.wantText("diagram", "45 km/h")

	before, err := os.ReadFile(plan)
	must(t, err)
	p.enter("time B", "8") // a green of 4 s, under the minimum of 10 s
	p.wantText("figures", "Not safe to run")
	p.click("save")
	p.wantText("message", "Not saved, because of an error at b")
	if after, _ := os.ReadFile(plan); string(after) != string(before) {
		t.Error("a plan with an error was saved")
	}
}

func TestNamesStayText(t *testing.T) {
	const markup, formula, accented = `<img src=x onerror=console.error(1)>`, "=2+5", "São João"
	study := variant(t, "name: Pair", "name: '</title>"+markup+"'", "- id: a\n", "- id: a\n    name: '"+markup+"'\n",
		"- id: b\n", "- id: b\n    name: '"+formula+" "+accented+"'\n", "{id: main,", `{id: main, name: '"></svg>`+markup+"',")
	folder := t.TempDir()
	page := filepath.Join(folder, "report.html")
	output(t, "report", study, "-o", page, "--svg", folder)

	p := open(t, serve(t, study, "--lang", "pt-BR"))
	p.do()
	for _, next := range []string{page, filepath.Join(folder, "am-main-bands.svg"), ""} {
		text, address := evaluate[string](p, `document.documentElement.textContent`), evaluate[string](p, `location.href`)
		if !strings.Contains(text, markup) || !strings.Contains(text, formula+" "+accented) {
			t.Errorf("%s does not show the names as they were written", address)
		}
		if n := evaluate[int](p, `document.querySelectorAll("img, parsererror").length`); n > 0 {
			t.Errorf("%s took a name for markup", address)
		}
		if next != "" {
			must(t, chromedp.Do(p.ctx, chromedp.Navigate("file://"+filepath.ToSlash(next))))
		}
	}
}
