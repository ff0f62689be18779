package cli

import (
	"encoding/json"
	"math"
	"os"
	"regexp"
	"testing"

	"retime/internal/testenv"
)

var quotedSaving = regexp.MustCompile(`(saves|adds) [\d.]+ vehicle-hours[^\n<]*`)

func TestEveryCommandQuotesOneSaving(t *testing.T) {
	city := testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv")
	t.Chdir(t.TempDir())
	const part = "--only=9,11,13"
	for _, command := range []string{"design", "optimize"} {
		want := quotedSaving.FindString(retime(t, command, city, part, "-o", command+".yaml"))
		for _, only := range [][]string{nil, {part}} {
			args := append([]string{city, "--plan", command + ".yaml"}, only...)
			compared := retime(t, append([]string{"compare"}, args...)...)
			retime(t, append([]string{"report"}, args...)...)
			page, err := os.ReadFile("report.html")
			if err != nil {
				t.Fatal(err)
			}
			for _, text := range []string{compared, string(page)} {
				if got := quotedSaving.FindString(text); got != want || want == "" {
					t.Errorf("%s %v: %q, want %q", command, only, got, want)
				}
			}
		}
	}

	type delay struct {
		HCM float64 `json:"hcm_delay"`
	}
	type result struct {
		Before, After delay
		Saved         float64 `json:"vehicle_hours_saved"`
	}
	var optimized result
	var compared struct{ Plans []result }
	if err := json.Unmarshal([]byte(retime(t, "optimize", city, part, "--json")), &optimized); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(retime(t, "compare", city, "optimize.yaml", "--json")), &compared); err != nil {
		t.Fatal(err)
	}
	const rounding = 0.011
	pair := optimized.Before.HCM - optimized.After.HCM
	if optimized.Saved != compared.Plans[1].Saved || math.Abs(pair-optimized.Saved) > rounding {
		t.Errorf("optimize has %+v, and compare %v", optimized, compared.Plans[1].Saved)
	}
}
