package cli

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"retime/internal/job"
	"retime/internal/job/whatif"
	"retime/timing"
)

// changeFlags holds one flag for each kind of change, in the order in which they apply.
type changeFlags []changeFlag

type changeFlag struct {
	kind   whatif.Kind
	form   timing.Phrase
	help   string
	values []string
}

func (f *changeFlags) add(cmd *cobra.Command) {
	*f = changeFlags{
		{kind: whatif.Demand, form: timing.Say("[WHERE=]+10%%"), help: "more or less traffic"},
		{kind: whatif.SaturationFlow, form: timing.Say("[WHERE=]-5%%"), help: "a higher or lower saturation flow"},
		{kind: whatif.Speed, form: timing.Say("[WHERE=]SPEED"), help: "another speed along the corridors, in the study's units"},
		{kind: whatif.Cycle, form: timing.Say("SECONDS"), help: "another cycle, with greens and offsets in proportion"},
		{kind: whatif.Swap, form: timing.Say("ID:PHASE"), help: "swap a phase with its neighbour, between lead and lag"},
		{
			kind: whatif.Split,
			form: timing.Say("ID:PHASE=SECONDS[:FROM]"),
			help: "another split, at the cost of phase FROM or else the main one",
		},
		{kind: whatif.Offset, form: timing.Say("ID=SECONDS"), help: "another offset"},
	}
	for i, flag := range *f {
		cmd.Flags().StringArrayVar(&(*f)[i].values, string(flag.kind), nil, flag.help+": `"+flag.form.String()+"`")
	}
}

// spelled returns the flags as they were given.
func (f changeFlags) spelled() []string {
	var words []string
	for _, flag := range f {
		for _, value := range flag.values {
			words = append(words, "--"+string(flag.kind), value)
		}
	}
	return words
}

func (f changeFlags) parse(j *job.Job, speedUnit timing.Speed) ([]whatif.Change, error) {
	isJunction := func(id string) bool { return whatif.SignalAt(j.Periods[0].Network, id) != nil }
	var changes []whatif.Change
	for _, flag := range f {
		for _, text := range flag.values {
			change, err := parseChange(flag.kind, text, isJunction)
			if err != nil {
				return nil, timing.Problem("--%s %s: expected %s", flag.kind, text, flag.form)
			}
			if flag.kind == whatif.Speed {
				change.Value *= float64(speedUnit)
			}
			changes = append(changes, change)
		}
	}
	return changes, nil
}

var errChangeForm = errors.New("not in the flag's form")

// parseChange reads one flag's value. Ids may hold colons, so it cuts from the right, and
// asks whether a name is a junction's before it takes it for an approach.
func parseChange(kind whatif.Kind, text string, isJunction func(string) bool) (c whatif.Change, err error) {
	c.Kind = kind
	where, value := cutLast(text, "=")
	switch kind {
	case whatif.Swap:
		where = text
		value = "0"
		fallthrough
	case whatif.Split:
		junction, phase := cutLast(where, ":")
		seconds, from, _ := strings.Cut(value, ":")
		c.Phase = timing.PhaseID(phase)
		c.From = timing.PhaseID(from)
		where = junction
		value = seconds
		fallthrough
	case whatif.Offset:
		c.Junction = where
		c.Relative = isSigned(value)
		if where == "" {
			return c, errChangeForm
		}
	case whatif.Demand, whatif.SaturationFlow:
		c.Junction, c.Approach = parseWhere(where, isJunction)
		c.Value, err = parseFactor(value)
		return c, err
	default:
		c.Junction, c.Approach = parseWhere(where, isJunction)
		if isSigned(value) || kind == whatif.Cycle && where != "" {
			return c, errChangeForm
		}
	}
	c.Value, err = parseDecimal(value)
	return c, err
}

func parseWhere(where string, isJunction func(string) bool) (string, timing.Compass) {
	junction, approach := cutLast(where, ":")
	if bound, ok := timing.ParseBound(strings.ToUpper(approach)); ok && !isJunction(where) {
		return junction, bound
	}
	return where, 0
}

// parseFactor reads +10%, 110% or 1.1, which all mean the same.
func parseFactor(text string) (float64, error) {
	number, isPercent := strings.CutSuffix(text, "%")
	value, err := parseDecimal(number)
	switch {
	case isPercent && isSigned(number):
		return 1 + value/percent, err
	case isPercent:
		value /= percent
	case isSigned(number):
		return 0, errChangeForm
	}
	// Such a figure is far more often a change that has lost its sign or its percent sign.
	const least, most = 0.5, 3
	if err == nil && value > 0 && (isPercent && value < least || value > most) {
		return 0, timing.Problem("%s would multiply by %g; write a change with its sign, as +10%% or -10%%", text, value)
	}
	return value, err
}

// parseDecimal takes a decimal point or comma. No value here is large enough to group.
func parseDecimal(text string) (float64, error) {
	return strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
}

func isSigned(number string) bool { return strings.IndexAny(strings.TrimSpace(number), "+-") == 0 }

// cutLast cuts text around the last separator. Without one, all of it comes after.
func cutLast(text, separator string) (before, after string) {
	if i := strings.LastIndex(text, separator); i >= 0 {
		return text[:i], text[i+len(separator):]
	}
	return "", text
}
