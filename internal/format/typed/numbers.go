package typed

import (
	"regexp"
	"strings"
)

var (
	measure      = regexp.MustCompile(`^([-+]?[\d.,]*\d)\s*([\pL%'].*)?$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)
	thousands    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

	units = glossary{
		"m": "metro, metros, metre, metres, meter, meters", "ft": "foot, feet, pe, pes, '",
		"km/h": "kmh, kph, km/hr", "mph": "mi/h", "ft/s": "fps",
		"s":     "sec, secs, second, seconds, seg, segundo, segundos",
		"veh/h": "vph, veic/h, veiculos/h, vehicles/h",
	}
)

// Measure parts a text such as "14,5 m" into its digits and its unit, which may be empty.
func Measure(text string) (digits, unit string, ok bool) {
	parts := measure.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return "", "", false
	}
	return parts[1], parts[2], true
}

// Decimal puts a point for a decimal comma. It fails if the comma may mark thousands, as in 1,200.
func Decimal(digits string) (string, bool) {
	if !strings.Contains(digits, ",") {
		return digits, true
	}
	return strings.Replace(digits, ",", ".", 1), decimalComma.MatchString(digits) && !thousands.MatchString(digits)
}

// IsUnit reports whether a text spells the unit with a symbol such as km/h.
func IsUnit(text, symbol string) bool {
	_, ok := units.find(text, []string{symbol})
	return ok
}
