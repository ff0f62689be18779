package starter

import (
	"os"
	"path/filepath"
	"testing"

	"retime/internal/study"
	"retime/internal/testenv"
)

// Whatever a file holds, it gives an error or a study that opens.
func FuzzInspection(f *testing.F) {
	sample, err := os.ReadFile(filepath.Join(testenv.Root(), "testdata", "v1", "inspection.json"))
	if err != nil {
		f.Fatal(err)
	}
	const head = `{"format": "retime inspection", "version": 1, "controllers": [{"address": "ntcip://127.0.0.1", "holds": {"values": `
	f.Add(sample)
	f.Add([]byte(head + `{"maxPhases": 2, "phaseRing": [1, 1]}}}]}`))
	f.Add([]byte(head + `{"maxPhases": 2, "maxPatterns": 1, "patternCycleTime": [-5], "patternSplitNumber": [1], "splitTime": [[9, 9]]}}}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		made, err := fromInspection("held.json", data, nil)
		if err != nil {
			return
		}
		doc, err := study.Parse("study.yaml", made.Text)
		if err == nil {
			_, err = study.Build(doc, "")
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, made.Text)
		}
	})
}
