package pipeline_test

import (
	"fmt"
	"log"
	"math"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func Example() {
	info := sensors.Info{RateHz: 250, ECG: []sensors.Signal{{Name: "ECG", Unit: "mV"}}}
	p, err := pipeline.New(info, pipeline.Options{}, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Block:
			if e.HRV != nil {
				fmt.Printf("a block with a mean NN of %.0f ms\n", e.HRV.MeanNNMS)
			}
		case pipeline.Summary:
			if e.HeartRateBPM != nil {
				fmt.Printf("%.0f s at %.0f beats a minute\n", e.DurationS, *e.HeartRateBPM)
			}
		}
	})
	if err != nil {
		log.Fatal(err)
	}

	// Three minutes of an R wave every 0.8 s, given a second at a time.
	var c sensors.Chunk
	c.Resize(info, 250)
	for range 180 {
		for i := range c.ECG[0] {
			fromR := math.Mod(float64(c.Start+int64(i))/info.RateHz, 0.8) - 0.4
			c.ECG[0][i] = math.Exp(-fromR * fromR / 2e-4)
		}
		if err := p.Push(&c); err != nil {
			log.Fatal(err)
		}
		c.Start = c.End()
	}
	p.Close()
	// Output:
	// a block with a mean NN of 800 ms
	// 180 s at 75 beats a minute
}
