package logfile

import (
	"fmt"
	"strings"
	"testing"

	"retime/internal/format/table"
	"retime/internal/testenv"
)

func TestRealDetectorTable(t *testing.T) {
	all, notes, err := Detectors(testenv.Corpus(t, "data/events/utah/7115-detectors.csv"))
	if err != nil || len(all) != 52 || len(notes.Findings) > 0 {
		t.Fatal(len(all), notes, err)
	}
	// 340 ft and 45 mph.
	if d := all[6]; fmt.Sprintf("%s %s %s %.3f %.3f %d", d.Function, d.Direction, d.Turns, d.Distance, d.Speed, d.Latency) != "advance NB T 103.632 20.117 1200" {
		t.Errorf("%+v", d)
	}
}

func describeDetectors(text string) string {
	sheets, err := table.Parse("d.csv", []byte(text), table.Options{})
	if err != nil {
		return err.Error()
	}
	all, notes, err := detectorsOf("d.csv", sheets)
	described := make([]string, len(all))
	for i, d := range all { // a latency is a length of time, which would print as a date
		described[i] = strings.Replace(fmt.Sprint(d), d.Latency.String(), fmt.Sprint(int64(d.Latency)), 1)
	}
	return fmt.Sprint(described, len(notes.Findings), err)
}

const detectorHeader = "DeviceId,Phase,Parameter,Function"

var detectorTables = [][2]string{
	{"Semáforo;Fase;Canal;Função;Sentido;Movimento;Distância (m);Velocidade km/h\n007;2;3;Contagem;Leste;Frente e direita;80,5;36\n", "[{7 3 2 count EB TR 0 80.5 10 0}] 0 <nil>"},
	{detectorHeader + ",Direction,Movement,DistanceM,SpeedKmh\n7.0,2,3,Advanced Count,Northbound,Thru-Left,100,72\n", "[{7 3 2 advance NB LT 0 100 20 0}] 0 <nil>"},
	{detectorHeader + "\n7,2,3,Stop Bar Presence\n7,2,3,Presence\n7,6,3,Lane-by-lane Count\n", "[{7 3 2 presence   0 0 0 0} {7 3 6 count   0 0 0 0}] 0 <nil>"},
	{detectorHeader + "\n7,2,3,Yellow_Red\n7,2,4,Bus\n", "[{7 3 2 other   0 0 0 0} {7 4 2 other   0 0 0 0}] 1 <nil>"},
	{detectorHeader + ",DistanceM\n7,2,3,Advance,100\n", "100 0 0}] 1 <nil>"},
	{detectorHeader + ",Distance\n7,2,3,Advance,100\n", "d.csv:2: the column Distance needs a unit"},
	{detectorHeader + ",Lane\n7,2,3,Count,1\n7,2,3,Count,2\n", "d.csv:3: channel 3 of signal 7 is listed before"},
	{detectorHeader + "\n7,two,3,Count\n", "d.csv:2: Phase must be a whole number"},
	{"DeviceId,Phase\n7,2\n", "lists no detectors"},
}

func TestDetectorTables(t *testing.T) {
	for _, c := range detectorTables {
		if got := describeDetectors(c[0]); !strings.Contains(got, c[1]) {
			t.Errorf("%q: %s, want %s", c[0], got, c[1])
		}
	}
}

func FuzzDetectors(f *testing.F) {
	for _, c := range detectorTables {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if describeDetectors(text) == "[] 0 <nil>" {
			t.Error("neither detectors nor an error")
		}
	})
}
