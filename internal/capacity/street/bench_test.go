package street

import (
	"testing"

	"retime/coordination"
	"retime/internal/format/input"
	"retime/internal/testenv"
	"retime/timing"
)

// BenchmarkCity sets the cost of grading a city against that of the evaluation that it rests on.
func BenchmarkCity(b *testing.B) {
	s, err := input.Load(testenv.Corpus(b, "data/utdf/tempe-city.csv"), input.Options{})
	if err != nil {
		b.Fatal(err)
	}
	p := s.Periods[0]
	plans := p.Network.Present()
	var junctions []timing.JunctionPerformance
	for _, performance := range coordination.Evaluate(p.Network, plans).Signals {
		junctions = append(junctions, performance.Junctions...)
	}
	b.Run("evaluate", func(b *testing.B) {
		for b.Loop() {
			coordination.Evaluate(p.Network, plans)
		}
	})
	b.Run("assess", func(b *testing.B) {
		for b.Loop() {
			Assess(s, p, plans, junctions, Options{})
		}
	})
}
