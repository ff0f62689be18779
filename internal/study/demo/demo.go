// Package demo makes the files of a synthetic avenue: a study, and the count and survey
// sheets at which it points. They are the same on every run.
package demo

import (
	"bytes"
	_ "embed" // the study
	"fmt"
	"math/rand/v2"

	"retime/timing"
)

//go:embed avenida.yaml
var avenue []byte

// The names of the files, which belong in one folder.
const (
	Study  = "avenida.yaml"
	Counts = "contagem.csv"
	Survey = "saturacao.csv"
)

// File is one of the demo's files.
type File struct {
	Name string
	Data []byte
}

// Files returns the study and its sheets.
func Files() []File {
	random := rand.New(rand.NewPCG(2026, 3))
	return []File{{Study, bytes.Clone(avenue)}, {Counts, countSheet(random)}, {Survey, surveySheet(random)}}
}

// site is the truth behind one junction's sheets.
type site struct {
	id string
	// volumes are vehicles in the peak hour. What leaves one junction reaches the next.
	volumes []movement
	// headway is that of queued cars on the avenue, in hundredths of a second.
	headway int
}

type movement struct {
	name   string
	volume int
}

func sites() []site {
	return []site{
		{"mercado", []movement{{"EBT", 1180}, {"WBT", 800}, {"WBR", 90}, {"NBL", 70}, {"NBT", 380}, {"NBR", 110}}, 198},
		{"matriz", []movement{{"EBT", 1190}, {"EBR", 100}, {"WBT", 820}, {"SBL", 80}, {"SBT", 230}, {"SBR", 70}}, 206},
		{"estacao", []movement{{"EBL", 150}, {"EBT", 1120}, {"WBT", 740}, {"WBR", 90}, {"NBT", 420}, {"NBR", 100}, {"SBT", 390}, {"SBR", 80}}, 195},
		{"escola", []movement{{"EBT", 1130}, {"EBR", 90}, {"WBT", 740}, {"NBL", 90}, {"NBR", 110}}, 210},
		{"hospital", []movement{{"EBT", 1110}, {"EBR", 130}, {"WBT", 660}, {"SBL", 120}, {"SBT", 330}, {"SBR", 80}}, 200},
	}
}

// countSheet writes two hours of classified counts, as a Brazilian spreadsheet saves them.
func countSheet(random *rand.Rand) []byte {
	sides := map[timing.Compass]string{timing.East: "Oeste", timing.West: "Leste", timing.North: "Sul", timing.South: "Norte"}
	turns := map[timing.Turn]string{timing.Left: "Esquerda", timing.Through: "Em frente", timing.Right: "Direita"}
	quarterShares := []int{190, 215, 240, 265, 255, 240, 210, 180} // of the peak hour, in thousandths
	classShares := []int{770, 180, 25, 25}
	sheet := bytes.NewBufferString("\ufeffContagem volumétrica classificada (dados sintéticos)\n\nCruzamento;Data;Horário;Aproximação;Movimento;Automóvel;Moto;Ônibus;Caminhão\n")
	for _, s := range sites() {
		for quarter, share := range quarterShares {
			for _, entry := range s.volumes {
				m, _ := timing.ParseMovement(entry.name)
				fmt.Fprintf(sheet, "%s;17/03/2026;%d:%02d;%s;%s", s.id, 17+quarter/4, quarter%4*15, sides[m.Bound], turns[m.Turn])
				for _, class := range classShares {
					const million = 1_000_000
					millionths := entry.volume * share * class / 100 * (96 + random.IntN(9))
					fmt.Fprintf(sheet, ";%d", (millionths+random.IntN(million))/million)
				}
				sheet.WriteByte('\n')
			}
		}
	}
	return sheet.Bytes()
}

// surveySheet writes the times at which queued vehicles cross the avenue's stop lines.
func surveySheet(random *rand.Rand) []byte {
	const cycles, busEvery, busPercent = 18, 25, 225
	startUp := []int{130, 70, 35, 15} // what the first vehicles lose, in hundredths of a second
	sheet := bytes.NewBufferString("lane,cycle,time,class\n")
	for _, s := range sites() {
		for _, bound := range []string{"EB", "WB"} {
			for cycle := 1; cycle <= cycles; cycle++ {
				clock, pace := 0, s.headway*(92+random.IntN(17))/100
				for place := range 11 + random.IntN(5) {
					class, headway := "car", pace*(80+random.IntN(41))/100
					if random.IntN(busEvery) == 0 {
						class, headway = "bus", headway*busPercent/100
					}
					if clock += headway; place < len(startUp) {
						clock += startUp[place]
					}
					fmt.Fprintf(sheet, "%s-%s,%d,%d.%02d,%s\n", s.id, bound, cycle, clock/100, clock%100, class)
				}
			}
		}
	}
	return sheet.Bytes()
}
