package study

import (
	"fmt"
	"strings"
	"testing"
)

// avenues repeats the starter's two junctions, with their corridor.
func avenues(signals int) []byte {
	head, rest, _ := strings.Cut(string(Starter()), "\nintersections:\n")
	junctions, corridor, _ := strings.Cut(rest, "\ncorridors:")
	var all, corridors strings.Builder
	for i := range signals / 2 {
		rename := strings.NewReplacer("market", fmt.Sprint("m", i), "school", fmt.Sprint("s", i), "avenue", fmt.Sprint("a", i))
		all.WriteString(rename.Replace(junctions))
		corridors.WriteString(rename.Replace(corridor))
	}
	return []byte(head + "\nintersections:\n" + all.String() + "corridors:" + corridors.String())
}

func BenchmarkLoad(b *testing.B) {
	for _, signals := range []int{50, 500, 5000} {
		text := string(avenues(signals))
		b.Run(fmt.Sprint(signals), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				mustLoad(b, text)
			}
		})
	}
}

func BenchmarkBuild(b *testing.B) {
	doc := mustLoad(b, string(avenues(228))).Document
	for b.Loop() {
		if _, err := Build(doc, ""); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkMarshalPlan(b *testing.B) {
	s := mustLoad(b, string(avenues(228)))
	f := &PlanFile{[]PeriodPlans{{"peak", s.Periods[0].Network.Present()}}}
	for b.Loop() {
		if _, err := MarshalPlan(s, f); err != nil {
			b.Fatal(err)
		}
	}
}
