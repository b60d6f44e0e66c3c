package sensors_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"github.com/seatecg/seatecg/sensors"
)

// replay is a Source of the chunks that it holds.
type replay []sensors.Chunk

func (*replay) Info() sensors.Info {
	return sensors.Info{RateHz: 250, ECG: []sensors.Signal{{Name: "ECG", Unit: "mV"}}}
}

func (r *replay) Read(_ context.Context, c *sensors.Chunk) error {
	if len(*r) == 0 {
		return io.EOF
	}
	next := (*r)[0]
	*r = (*r)[1:]
	c.Start = next.Start
	c.Resize(r.Info(), next.Len())
	copy(c.ECG[0], next.ECG[0])
	return nil
}

func Example() {
	src := &replay{
		{Start: 0, ECG: [][]float64{{0.1, 0.9, 0.2}}},
		{Start: 253, ECG: [][]float64{{0.1, sensors.Lost()}}},
	}
	var end int64
	for c, err := range sensors.Chunks(context.Background(), src) {
		if err != nil {
			log.Fatal(err)
		}
		if c.Start > end {
			fmt.Printf("a gap of %g s\n", float64(c.Start-end)/src.Info().RateHz)
		}
		fmt.Println(c.ECG[0])
		end = c.End()
	}
	// Output:
	// [0.1 0.9 0.2]
	// a gap of 1 s
	// [0.1 NaN]
}
