package saturation_test

import (
	"fmt"

	"retime/timing"
	"retime/timing/saturation"
)

func ExampleMeasure() {
	var cycle saturation.Cycle
	for _, at := range []timing.Seconds{3.4, 6.2, 8.5, 10.5, 12.5, 14.5, 16.5, 18.5} {
		cycle.Passages = append(cycle.Passages, saturation.Passage{Time: at, Class: saturation.Car})
	}
	m, err := saturation.Measure(saturation.Lane{ID: "EB-1", Cycles: []saturation.Cycle{cycle}}, saturation.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.0f PCU/h, start loss %.1f s\n", m.Mean, m.StartLoss)
	// Output: 1800 PCU/h, start loss 2.5 s
}

func ExampleModel_Estimate() {
	model, _ := saturation.FindModel("kimber-semmens")
	estimate, _ := model.Estimate(saturation.Site{"width": 3.4})
	fmt.Printf("%.0f PCU/h\n", estimate.Flow)
	// Output: 1901 PCU/h
}
