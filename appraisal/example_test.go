package appraisal_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/lab/passenger"
)

func Example() {
	model, err := appraisal.Load("testdata/v1.json")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("usable from p = %g; needs the force sensors: %t\n", model.Threshold, model.UsesPressure())
	for _, term := range model.Terms {
		fmt.Printf("%+.2f × %s\n", term.Weight, term.Feature)
	}
	// Output:
	// usable from p = 0.6; needs the force sensors: true
	// +0.25 × pressure_mean_0s_ago
	// -3.00 × ecg_clipped_1s_ago
	// -4.00 × saturation_near
}

func ExampleGate() {
	// A minute of a simulated passenger stands in for a recording of your own.
	source := passenger.New(passenger.Options{Seed: 1, Duration: time.Minute, Scenario: passenger.Pillow, Onset: 50 * time.Second})
	steps, err := appraisal.Steps(context.Background(), source)
	if err != nil {
		log.Fatal(err)
	}
	gate, err := appraisal.NewGate(nil, 0, true)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range []*appraisal.Step{&steps[50], &steps[65]} {
		fmt.Printf("%.0f s: usable is %t\n", s.Start, gate.Judge(s).Usable)
	}
	// Output:
	// 40 s: usable is true
	// 52 s: usable is false
}
