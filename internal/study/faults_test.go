package study

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// expectFault checks that changing a text gives a fault on the line of the change, or
// as many lines from it as a leading count says.
func expectFault(t *testing.T, text string, read func(string) error, old, changed, want string) {
	t.Helper()
	shift := 0
	if _, err := fmt.Sscanf(want, "%d|", &shift); err == nil {
		_, want, _ = strings.Cut(want, "|")
	}
	err := read(edit(t, text, old, changed))
	place := fmt.Sprintf(".yaml:%d: ", 1+shift+strings.Count(text[:strings.Index(text, old)], "\n"))
	for line := range strings.Lines(fmt.Sprint(err)) {
		if strings.Contains(line, place) && strings.Contains(line, want) {
			return
		}
	}
	t.Errorf("%s:\n got %v\nwant %s%s", changed, err, place, want)
}

func TestStudyFaultsNameTheirLine(t *testing.T) {
	text := sampleText(t, "study.yaml")
	for _, c := range [][3]string{
		{"version: 1", "version: 2\nnovelty: 1", "format version 2, newer than"},
		{"agency.yaml", "contram", `unknown standard "contram"; did you mean "contran"?`},
		{"agency.yaml", "nowhere.yaml", "cannot read the standard"},
		{"units: us", "units: metrik", `did you mean "metric"?`},
		{"{min: 60, max: 150}", "{min: 160, max: 150}", "above its max"},
		{"max_saturation: 0.9\n", "max_saturation: 90\n", "must be from 0.1 to 1"},
		{"pattern: 4", "pattern: 3", "duplicate pattern 3"},
		{`"16:00"`, `"24:00"`, "start must be a time"},
		{`"16:00"`, `"06:30"`, `"am" already starts on mon`},
		{`[sat], start: "9:00"`, `[sat], start: "9:00", pattern: 8`, "another mode or pattern"},
		{`, days: [sat], start: "9:00"`, "", `duplicate period "am"`},
		{`, start: "06:30"`, "", "no `start`"},
		{"id: ramp-e", "id: lane", "duplicate id"},
		{"id: future", `id: "a\eb"`, "control character"},
		{"controlled_by: ramp-w", "controlled_by: ramp-west", `did you mean "ramp-w"?`},
		{"controlled_by: ramp-w", "controlled_by: ramp-e", "a controller of its own"},
		{"controlled_by: ramp-w", "controlled_by: ramp-w\n    stages: [main]", `1|belongs on "ramp-w"`},
		{"placeholder: true, ", "", "it has no `phases`"},
		{"{id: NB, speed: 25", "{id: WB, speed: 25", "duplicate approach WB"},
		{"{id: NB, speed: 25", "{id: NB, speed: 0", "speed must be from 1 to 200"},
		{"{id: NB, speed: 25", "{id: NB, sign: stop", "`sign` needs"},
		{"from: lane, length: 500", "from: lnae, length: 500", `did you mean "lane"?`},
		{"from: lane, length: 500", "from: 10, length: 500", "its own junction"},
		{"from: lane, length: 500", "from: lane", "needs `length` or `travel_time`"},
		{"fed_by: [WBT, SBR]", "fed_by: [WBT, NBR]", `no lane of "ramp-w" carries`},
		{"exits: {R: S}", "exits: {R2: S}", "the lanes do not carry"},
		{"{L: [WBT]}", "{L: [WBR]}", "gives_way_to names WBR"},
		{"turns: [U, L]", "turns: UE", `unknown turn "E"`},
		{"turns: [U, L]", "turns: ULL", "listed twice"},
		{"width: 11", "width: 3.5", "check `units`"},
		{"saturation_flow: 1700", "saturation_flow: 0", "must be above 0"},
		{"saturation_flow: 1700", "saturation_flow: 1.700", "ambiguous"},
		{"saturation_flow: 1700", "saturation_flw: 1700", `did you mean "saturation_flow"?`},
		{"phases: [5]", "phases: [7]", `junction "10": unknown phase "7"; expected one of 2, 5, 6, 8`},
		{"phases: [5]", "phases: 5", "must be a list"},
		{"permitted: {L: [2]}", "permitted: {T: [2]}", "the lanes do not carry"},
		{"free: R,", "share: {T: 60},", "-12|add up to 115%"},
		{"{turns: R, count: 1}", "{turns: R, count: 1, phases: [1]}", "has no phases"},
		{"walking_speed: 3", "walking_speed: 1.2", "outside 0.4 to 2 m/s"},
		{"[[EBU, east]]", "[[EBU, eats]]", `did you mean "east"?`},
		{"[[EBU, east]]", "[[EBU, east, WBT]]", "must list 2 names"},
		{"[[EBR, NBR]]", "[[east, EBU]]", "both conflicts and compatible"},
		{"{id: 6, recall", "{id: 5, recall", `duplicate phase "5"`},
		{"number: 4", "number: 6", "duplicate phase number 6"},
		{"yellow: 3.6,", "yellow: 3,6,", "has a comma"},
		{"yellow: 3.6,", "yellow: -3,", "must be from 0"},
		{"[[5, 6], [8]]]", "[[5, 6], [8, 2]]]", "listed twice"},
		{"    stages: [main, ramps]", "    stages: [main, ramps]\n    rings: [[[main]]]", "1|not both"},
		{"coordinated: [2, 6]", "coordinated: [2, 4]", `unknown phase "4"`},
		{"peak_hour_factor: 0.9", "peak_hour_factor: 0", "must be from 0.25 to 1"},
		{"{EBT: 7}", "{EBTT: 7}", `did you mean "EBT"?`},
		{"EBL: 80,", "WBL: 80,", `volumes names WBL, but no lane of "10" carries that turn`},
		{"EBL: 80,", "EBL: .inf,", "finite"},
		{"EBL: 80,", "EBL: 1e9,", "must be from 0 to 100000"},
		{"EBL: 80,", "EBT: 80,", `duplicate key "EBT"`},
		{"pm: {EBU", "pn: {EBU", `unknown period "pn"; did you mean "pm"?`},
		{"from: ramp-w, movement", "from: lane, movement", "signalled junction"},
		{"pm: {cycle: 100, offset: 40", "night: {cycle: 100, offset: 40", "mode: flash"},
		{"{2: 66, 5: 18", "{2: 66, 3: 18", `unknown phase "3"`},
		{"modbus://127.0.0.1:15030?unit=2", "127.0.0.1", "looks like ntcip://"},
		{"[10, lane, ramp-w, ramp-e]", "[10, ramp-e]", "neither has an approach `from` the other"},
		{"[10, lane, ramp-w, ramp-e]", "[10, ramp-w, 10]", "twice"},
		{"[10, lane, ramp-w, ramp-e]", "[10, ramp_w]", `did you mean "ramp-w"?`},
	} {
		expectFault(t, text, func(changed string) error { _, err := load(changed); return err }, c[0], c[1], c[2])
	}
}

