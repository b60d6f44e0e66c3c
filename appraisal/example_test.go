package appraisal_test

import (
	"fmt"
	"log"

	"github.com/seatecg/seatecg/appraisal"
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
