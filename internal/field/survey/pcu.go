package survey

import (
	"strconv"
	"strings"

	"retime/internal/format/table"
	"retime/timing"
	"retime/timing/saturation"
)

// ParsePCU reads a published set's name, and any factors that replace its own, as in
// "toledo,bus=1.9".
func ParsePCU(text string) (saturation.PCUSet, error) {
	const least, most = 0.05, 10
	parts := strings.Split(text, ",")
	set, err := saturation.FindPCUSet(strings.TrimSpace(parts[0]))
	if err != nil {
		return set, err
	}
	for _, part := range parts[1:] {
		name, number, _ := strings.Cut(part, "=")
		factor, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		classes := table.Classes(name)
		if err != nil || len(classes) != 1 || classes[0] == saturation.Car || !(factor >= least && factor <= most) {
			return set, timing.Problem("%q is not a class other than car and a factor from %g to %d, as in bus=1.9", part, least, most)
		}
		set.Factors[classes[0]], set.Name = factor, text
	}
	return set, nil
}
