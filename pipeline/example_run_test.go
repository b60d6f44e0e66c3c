package pipeline_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// chestStrap stands for another program's own device. It gives a minute of ECG
// at 130 Hz, in which the heart stops after 40 s.
type chestStrap struct{ next int64 }

func (*chestStrap) Info() sensors.Info {
	return sensors.Info{RateHz: 130, ECG: []sensors.Signal{{Name: "strap", Unit: "mV"}}}
}

func (s *chestStrap) Read(_ context.Context, c *sensors.Chunk) error {
	if s.next == 60*130 {
		return io.EOF
	}
	c.Resize(s.Info(), 130)
	c.Start = s.next
	for i := range c.ECG[0] {
		t := float64(s.next) / 130
		c.ECG[0][i] = 0.005 * math.Sin(2*math.Pi*0.3*t)
		if fromR := math.Mod(t, 0.8) - 0.4; t < 40 {
			c.ECG[0][i] += math.Exp(-fromR * fromR / 2e-4)
		}
		s.next++
	}
	return nil
}

// A program embeds the pipeline by making a Source of its device, and acting on
// the events that it cares for.
func ExampleRun() {
	opts := pipeline.Options{Limits: pipeline.Limits{AsystoleS: 5}}
	err := pipeline.Run(context.Background(), &chestStrap{}, opts, func(e pipeline.Event) {
		if a, ok := e.(pipeline.Alert); ok {
			fmt.Printf("%s: %s %s\n", a.Priority, a.Kind, a.State)
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: urgent: asystole raised
}
