package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"retime/internal/format/input"
	"retime/internal/testenv"
)

func emptyDesk(t *testing.T) *bench {
	t.Chdir(t.TempDir())
	t.Setenv("RETIME_SETTINGS", os.DevNull)
	return &bench{T: t}
}

func (b *bench) wantIn(file string, texts ...string) {
	b.Helper()
	content := string(must(os.ReadFile(file)))
	for _, text := range texts {
		if !strings.Contains(content, text) {
			b.Errorf("no %q in %s", text, file)
		}
	}
}

// peakSheet counts the same in each quarter of 07:00-09:00 and 16:00-18:00.
func peakSheet(header, numbers string) string {
	sheet := "Time," + header + "\n"
	for _, hour := range []int{7, 8, 16, 17} {
		for minute := 0; minute < 60; minute += 15 {
			sheet += fmt.Sprintf("%02d:%02d,%s\n", hour, minute, numbers)
		}
	}
	return sheet
}

func TestFromARealCountToAReport(t *testing.T) {
	sheet := testenv.ReadCorpus(t, "data/counts/boston/otis-summer.xls")
	b := emptyDesk(t)
	b.write("otis-summer.xls", string(sheet))
	b.expect(0, "init --from otis-summer.xls")
	b.wantIn("study.yaml", `files: "otis-summer.xls"`, "id: am,", "id: pm,", "units: us", "leg: N")
	b.expect(0, "design study.yaml -o plan.yaml", "errors: 0", "unchecked-guess")
	b.expect(0, "report study.yaml --plan plan.yaml")
	b.wantIn("report.html", "Turning movements: ", "profile: ", "till a guess: the lanes", "As in period ")
}

func TestGuessesAreListedUntilCleared(t *testing.T) {
	b := emptyDesk(t)
	b.write("c.csv", peakSheet("EBT,WBT,NBL,NBR", "100,90,20,20"))
	b.expect(0, "init --from c.csv")
	printed := b.expect(0, "design study.yaml -o plan.yaml", "hold here too: 2")
	if strings.Count(printed, "still a guess: the lanes") != 1 || strings.Contains(printed, "count-gap") {
		t.Error(printed)
	}
	b.expect(0, "validate study.yaml --plan plan.yaml --period pm --json", "unchecked-guess")
	clearing := strings.NewReplacer("[standard, periods]", "[]", "[lanes, speeds, crossings, phases]", "[]")
	b.write("study.yaml", clearing.Replace(string(must(os.ReadFile("study.yaml")))))
	if printed := b.expect(0, "design study.yaml"); strings.Contains(printed, "warning") {
		t.Error(printed)
	}
}

func TestLeftTurnsGetArrowsByTheWarrants(t *testing.T) {
	for numbers, want := range map[string]string{
		"20,100,150,50": "{turns: LT, count: 1, phases: {T: [A]}, permitted: {L: [A]}}", // 80 × 600 is under 50,000
		"21,100,150,50": "{turns: L, count: 1, phases: [A], permitted: [B]}",            // 84 × 600 is over
		"21,100,200,50": "{turns: LT, count: 1, phases: {T: [A]}, permitted: {L: [A]}}", // 84 × 800, in two lanes, is under 90,000
		"60,100,10,50":  "{turns: L, count: 1, phases: [A], permitted: [B]}",            // 240 an hour
		"80,100,10,50":  "{turns: L, count: 2, phases: [A]}",                            // over 300 an hour
	} {
		b := emptyDesk(t)
		b.write("c.csv", peakSheet("EBL,EBT,WBT,NBT", numbers))
		b.expect(0, "init --from c.csv")
		b.wantIn("study.yaml", want)
	}
}

