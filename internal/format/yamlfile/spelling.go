package yamlfile

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"retime/internal/format/typed"
	"retime/timing"
)

// The values of the `as` tag that the decoder treats apart.
const (
	asDays  = "days"
	asClock = "clock"
	asTurn  = "turn"
)

// unitShare is a fraction, which may be typed as a percentage.
const unitShare = "share"

// spellers give the canonical form of what the `as` and `keys` tags name, or else the text.
var spellers = map[string]func(string) string{asClock: typed.Clock, asTurn: typed.Turn, "movement": typed.Movement}

func respell(sort, text string) string {
	if sort == "" {
		return text
	}
	return spellers[sort](text)
}

// symbols holds the units that depend on the file's `units`.
var symbols = map[string]map[string]string{
	"length":  {"metric": "m", "us": "ft"},
	"speed":   {"metric": "km/h", "us": "mph"},
	"walking": {"metric": "m/s", "us": "ft/s"},
	unitShare: {"metric": "%", "us": "%", "": "%"},
}

// symbol is the only unit that may follow a field's number. It is empty if none may.
func (d *decoder) symbol(f *field) string {
	bySystem, varies := symbols[f.unit]
	if !varies {
		return f.unit
	}
	system, _ := typed.Word(d.tree.Root.Get("units").Text(), []string{"metric", "us"})
	return bySystem[system]
}

func curlyQuotes() timing.Phrase {
	return timing.Say(`; YAML takes curly (smart) quotes such as “ ” for letters, so type straight ones: "`)
}

func keyHint(key string, keys []string) timing.Phrase {
	if english, ok := typed.Key(key, keys); ok {
		return timing.Say("; keys are in English: write %s", Quote(english))
	}
	return Hint(key, keys)
}

func (d *decoder) text(n *node, v reflect.Value, f *field) {
	switch {
	case n.Kind != scalarNode || n.null:
		d.wrongType(n, timing.Say("a word or a number"))
	case len(f.words) > 0:
		d.word(n, v, f)
	case f.as == asClock && typed.HasCurlyQuotes(n.Value):
		d.fail(n, "%s cannot be %s%s", d.name(), Quote(n.Value), curlyQuotes())
	default:
		v.SetString(respell(f.as, n.Value))
	}
}

func (d *decoder) word(n *node, v reflect.Value, f *field) {
	if word, ok := typed.Word(n.Value, f.words); ok {
		v.SetString(word)
		return
	}
	if point, ok := typed.Point(n.Value); ok && slices.Contains(f.words, timing.North.Bound()) {
		d.fail(n, "%s: %s is ambiguous; write %s for traffic that heads that way, or %s for traffic that comes from that side",
			d.name(), Quote(n.Value), point.Bound(), point.Opposite().Bound())
		return
	}
	d.fail(n, "%s cannot be %s%s", d.name(), Quote(n.Value), Hint(n.Value, f.words))
}

// days reads a list whose items may each stand for several days.
func (d *decoder) days(items []*node, v reflect.Value) {
	names := []string{}
	for i, item := range items {
		item = resolve(item)
		days, ok := typed.Days(item.Value)
		if !ok {
			d.enter(step{place: i})
			d.notADay(item)
			d.leave()
		}
		for _, day := range days {
			if name := typed.DayName(day); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	v.Set(reflect.ValueOf(names))
}

func (d *decoder) notADay(n *node) {
	switch {
	case n.Kind != scalarNode || n.null:
		d.wrongType(n, timing.Say("a word"))
	case typed.HasCurlyQuotes(n.Value):
		d.fail(n, "%s cannot be %s%s", d.name(), Quote(n.Value), curlyQuotes())
	default:
		d.fail(n, "%s cannot be %s; write days as in [mon, wed], mon-fri or weekdays", d.name(), Quote(n.Value))
	}
}

func (d *decoder) flag(n *node, v reflect.Value) {
	value, ok := typed.Flag(n.Value)
	if !ok {
		d.wrongType(n, timing.Say("true or false"))
	}
	v.SetBool(value)
}

// number reads decimals only: YAML would take 010 for eight.
func (d *decoder) number(n *node, v reflect.Value, f *field) {
	digits, percent := n.Value, false
	if !isNumeral(digits) {
		var ok bool
		if digits, percent, ok = d.measure(n, f); !ok {
			return
		}
	}
	exact := digits
	if percent {
		exact += "e-2"
	}
	x, err := strconv.ParseFloat(exact, 64)
	switch {
	case err != nil:
		d.wrongType(n, timing.Say("a finite number"))
	case v.CanInt() && (x != math.Trunc(x) || !f.ranged && math.Abs(x) > math.MaxInt32):
		d.wrongType(n, timing.Say("a whole number"))
	case f.looksGrouped(digits) && (!d.tree.isJSON || digits != n.Value):
		d.fail(n, "%s: %s is ambiguous; write %s for thousands, or %s0 for a decimal", d.name(), digits, digits[:1]+digits[2:], digits)
	case f.refuses(x):
		d.fail(n, "%s %s, not %s", d.name(), f.refusal(x), clip(n.Value))
	case v.CanInt():
		v.SetInt(int64(x))
	case x != 0: // leaves out the negative zero
		v.SetFloat(x)
	}
}

// measure reads a number with a decimal comma or a unit. It converts no unit: a foreign one
// suggests that the numbers without any are foreign too.
func (d *decoder) measure(n *node, f *field) (digits string, percent, ok bool) {
	digits, unit, isNumber := typed.Measure(n.Value)
	digits, isDecimal := typed.Decimal(digits)
	symbol := d.symbol(f)
	switch {
	case !isNumber, unit != "" && symbol == "":
		d.wrongType(n, timing.Say("a finite number"))
	case !isDecimal:
		d.commaInNumber(n, n.Value)
	case unit != "" && !typed.IsUnit(unit, symbol):
		d.fail(n, "%s must be in %s here, not %s", d.name(), symbol, Quote(n.Value))
	default:
		return digits, unit != "" && f.unit == unitShare, true
	}
	return "", false, false
}

func (d *decoder) commaInNumber(n *node, text string) {
	d.fail(n, "%s: %s has a comma; write decimals with a point, and thousands with no separator", d.name(), Quote(text))
}

// commaInBraces reports a number that a comma has parted into a value and a key.
func (d *decoder) commaInBraces(n *node, text string) {
	digits, _, _ := typed.Measure(text)
	if _, isDecimal := typed.Decimal(digits); !isDecimal {
		d.commaInNumber(n, text)
		return
	}
	d.fail(n, "%s: %s has a comma, which inside braces parts two entries; write %s", d.name(), Quote(text), clip(strings.Replace(text, ",", ".", 1)))
}

func isMeasure(text string) bool {
	_, _, ok := typed.Measure(text)
	return ok
}

func isNumeral(text string) bool { return text != "" && strings.Trim(text, "0123456789+-.eE") == "" }
