// Fitmovement fits the shipped movement model on simulated passengers, and tells
// how it does on others. Run it from the root of the repository:
//
//	go run ./internal/lab/cmd/fitmovement
package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/sensors"
)

// Seeds from firstSeed on are fitted on, and the next as many are held out.
const (
	firstSeed = 7001
	people    = 10
	flight    = 2 * time.Hour
	rateHz    = 250
)

var classes = map[passenger.Movement]string{
	passenger.Still:      movement.Rest,
	passenger.Small:      "small movements",
	passenger.Trembling:  "small movements",
	passenger.Rubbing:    "small movements",
	passenger.Kicked:     "small movements",
	passenger.Shifting:   "shifting",
	passenger.Leaning:    "leaning forward",
	passenger.Turbulence: "turbulence",
}

func main() {
	out := flag.String("out", "internal/ecg/movement/seat.json", "the model `file` to write")
	flag.Parse()
	if err := run(context.Background(), *out); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) error {
	model, err := fit(ctx)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := model.Write(&text); err != nil {
		return err
	}
	if err := os.WriteFile(path, text.Bytes(), 0o644); err != nil { //nolint:gosec // a source file
		return err
	}
	table := movement.NewConfusion(model.Classes)
	for seed := range uint64(people) {
		if err := validate(ctx, model, firstSeed+people+seed, table); err != nil {
			return err
		}
	}
	fmt.Printf("On %d other simulated people, %% of each class's time given to %q and unknown:\n", people, model.Classes)
	for i, row := range table.Seconds {
		totalS := floats.Sum(row)
		fmt.Printf("%-16s %5.0f min %5.1f\n", table.Classes[i], totalS/60, floats.ScaleTo(make([]float64, len(row)), 100/totalS, row))
	}
	rightS, totalS := table.Right()
	fmt.Printf("%.1f %% of the time is classed rightly.\n", 100*rightS/totalS)
	return nil
}

// fly returns a passenger who tells each movement as it begins.
func fly(seed uint64, rateHz float64, tell func(movement.Span)) *passenger.Passenger {
	return passenger.New(passenger.Options{Seed: seed, Duration: flight, RateHz: rateHz, OnMovement: func(m passenger.MovementSpan) {
		tell(movement.Span{Start: m.Start, End: m.End, Class: classes[m.Movement]})
	}})
}

func fit(ctx context.Context) (*movement.Model, error) {
	trainer, err := movement.NewTrainer("")
	if err != nil {
		return nil, err
	}
	for seed := uint64(firstSeed); seed < firstSeed+people; seed++ {
		// A seed gives the same flight at any rate, so a cheap one tells the spans.
		var spans []movement.Span
		rehearsal := fly(seed, 1, func(s movement.Span) { spans = append(spans, s) })
		for _, err := range sensors.Chunks(ctx, rehearsal) {
			if err != nil {
				return nil, err
			}
		}
		if _, err := trainer.Add(ctx, fly(seed, rateHz, func(movement.Span) {}), spans); err != nil {
			return nil, err
		}
	}
	model, err := trainer.Fit(fmt.Sprintf("%d simulated passengers, %.0f h each; no real person or seat", people, flight.Hours()))
	if err != nil {
		return nil, err
	}
	model.Simulated = true
	return model, nil
}

// validate counts every step of a flight, by the movement at its middle.
func validate(ctx context.Context, model *movement.Model, seed uint64, table *movement.Confusion) error {
	var spans []movement.Span
	c := model.NewClassifier(func(start, end float64, class string) {
		for spans[0].End <= (start+end)/2 {
			spans = spans[1:]
		}
		table.Add(spans[0].Class, class, end-start)
	})
	err := movement.Cut(ctx, fly(seed, rateHz, func(s movement.Span) { spans = append(spans, s) }), func(w *movement.Window) bool {
		c.Push(w)
		return true
	})
	c.Close()
	return err
}