func TestAFirstStudyKeepsFlagsAndText(t *testing.T) {
	const name = `<b>"São": {x} #1 & %s`
	b := emptyDesk(t)
	sheet := strings.ReplaceAll(peakSheet("Norte esquerda,Oeste frente,Kombi", "10,90,20"), "Time", "Horário")
	b.write("a#:{b.csv", sheet)
	if err := os.Mkdir("studies", 0o700); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	args := []string{"init", "studies/s.yaml", "--from", "a#:{b.csv", "--intersection", name, "--approaches", "toward", "--read-as", "Kombi=SBT"}
	if status := run(t.Context(), args, strings.NewReader(""), &out, &out); status != 0 {
		t.Fatal(&out)
	}
	b.wantIn("studies/s.yaml", `files: "../a#:{b.csv"`, `standard: "contran"`, "units: metric", "id: NB", "id: WB", "id: SB")
	if got := must(input.Load("studies/s.yaml", input.Options{})).Name; got != name {
		t.Errorf("the name is %q", got)
	}
	b.expect(0, "design studies/s.yaml -o plan.yaml")
	b.expect(0, "report studies/s.yaml --plan plan.yaml --lang pt-BR")
	b.wantIn("report.html", "Diagrama de fluxos", "Sent. oeste 360", "frente\u00a0360", "07:00 a 08:00: 480 veíc/h")
	if strings.Contains(string(must(os.ReadFile("report.html"))), `<b>"`) {
		t.Error("the name became markup")
	}
	b.expect(2, "init --dates dmy", "needs --from")
}

func TestAFirstStudyAsksForDirections(t *testing.T) {
	b := emptyDesk(t)
	b.write("c.csv", "Time,Approach,Movement,Count\n07:00-08:00,EB,Thru,400\n07:00-08:00,Elm,Thru,360\n")
	b.expect(2, "init --from c.csv", `--read-as "Elm=NB"`)
	b.expect(0, "init --from c.csv --read-as Elm=NB")
	b.expect(0, "counts c.csv --svg figures")
	b.wantIn("figures/1-am-turning.svg", "EBT\u00a0400", "Without a direction and turn: Elm T: 360")
	b.wantIn("figures/1-profile.svg", ">08:00<")
}

// Any legs, turns and volumes, at one junction or several, must give a plan that validates.
func TestAnyCountGivesASafePlan(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 1))
	b := emptyDesk(t)
	for round := range 30 {
		sheet := "Intersection,Time,Approach,Movement,Count\n"
		for junction := range 4 {
			rows := randomMovements(random)
			for minute := 0; minute < 60; minute += 15 {
				for _, row := range rows {
					sheet += fmt.Sprintf("J%d,07:%02d,%s\n", junction, minute, row)
				}
			}
		}
		b.write("c.csv", sheet)
		b.expect(0, "init -o s.yaml --from c.csv --standard "+[]string{"mutcd", "contran", "basic"}[round%3])
		printed := b.expect(0, "design s.yaml -o plan.yaml") + b.expect(0, "validate s.yaml --plan plan.yaml")
		for _, rule := range []string{"not-retimed", "never-served", "yellow-trap", "arrow-over-crossing"} {
			if strings.Contains(printed, rule) {
				t.Fatalf("round %d: %s\n%s\n%s", round, rule, printed, must(os.ReadFile("s.yaml")))
			}
		}
	}
}

func randomMovements(random *rand.Rand) []string {
	rows := []string{"EB,Thru,50"}
	for i, bound := range []string{"NB", "SB", "WB", "EB", "NEB", "SWB", "NWB", "SEB"} {
		if random.Float64() > []float64{0.75, 0.15}[i/4] {
			continue
		}
		for k, turn := range []string{"Left", "Thru", "Right", "U-Turn", "Hard Left", "Hard Right"} {
			if random.Float64() < []float64{0.75, 0.15}[k/3] && bound+turn != "EBThru" {
				rows = append(rows, fmt.Sprintf("%s,%s,%d", bound, turn, 1+random.IntN(1+random.IntN(250))))
			}
		}
	}
	if random.IntN(2) == 0 {
		rows = append(rows, "EB,Peds,20")
	}
	return rows
}
