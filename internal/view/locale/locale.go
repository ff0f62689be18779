// Package locale puts sentences and numbers into the user's language.
//
// A sentence is a [fmt] format in English, which is also the key to its translation.
// Numbers take the language's decimal mark. Thousands are never grouped, because
// "1.800" and "1,800" mean opposite things to the tool's two audiences.
package locale

import (
	_ "embed" // the catalogs
	"encoding/json"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/message/catalog"

	"retime/internal/rule/term"
	"retime/timing"
)

// portuguese maps English formats to Brazilian ones. A format that it lacks stays in English.
//
//go:embed pt-BR.json
var portuguese []byte

// portugueseHelp holds the help of the commands. A test in internal/cli keeps it whole.
//
//go:embed help.pt-BR.json
var portugueseHelp []byte

// english has only the formats whose words agree with a count.
//
//go:embed en.json
var english []byte

// Each catalog is read once, when its language is first asked for.
var (
	englishPrinter    = sync.OnceValue(func() *Printer { return newPrinter(language.English, english) })
	portuguesePrinter = sync.OnceValue(func() *Printer { return newPrinter(language.BrazilianPortuguese, portugueseHelp, portuguese) })
)

// Printer formats text in one language. It is safe for concurrent use.
type Printer struct {
	tag     language.Tag
	printer *message.Printer
	labels  map[string]string
	mark    string // the decimal mark
}

// English returns the printer for the language in which the formats are written.
func English() *Printer { return englishPrinter() }

// New returns the printer for "en" or "pt-BR". It accepts other spellings of them, such
// as pt, pt_BR and en-US.
func New(name string) (*Printer, error) {
	switch baseOf(name) {
	case "en":
		return English(), nil
	case "pt":
		return portuguesePrinter(), nil
	}
	return nil, timing.Problem("unknown language %q: use en or pt-BR", name)
}

func newPrinter(tag language.Tag, sources ...[]byte) *Printer {
	var translations map[string]string
	for _, source := range sources {
		_ = json.Unmarshal(source, &translations) // the catalogs are built in, and their tests read them
	}
	printer := message.NewPrinter(tag, message.Catalog(catalog.NewBuilder()))
	return &Printer{tag, printer, translations, strings.Trim(printer.Sprint(1.5), "15")}
}

func (p *Printer) brazilian() bool { return p.tag == language.BrazilianPortuguese }

// Lang names the language as HTML does: en or pt-BR.
func (p *Printer) Lang() string { return p.tag.String() }

// Label translates a fixed text, such as a heading. A percent sign in it is literal.
func (p *Printer) Label(english string) string {
	if local, ok := p.labels[english]; ok {
		return local
	}
	return english
}

// Sprintf translates a format and fills it in. An argument that is a [timing.Phrase], a
// movement, a turn, a leg or one of package term's is translated too;
// any other text loses its control characters.
func (p *Printer) Sprintf(format string, args ...any) string {
	return p.Phrase(timing.Say(format, args...))
}

// Phrase translates a phrase, as [Printer.Sprintf] does.
func (p *Printer) Phrase(phrase timing.Phrase) string {
	return p.fill(phrase, func(err error) any { return Clean(p.Explain(err)) })
}

func (p *Printer) fill(phrase timing.Phrase, word func(error) any) string {
	args := make([]any, len(phrase.Args))
	for i, arg := range phrase.Args {
		if err, ok := arg.(error); ok {
			args[i] = word(err)
		} else {
			args[i] = p.argument(arg)
		}
	}
	format := phrase.Format
	if local := p.labels[format]; local != "" {
		format = agree(local, phrase.Args)
	}
	return p.joinPeriods(p.printer.Sprintf(format, args...), phrase.Args)
}

// Number writes v with a fixed number of decimals, or with as many as it needs if that
// is negative. What is not a finite number is a dash.
func (p *Printer) Number(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "–"
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return strings.Replace(text, ".", p.mark, 1)
}

// Date writes a day as the language does. English has the ISO order, which its readers cannot mistake.
func (p *Printer) Date(day time.Time) string {
	if p.brazilian() {
		return day.Format("02/01/2006")
	}
	return day.Format(time.DateOnly)
}

// moment is a date with a time of day, such as that of a logged event.
type moment interface{ Clock() time.Time }

// AsShown rounds a figure exactly as printing it does.
func AsShown(v float64, decimals int) float64 {
	shown, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'f', decimals, 64), 64) // it reads all that it writes
	return shown
}

func (p *Printer) argument(arg any) any {
	switch arg := arg.(type) {
	case nil:
		return nil
	case timing.Phrase:
		return p.Phrase(arg)
	case timing.Tenths:
		return p.Number(float64(arg.Seconds()), -1)
	case timing.MovementID:
		return p.Traffic(arg.String())
	case timing.Turn:
		return p.Turn(arg)
	case timing.Compass:
		return p.Leg(arg)
	case term.Traffic:
		return p.Traffic(string(arg))
	case term.Place:
		return p.Place(string(arg))
	case term.Period:
		return p.Period(string(arg))
	case term.Date:
		return p.DateText(string(arg))
	case term.And:
		return p.List(arg)
	case term.Word:
		return p.Word(string(arg))
	case term.Column:
		if p.brazilian() && arg.Heading != "" {
			return Clean(arg.Heading)
		}
		return Clean(arg.Name)
	case term.Library:
		local, _ := p.library(string(arg))
		return local
	case term.List:
		texts := make([]string, len(arg))
		for i, item := range arg {
			texts[i] = p.Sprintf("%v", item)
		}
		return strings.Join(texts, ", ")
	case moment:
		return p.Date(arg.Clock()) + arg.Clock().Format(" 15:04")
	case fmt.Stringer:
		return Clean(arg.String())
	}
	switch v := reflect.ValueOf(arg); {
	case v.Kind() == reflect.String:
		return Clean(v.String())
	case v.CanInt():
		return whole(v.Int())
	case v.CanFloat():
		return decimal{v.Float(), p.mark}
	}
	return verbatim{arg}
}

// whole stays an integer, so that it can also serve as a width or a precision.
type whole int64

func (w whole) Format(f fmt.State, verb rune) { fmt.Fprintf(f, fmt.FormatString(f, verb), int64(w)) }

type decimal struct {
	value float64
	mark  string
}

func (d decimal) Format(f fmt.State, verb rune) {
	_, _ = io.WriteString(f, strings.Replace(fmt.Sprintf(fmt.FormatString(f, verb), d.value), ".", d.mark, 1))
}

type verbatim struct{ value any }

func (v verbatim) Format(f fmt.State, verb rune) {
	_, _ = io.WriteString(f, Clean(fmt.Sprintf(fmt.FormatString(f, verb), v.value)))
}

// Clean makes users' text safe for one line of a terminal or a log. Line breaks and tabs
// become spaces. Other control characters go, with those that reorder text.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= ' ' && r <= '~':
			return r
		case r == '\n', r == '\t', r == '\u2028', r == '\u2029':
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, text)
}

// Inert keeps a spreadsheet from running users' text as a formula.
func Inert(text string) string {
	text = strings.TrimSpace(Clean(text))
	if text != "" && strings.ContainsRune("=+-@", rune(text[0])) {
		return "'" + text
	}
	return text
}
