package study

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"retime/internal/format/yamlfile"
)

func parseEdited(t *testing.T, old, changed string) (*Document, error) {
	t.Helper()
	doc, err := Parse("study.yaml", []byte(edit(t, string(Starter()), old, changed)))
	if err == nil {
		doc.source = nil
	}
	return doc, err
}

func TestWhatPeopleTypeReadsAsTheCanonicalValue(t *testing.T) {
	const start = `start: "06:30"`
	for _, c := range []struct {
		old, format, canonical string
		typed                  []string
	}{
		{start, start + ", days: %s", "[mon, tue, wed, thu, fri]", []string{
			"[seg, terça, Quarta-feira, qui., Friday]", "seg-sex", "[seg a sex]", "de segunda-feira à sexta-feira", "Mon–Fri", "weekdays", "[dias úteis, qua]"}},
		{start, start + ", days: %s", "[sat, sun]", []string{"sáb e dom", "fim de semana", `"sab, dom"`}},
		{start, start + ", days: %s", "[fri, sat, sun, mon]", []string{"sex-seg"}},
		{start, start + ", mode: %s", "flash", []string{"piscante", "Amarelo intermitente"}},
		{start, start + ", mode: %s", "free", []string{"isolado", "livre"}},
		{start, "start: %s", `"07:30"`, []string{"7h30", "7:30 AM", "07h30min", "7:30", "7:30 a.m."}},
		{start, "start: %s", `"19:00"`, []string{"19h", "7 pm", "19:00h"}},
		{start, "start: %s", `"00:15"`, []string{"12:15 AM", "0h15"}},
		{start, "start: %s", `"12:15"`, []string{"12:15 PM"}},
		{"units: metric", "units: %s", "metric", []string{"métrico"}},
		{"name: My avenue", "max_saturation: %s", "0.875", []string{"87,5%", "87.5 %", "0,875"}},
		{"heavy_percent: 4 #", "heavy_percent: %s #", "{EBT: 5}", []string{"{ebt: 5%}"}},
		{"heavy_percent: 4 #", "control: %s #", "semi_actuated", []string{"semiatuado", "Semi-actuated"}},
		{"heavy_percent: 4 #", "cbd: %s #", "true", []string{"Sim", "yes"}},
		{"heavy_percent: 4 #", "cbd: %s #", "false", []string{"NÃO", "nao"}},
		{"length: 400 #", "length: %s #", "400.5", []string{"400,5", "400,50 m", "400.5m"}},
		{"{id: WB, speed: 50", "{id: WB, speed: %s", "50.5", []string{`"50,5"`, "50.5 km/h", "50.5 Km/H"}},
		{"{id: WB,", "{id: %s,", "WB", []string{"wb", "westbound", "sentido oeste", "leste-oeste"}},
		{"{id: WB,", "{id: %s,", "SW", []string{"SO"}},
		{"yellow: 3,", "yellow: %s,", "4", []string{"4 s", "4seg"}},
		{"leg: W", "leg: %s", "W", []string{"O", "oeste", "West"}},
		{"leg: W", "leg: %s", "E", []string{"L", "e", "leste"}},
		{"leg: W", "leg: %s", "NW", []string{"NO", "noroeste"}},
		{"turns: LTR", "turns: %s", "LTR", []string{"ltr", "EFD", "[esquerda, em frente, direita]", "[l, through, R]"}},
		{"turns: LTR", "turns: %s", "U", []string{"retorno", "U-turn"}},
		{"permitted: [A]", "permitted: %s", "{L: [A]}", []string{"{l: [A]}", "{esquerda: [A]}"}},
		{"peak: {EBT: 950", "ebt: {%s", "SWT: 950", []string{"swt: 950 veíc/h", "SOT: 950"}}, // a period keeps its name
		{"heavy_percent: 4 #", "profiles: {peak: {EBT: %s}} #", "[3, 5]", []string{"[3,5]"}},
	} {
		want, err := parseEdited(t, c.old, fmt.Sprintf(c.format, c.canonical))
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range c.typed {
			if got, err := parseEdited(t, c.old, fmt.Sprintf(c.format, text)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s is not read as %s: %v", text, c.canonical, err)
			}
		}
	}
}

