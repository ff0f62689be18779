package merge

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"retime/coordination"
	"retime/internal/format/utdf"
	"retime/internal/study"
	"retime/internal/testenv"
)

func readText(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// millRoad returns the sample with each old text replaced, given in pairs of old and new.
func millRoad(t *testing.T, pairs ...string) string {
	t.Helper()
	text := readText(t, filepath.Join(testenv.Root(), "testdata", "utdf", "mill-road.csv"))
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			t.Fatalf("the sample has no %q", pairs[i])
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return text
}

func withoutNode(text, id string) string {
	return strings.Join(slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
		cells := strings.Split(line, ",")
		return cells[0] == id || len(cells) > 1 && cells[1] == id && strings.Trim(cells[0], "0123456789") != ""
	}), "\n")
}

func amAndPM(am, pm string) []File {
	return []File{{"am", "mill-am.csv", []byte(am)}, {"pm", "mill-pm.csv", []byte(pm)}}
}

// reopen reads what was written, under the stricter rules for a written study.
func reopen(t *testing.T, r *Result) *study.Study {
	t.Helper()
	doc, err := study.Parse("study.yaml", r.Text)
	if err != nil {
		t.Fatal(err)
	}
	s, err := study.Build(doc, ".")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func alone(t *testing.T, f File) *coordination.Network {
	t.Helper()
	doc, err := utdf.Import(f.Name, f.Data, utdf.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := study.Build(doc, ".")
	if err != nil {
		t.Fatal(err)
	}
	return s.Periods[0].Network
}

func laneResults(n *coordination.Network) string {
	e := coordination.Evaluate(n, n.Present())
	var lines []string
	for _, performance := range e.Signals {
		for _, j := range performance.Junctions {
			for _, g := range j.LaneGroups {
				lines = append(lines, fmt.Sprintf("%v %.3f %.3f", g.ID, g.Capacity, g.Delay))
			}
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}

func expectAsAlone(t *testing.T, s *study.Study, f File) {
	t.Helper()
	if got, want := laneResults(s.Period(f.Period).Network), laneResults(alone(t, f)); got != want || want == "" {
		t.Errorf("period %s evaluates to\n%s\nand its file to\n%s", f.Period, got, want)
	}
}

func told(r *Result) string {
	var text strings.Builder
	for _, d := range r.Differences {
		fmt.Fprintln(&text, d.Kind, d.Junction, d.Place(), d.Key, d.Values, d.Taken)
	}
	for _, f := range r.Study.Findings {
		fmt.Fprintln(&text, f.Rule, f.Junction, f.Message)
	}
	return text.String()
}

func mustMerge(t *testing.T, files []File, want ...string) (*Result, *study.Study) {
	t.Helper()
	r, err := Periods(files, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range want {
		if !strings.Contains(told(r), text) {
			t.Errorf("no %q in\n%s", text, told(r))
		}
	}
	return r, reopen(t, r)
}

func TestWhatVariesByTimeOfDayStaysEachPeriodsOwn(t *testing.T) {
	for want, edits := range map[string][]string{
		"phasing 1  rings":                          {"BRP,1,111,112,", "BRP,1,112,111,"},
		"phasing 1  control":                        {"Control Type,1,3", "Control Type,1,1"},
		"phasing 2  control":                        {"Control Type,2,0", "Control Type,2,3"},
		"phasing 1  coordinated":                    {"Reference Phase,1,206", "Reference Phase,1,408"},
		"phasing 1 WB L permitted":                  {"PermPhase1,1,8,,,4,,4,,,,,6,", "PermPhase1,1,8,,,4,,4,,,,,,"},
		"phase 1 is not in the file of period":      {"MaxGreen,1,9,41,", "MaxGreen,1,,55,"},
		"traffic 2  peak_hour_factor":               {"PHF,2,0.90,", "PHF,2,0.70,"},
		"traffic 1  pedestrians":                    {"Peds,1,0,0,20,", "Peds,1,0,0,0,"},
		"traffic 1 SB R share":                      {"*30", ""},
		"traffic 1 EB TR saturation_flow":           {"SatFlow,1,0,1780,0,1770,1720,1500,0,1710,3500", "SatFlow,1,0,1780,0,1770,1720,1500,0,1710,0"},
		"traffic 1 EB TR lost_time_adjust":          {"0,-1,0", "0,0,0"},
		"traffic 1 phase 2 recall":                  {"Recall,1,0,3,", "Recall,1,0,0,"},
		"interval-by-period 1 phase 2: `yellow` is": {"Yellow,1,3.5,4,", "Yellow,1,3.5,3,"},
		"interval-by-period 1 phase 4: `walk` is":   {"Walk,1,,7,,7,", "Walk,1,,7,,,", "DontWalk,1,,12,,16,", "DontWalk,1,,12,,,"},
	} {
		t.Run(want, func(t *testing.T) {
			usual, changed := millRoad(t), millRoad(t, edits...)
			for _, files := range [][]File{amAndPM(usual, changed), amAndPM(changed, usual)} {
				_, s := mustMerge(t, files, want)
				expectAsAlone(t, s, files[0])
				expectAsAlone(t, s, files[1])
			}
		})
	}
}

// Without DetectPhase records, the left turn's detectors call the phase in which it is permitted.
func TestLanesOfAnOmittedPhaseCallTheOneThatRuns(t *testing.T) {
	heavyLeft := []string{"1000,50,70,600", "1000,50,300,100", "Recall,1,0,3,,0,0,3", "Recall,1,0,0,,0,0,0", "Control Type,1,3", "Control Type,1,1"}
	files := amAndPM(millRoad(t), millRoad(t, append(heavyLeft, "MaxGreen,1,9,41,", "MaxGreen,1,,55,")...))
	_, s := mustMerge(t, files)
	expectAsAlone(t, s, files[1])
}

func TestThePhaseItselfHoldsTheLongerClearance(t *testing.T) {
	r, _ := mustMerge(t, amAndPM(millRoad(t, "Yellow,1,3.5,4,", "Yellow,1,3.5,3,"), millRoad(t)), "is 3 in period am, and 4 in period pm")
	if p := r.Study.Document.Intersections[0].Phases[1]; *p.Yellow != 4 || len(p.InPeriod) != 1 || *p.InPeriod["am"].Yellow != 3 {
		t.Errorf("got\n%s", r.Text)
	}
}

func TestTheStreetIsTakenFromOneFileAndNamed(t *testing.T) {
	const lanes = "Lanes,1,0,1,0,1,1,1,0,1,2,0,"
	for want, edits := range map[string][]string{
		"EB: `lanes` is 1 UL, 2 TR in period am, and 1 UL, 3 TR in period pm; that of am": {lanes, "Lanes,1,0,1,0,1,1,1,0,1,3,0,"},
		"1 UL, 2 T, 1 R in period pm; that of am":                                         {lanes, "Lanes,1,0,1,0,1,1,1,0,1,2,1,", "Shared,1,0,3,,0,2,,,1,2,", "Shared,1,0,3,,0,2,,,1,0,"},
		"NB: `length` is 600 in period am, and 650 in period pm; that of am":              {"Distance,1,600,", "Distance,1,650,"},
		"SB L: `storage` is 100 in period am, and 180":                                    {"Storage,1,,,,100", "Storage,1,,,,180"},
		"`master` is false in period am, and true":                                        {"Master,1,0", "Master,1,1"},
		"files-differ 2 the controller has no timing in period pm":                        {"2,0,1760", "2,3,1760"},
		"`corridors` is [[1 2]] in period am, and – in period pm":                         {"Cycle Length,2,90.0", "Cycle Length,2,100", "MaxGreen,2,49", "MaxGreen,2,59", "2,0,1760", "2,3,1760"},
	} {
		t.Run(want, func(t *testing.T) {
			files := amAndPM(millRoad(t), millRoad(t, edits...))
			_, s := mustMerge(t, files, want)
			expectAsAlone(t, s, files[0])
		})
	}
}

func TestOtherLanesKeepTheirPeriodsPhasingButNotItsSaturationFlow(t *testing.T) {
	pm := millRoad(t, "Lanes,1,0,1,0,1,1,1,0,1,2,", "Lanes,1,0,1,0,1,1,1,0,1,3,", "0,1710,3500", "0,1710,5200", "5,5,2,,1", "5,5,6,,1")
	_, s := mustMerge(t, amAndPM(millRoad(t), pm))
	g := s.Period("pm").Network.Signals[0].Junctions[0].Approaches[2].Lanes[1]
	if g.Count != 2 || g.SaturationFlow != 3500 || fmt.Sprint(g.Turns[0].Protected) != "[6]" {
		t.Errorf("got %+v", g)
	}
}

func TestAJunctionMissingFromAFileHasNoVolumesOrTimingThen(t *testing.T) {
	files := amAndPM(withoutNode(millRoad(t), "2"), millRoad(t))
	_, s := mustMerge(t, files, "files-differ 2 it is not in the file of period am")
	expectAsAlone(t, s, files[1])
	j := s.Document.Intersections[1]
	if _, timed := j.Timing["am"]; j.ID != "2" || timed || j.Volumes["am"] != nil || s.Periods[0].ID != "am" || s.Periods[1].Pattern != 2 {
		t.Errorf("got %+v in %+v", j, s.Periods)
	}
}

func TestFilesThatCannotBeOneStudyAreRefused(t *testing.T) {
	mill := millRoad(t)
	renumbered := strings.NewReplacer("\n1,0,", "\n71,0,", "\n2,0,", "\n72,0,").Replace(withoutNode(mill, "3"))
	lines := strings.Split(renumbered, "\n")
	for i, line := range lines {
		if cells := strings.Split(line, ","); len(cells) > 2 && strings.Trim(cells[0], "0123456789") != "" && (cells[1] == "1" || cells[1] == "2") {
			cells[1] = "7" + cells[1]
			lines[i] = strings.Join(cells, ",")
		}
	}
	for want, files := range map[string][]File{
		"different units":            amAndPM(mill, millRoad(t, "Metric,0", "Metric,1")),
		"node 2 is at another place": amAndPM(mill, millRoad(t, "2,0,1760", "2,0,9760")),
		"in common are only 0":       amAndPM(mill, strings.Join(lines, "\n")),
		"mill-pm.csv is not a UTDF":  amAndPM(mill, "version: 1\n"),
		`"AM" is named twice`:        {{"am", "a", []byte(mill)}, {"AM", "b", []byte(mill)}},
		"a has no period":            {{" ", "a", []byte(mill)}},
		"a file for each period":     nil,
	} {
		if _, err := Periods(files, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

var corridorFiles = []string{"67th-ave-am", "apache-trail", "chattanooga-shallowford", "i10-cortaro-diamond", "i19-ruby-rd", "payson-no-volumes", "pinal-sr387-pm"}

func TestTheSameFileTwiceIsItsSingleImport(t *testing.T) {
	for _, name := range corridorFiles {
		text := readText(t, testenv.Corpus(t, "data/utdf/"+name+".csv"))
		files := amAndPM(text, text)
		r, s := mustMerge(t, files)
		if len(r.Differences) > 0 || strings.Contains(string(r.Text), "in_period") {
			t.Errorf("%s differs from itself:\n%s", name, told(r))
		}
		for _, f := range files {
			if !reflect.DeepEqual(s.Period(f.Period).Network, alone(t, f)) {
				t.Errorf("%s: period %s is not the file's", name, f.Period)
			}
		}
	}
}

// mutate changes a few cells of the records that code lanes, phasing and traffic.
func mutate(text string, random *rand.Rand) string {
	choices := map[string][]string{
		"Lanes": {"", "0", "1", "3"}, "Shared": {"0", "1", "2", "3"}, "Phase1": {"", "2", "4", "-1"}, "PermPhase1": {"", "2", "8"},
		"MaxGreen": {"", "20"}, "Yellow": {"3", "5"}, "Walk": {"", "9"}, "Recall": {"0", "2", "3"}, "Control Type": {"0", "1", "3"},
		"SatFlow": {"", "1500"}, "PHF": {"0.8"}, "Volume": {"0", "77"}, "Allow RTOR": {"0"}, "Node 1": {"0"}, "PedCalls": {"", "30"},
	}
	lines := strings.Split(text, "\n")
	for changes := 0; changes < 3; {
		i := random.IntN(len(lines))
		cells := strings.Split(lines[i], ",")
		if values := choices[cells[0]]; values != nil && len(cells) > 2 {
			k := 2 + random.IntN(len(cells)-2)
			if cells[k] != "" {
				cells[k] = values[random.IntN(len(values))]
				lines[i] = strings.Join(cells, ",")
				changes++
			}
		}
	}
	return strings.Join(lines, "\n")
}

// Whatever differs, the study opens. Unless the street is said to differ, each period is its file.
func TestChangedCopiesOfRealFiles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 18))
	compared := 0
	for _, name := range corridorFiles {
		text := readText(t, testenv.Corpus(t, "data/utdf/"+name+".csv"))
		for range 8 {
			files := append(amAndPM(mutate(text, random), mutate(text, random)), File{"late", "late.csv", []byte(text)})
			r, s := mustMerge(t, files)
			if slices.ContainsFunc(r.Differences, func(d Difference) bool { return d.Kind == Street }) {
				continue
			}
			compared++
			for _, f := range files {
				if laneResults(s.Period(f.Period).Network) != laneResults(alone(t, f)) {
					t.Errorf("%s: period %s is not its file, after\n%s", name, f.Period, told(r))
				}
			}
		}
	}
	if compared < 10 {
		t.Errorf("only %d studies were compared", compared)
	}
}
