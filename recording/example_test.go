package recording_test

import (
	"context"
	"fmt"
	"log"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/recording"
)

// This prints the time of each beat in the usable part of a file. To write every
// event as JSON instead, give Run the Encode method of a [pipeline.Encoder].
func Example() {
	file, err := recording.Open("testdata/simulated.hea", recording.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close() //nolint:errcheck // it is only read

	err = pipeline.Run(context.Background(), file, pipeline.Options{}, func(e pipeline.Event) {
		if beat, ok := e.(pipeline.Beat); ok {
			fmt.Printf("%.1f ", beat.T)
		}
	})
	if err != nil {
		log.Print(err)
	}
	// Output: 0.5 1.5 2.2 3.0 3.8 4.8 5.8 6.5 7.3
}
