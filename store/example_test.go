package store_test

import (
	"errors"
	"fmt"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/store"
)

func ExampleFlight_Events() {
	flight, err := store.OpenLatest("testdata/v1")
	if err != nil {
		fmt.Println(err)
		return
	}
	for event, readErr := range flight.Events() {
		if beat, ok := event.(pipeline.Beat); ok {
			fmt.Printf("%s beat at %.2f s\n", beat.Kind, beat.T)
		}
		err = readErr
	}
	if err := errors.Join(err, flight.Close()); err != nil {
		fmt.Println(err)
	}
	// Output:
	// normal beat at 1.25 s
	// ectopic beat at 2.00 s
}
