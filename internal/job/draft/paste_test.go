package draft

import (
	"fmt"
	"strings"
	"testing"

	"retime/internal/study"
)

func TestPaste(t *testing.T) {
	grid := [][]string{{"EBL", "EBT", ""}, {"", "WBT", "WBR"}}
	for text, want := range map[string]string{
		"10\t20\t0\r\n-\t30\t40\r\n":     "map[EBL:10 EBT:20 WBR:40 WBT:30]",
		"Time\twbt\tEB L\n7:00\t5\t12,5": "map[EBL:12.5 WBT:5]",
		"WBR\t7\nEBT\t8\nNBT\t0\n":       "map[EBT:8 WBR:7]",
		"1.200\t1\u00a0350,5":            "map[EBL:1200 EBT:1350.5]",
		"\tDir.\tEm frente\tÀ esquerda\tTotal\nSentido Oeste\t1\t2\t\t3\nSentido Leste\t0\t4\t5\t9\nTotal\t1\t6\t5\t12": "map[EBL:5 EBT:4 WBR:1 WBT:2]",
		"Aproximação\tVia\tEsquerda\tEm frente\nSent. leste, vindo do oeste\tRua Direita\t1\t2":                         "map[EBL:1 EBT:2]",
		"Sentido leste\t\tVem do leste\t\tTotal\nEsq\tFrente\tFrente\tDireita\t\n1\t2\t3\t4\t10":                        "map[EBL:1 EBT:2 WBR:4 WBT:3]",
		"Oeste-Leste\tFrente\t7\nWestbound\tRight turn\t8":                                                              "map[EBT:7 WBR:8]",
		"10\t20\t30\t40":                        "30 falls outside",
		"NBT\t9":                                "no lane carries NBT",
		"EBT\tWBT\n1\t2\n3\t4":                  "paste one volume for each",
		"EBT\t1\nEBT\t2":                        "paste one volume for each",
		"1,200\t5":                              "has a comma",
		"Esquerda\tFrente\n10\t20":              "no single direction and turn",
		"EBT\tOther\n10\t20":                    "is not a volume",
		"EBT\t\n10\t20":                         "give 20 no single",
		"EBT\t10\tWBT\t20":                      "give 20 no single",
		"\tFrente\nLeste\t10":                   "where traffic goes or where it comes from",
		"\tFrente\nAproximação oeste\t10":       "where traffic goes or where it comes from",
		"\tT\nSentido leste, vindo do leste\t1": "no single",
		"EBT\tWBT\n10\t#N/D":                    "is not a volume",
		"10\t-20":                               "must be from 0",
	} {
		var x study.Intersection
		_, err := PasteVolumes(&x, "am", Paste{text, grid, []string{"EBL", "EBT", "WBT", "WBR"}, true})
		if got := fmt.Sprint(x.Volumes["am"]); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestABlankCellTakesOutTheOldVolume(t *testing.T) {
	x := study.Intersection{Volumes: map[string]map[string]float64{"am": {"EBL": 99, "WBT": 7}}}
	_, err := PasteVolumes(&x, "am", Paste{Text: "-\t1,200", Grid: [][]string{{"EBL", "EBT"}}, Known: []string{"EBL", "EBT", "WBT"}})
	must(t, err)
	if got := fmt.Sprint(x.Volumes["am"]); got != "map[EBT:1200 WBT:7]" {
		t.Error(got)
	}
}
