package cli

import (
	"encoding/json"
	"os"
	"reflect"
	"strings"
	"testing"

	"retime/internal/testenv"
)

func objectOf(t *testing.T, args ...string) map[string]any {
	t.Helper()
	var object map[string]any
	if err := json.Unmarshal([]byte(retime(t, append(args, "--json")...)), &object); err != nil {
		t.Fatal(err)
	}
	return object
}

// The two files differ in saturation flows, lost times, passage times, minimum greens and clearances.
func TestGrandAvenuePeriodsEvaluateAsTheirFiles(t *testing.T) {
	files := map[string]string{
		"am":     testenv.Corpus(t, "data/utdf/us60-grand-ave-am.csv"),
		"midday": testenv.Corpus(t, "data/utdf/us60-grand-ave-midday.csv"),
	}
	t.Chdir(t.TempDir())
	imported := objectOf(t, "import", "am="+files["am"], "midday="+files["midday"], "-o", "study.yaml")
	// Phase 1 of node 1 has an AllRed of 4 s in one file and 3.6 s in the other.
	differences, _ := json.Marshal(imported["differences"])
	if want := `{"intersection":"1","key":"all_red","kind":"interval","place":"phase 1","values":{"am":4,"midday":3.6}}`; !strings.Contains(string(differences), want) {
		t.Errorf("the differences lack %s", want)
	}
	for period, file := range files {
		got, want := objectOf(t, "evaluate", "study.yaml", "--period", period), objectOf(t, "evaluate", file)
		results, _ := json.Marshal(want)
		for _, field := range []string{"lane_groups", "delay", "capacity", "mean_green", "offset", "band"} {
			if !strings.Contains(string(results), field) {
				t.Errorf("evaluate gives no %s to compare", field)
			}
		}
		for key := range want {
			if key != "period" && key != "findings" && key != "assumptions" && !reflect.DeepEqual(got[key], want[key]) {
				t.Errorf("period %s: %s is not that of its file", period, key)
			}
		}
	}
	retime(t, "design", "study.yaml", "-o", "plan.yaml")
	retime(t, "optimize", "study.yaml", "--only=9,11", "-o", "part.yaml")
	retime(t, "report", "study.yaml", "--plan", "part.yaml")
	for period, file := range files {
		retime(t, "export", "study.yaml", "--plan", "plan.yaml", "--period", period, "--format", "utdf", "--into", file, "-o", period+".csv")
	}
}

func TestImportTakesAFileWhoseNameHoldsAnEqualsSign(t *testing.T) {
	sample := readDoc(t, "testdata/utdf/mill-road.csv")
	t.Chdir(t.TempDir())
	if err := os.WriteFile("c=90.csv", []byte(sample), 0o600); err != nil {
		t.Fatal(err)
	}
	if alone := objectOf(t, "import", "c=90.csv", "-o", "study.yaml"); alone["periods"] != nil {
		t.Errorf("the name was taken for a period: %v", alone["periods"])
	}
	retime(t, "import", "am=c=90.csv", "-o", "study.yaml")
	retime(t, "evaluate", "study.yaml", "--period", "am")
}
