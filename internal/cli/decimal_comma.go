package cli

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"retime/timing"
)

// mayGroupThousands matches a number such as 1,800, which is 1.8 to some users and 1800 to others.
var mayGroupThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)

// withPoint turns a decimal comma into a point, unless the comma could mean something else.
func withPoint(text string) (string, error) {
	pointed := strings.Replace(text, ",", ".", 1)
	if mayGroupThousands.MatchString(text) {
		return "", timing.Problem("the comma may mark decimals or thousands: write %s or %s",
			strings.TrimSuffix(strings.TrimRight(pointed, "0"), "."), strings.Replace(text, ",", "", 1))
	}
	return pointed, nil
}

// parseNumber takes a decimal point or comma.
func parseNumber(text string) (float64, error) {
	pointed, err := withPoint(text)
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(pointed, 64)
}

// commaValue is a flag's number or time that may have a decimal comma.
type commaValue struct {
	pflag.Value
	thousands bool // the flag takes them, so a point may group them too
}

// As in a study, 1.800 is ambiguous for a number that may be as high as this.
const takesThousands = 4000

// thousandsNote is the annotation by which a plain number's flag tells that it takes thousands.
const thousandsNote = "thousands"

var pointMayGroup = regexp.MustCompile(`^\+?[1-9]\d{0,2}\.\d{3}$`)

func (c commaValue) Set(text string) error {
	if c.thousands && pointMayGroup.MatchString(text) {
		decimal := strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
		if decimal == text {
			decimal += "0"
		}
		return timing.Problem("the point may mark decimals or thousands: write %s or %s", decimal, strings.Replace(text, ".", "", 1))
	}
	pointed, err := withPoint(text)
	if err != nil {
		return err
	}
	return c.Value.Set(pointed)
}

// acceptDecimalCommas covers the flags of a command and of those below it.
func acceptDecimalCommas(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		switch flag.Value.Type() {
		case "float64", "number", "duration":
			bounded, _ := flag.Value.(boundedValue)
			_, noted := flag.Annotations[thousandsNote]
			flag.Value = commaValue{flag.Value, noted || bounded.high >= takesThousands}
		}
	})
	for _, sub := range cmd.Commands() {
		acceptDecimalCommas(sub)
	}
}