func TestWhatHasTwoMeaningsIsRefused(t *testing.T) {
	const start = `start: "06:30"`
	for _, c := range [][3]string{
		{"length: 400 #", "length: 1,200 #", "has a comma"},
		{"length: 400 #", "length: 1.200 m #", "write 1200 for thousands"},
		{"length: 400 #", "length: 4,0,0 #", "has a comma"},
		{"length: 400 #", "length: 400 ft #", "must be in m here"},
		{"length: 400 #", "length: 0,4 km #", "must be in m here"},
		{"length: 400 #", "length: 400 m 20 #", "must be in m here"},
		{"length: 400 #", "length: “400” #", "curly (smart) quotes"},
		{"length: 400 #", "comprimento: 400 #", `write "length"`},
		{"{id: WB, speed: 50", "{id: WB, speed: 30 mph", "must be in km/h here"},
		{"{id: WB,", "{id: oeste,", "write WB for traffic that heads that way, or EB for"},
		{"{id: WB,", "{id: N,", "write NB for traffic that heads that way, or SB for"},
		{"yellow: 3,", "yellow: 3 m,", "must be in s here"},
		{"yellow: 3,", "yellow: 3,5 s,", "inside braces parts two entries; write 3.5 s"},
		{"EBT: 950", "EBT: 1,950", "thousands with no separator"},
		{"EBT: 950", "EBT: 950, ebt: 5", `duplicate key "EBT"`},
		{"EBT: 950", "ebl: 950", "volumes names EBL"},
		{"saturation_flow: 3600", "saturation_flow: 3600 veh/h", "must be a finite number"},
		{"leg: W", "leg: no", "leg cannot be"},
		{"turns: LTR", "turns: ER", "L (left), T (through)"},
		{"turns: LTR", "turns: D", "L (left), T (through)"},
		{start, "start: 7", "start must be a time"},
		{start, "start: 7.30", "start must be a time"},
		{start, "start: 13:00 AM", "start must be a time"},
		{start, "start: 24h", "start must be a time"},
		{start, "start: “06:30”", "curly (smart) quotes"},
		{start, start + ", days: seg-qua-sex", "days cannot be"},
		{start, start + ", days: seg/sex", "days cannot be"},
		{start, start + ", days: [qu]", "days cannot be"},
		{start, start + `, days: ""`, "days cannot be"},
	} {
		expectFault(t, string(Starter()), func(text string) error { _, err := load(text); return err }, c[0], c[1], c[2])
	}
	_, err := load(edit(t, string(Starter()), "units: metric", "units: us", "length: 400 #", "length: 400 m #"))
	if !strings.Contains(fmt.Sprint(err), "must be in ft here") {
		t.Errorf("metres in a study in feet: %v", err)
	}
}

func TestFaultsKeepTheirPath(t *testing.T) {
	for _, c := range [][3]string{
		{"yellow: 3,", "yellow: 99,", "[intersections 1 phases 1 yellow]"},
		{"yellow: 3,", "yellow: 3,5,", "[intersections 1 phases 1 yellow]"},
		{"leg: W, length: 14,", "leg: W,", "[intersections 0 crossings 0 length]"},
		{"EBT: 950", "EBT: x", "[intersections 0 volumes peak EBT]"},
		{"from: school", "from: x", "[intersections 0 approaches 1 from]"},
	} {
		_, err := load(edit(t, string(Starter()), c[0], c[1]))
		faults, ok := errors.AsType[*yamlfile.Error](err)
		if !ok || fmt.Sprint(faults.Faults[0].Path) != c[2] || strings.HasPrefix(faults.Faults[0].Message.String(), "junction") {
			t.Errorf("%s: got %#v, want %s", c[1], err, c[2])
		}
	}
}

func TestThePortugueseStarterIsTheSameStreet(t *testing.T) {
	english := strings.NewReplacer("mercado", "market", "escola", "school", "pico", "peak", "id: oeste", "id: west", "id: avenida", "id: avenue",
		"Minha avenida", "My avenue", "Avenida x Rua do Mercado", "Avenue & Market Street", "Avenida x Rua da Escola", "Avenue & School Street")
	got, _ := Marshal(mustLoad(t, english.Replace(string(StarterIn("pt-BR")))).Document)
	want, _ := Marshal(mustLoad(t, string(StarterIn("en"))).Document)
	if len(want) == 0 || string(got) != string(want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