func TestSeveralFaultsAreReportedAtOnce(t *testing.T) {
	_, err := load(edit(t, sampleText(t, "study.yaml"), "phases: [5]", "phases: [7]", "EBL: 80", "WBL: 80", "ramp-w, ramp-e]", "ramp-w, x]"))
	if got := strings.Count(fmt.Sprint(err), "study.yaml:"); got != 3 {
		t.Errorf("got %d faults, want 3:\n%v", got, err)
	}
}

func TestSecretsInAnAddressAreRefusedAndNotRepeated(t *testing.T) {
	for _, address := range []string{
		"ntcip://s3cr3t@127.0.0.1:161", "ntcip://127.0.0.1:161?community=s3cr3t", "modbus://127.0.0.1:502?unit=1&Password=s3cr3t",
		"ntcip://127.0.0.1:161?community=s3cr3t%", "ntcip://127.0.0.1:161/s3cr3t", "{address: 'ntcip://127.0.0.1:161', community: s3cr3t}",
	} {
		_, err := load(edit(t, sampleText(t, "study.yaml"), "modbus://127.0.0.1:15030?unit=2", address))
		if err == nil || strings.Contains(err.Error(), "s3cr3t") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func TestStandardFaultsNameTheirLine(t *testing.T) {
	file := filepath.Join(t.TempDir(), "agency.yaml")
	read := func(text string) error {
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := load(edit(t, string(Starter()), "standard: contran", "standard: '"+file+"'"))
		return err
	}
	for _, c := range [][3]string{
		{"extends: mutcd", "extends: mutdc", `did you mean "mutcd"?`},
		{"walking_speed:", "walk_speed:", `did you mean "walking_speed"?`},
		{"walking_speed: 3.2", "walking_speed: 1.1", "check `units`"},
		{"speed_margin: 5", "floors: [{over: 0, yellow: 2}]", "must be from 3 to 10"},
		{"speed_margin: 5", "step: 0", "must be from 0.1 to 1"},
	} {
		expectFault(t, sampleText(t, "agency.yaml"), read, c[0], c[1], c[2])
	}
	// The built-in files are the pattern that agencies copy, so they must pass the same checks.
	for _, name := range []string{"contran", "mutcd", "basic"} {
		if err := read("extends: " + name + "\n" + sampleText(t, "../../configs/standards/"+name+".yaml")); err != nil {
			t.Error(err)
		}
	}
}

func TestStudyLimits(t *testing.T) {
	const head = "version: 1\nstandard: basic\nunits: metric\n"
	numbered := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i+1)
		}
		return text.String()
	}
	junctions := func(n int) string {
		return "intersections:\n" + numbered(n, "- {id: %d, placeholder: true, approaches: []}\n")
	}
	phases := func(n int) string {
		return "intersections: [{id: a, approaches: [], phases: [" + numbered(n, "{id: %d}, ") + "]}]\n"
	}
	periods := func(n int) string { return "periods: [" + numbered(n, "{id: p%d}, ") + "]\n" }
	mustLoad(t, head+junctions(20_000))
	mustLoad(t, head+phases(64))
	for text, want := range map[string]string{
		junctions(20_001): "limit of 20000 junctions",
		"x-j: &j {id: a, approaches: []}\nintersections: [" + strings.Repeat("*j, ", 20_001) + "]": "limit of 20000",
		phases(65):                 "limit of 64",
		periods(65) + junctions(1): "limit of 64 periods",
		periods(64) + "x-p: &p [" + numbered(64, "{id: %d}, ") + "]\nintersections:\n" + numbered(700, "- {id: %d, approaches: [], phases: *p}\n"): "limit of 2500000 parts",
		"intersections: []":               "no intersections",
		strings.Repeat("a: [\n", 300_000): "this is not a study",
	} {
		if _, err := load(head + text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzStudy(f *testing.F) {
	f.Add(edit(f, sampleText(f, "study.yaml"), "agency.yaml", "mutcd"))
	f.Add(string(Starter()))
	f.Fuzz(func(t *testing.T, text string) {
		doc, err := Parse("study.yaml", []byte(text))
		if err != nil {
			return
		}
		doc.Standard = "mutcd" // a path would send the fuzzer reading files
		if _, err := Build(doc, ""); err != nil {
			return
		}
		written, err := Marshal(doc)
		if err == nil {
			_, err = load(string(written))
		}
		if err != nil {
			t.Errorf("a study that loads is not written so that it loads: %v\n%s", err, written)
		}
	})
}
