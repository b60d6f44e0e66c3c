package corpus

import (
	"context"
	"fmt"
	"time"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/sensors"
)

// Simulate returns the flight of a simulated passenger.
func Simulate(ctx context.Context, seed uint64, duration time.Duration) (*Recording, error) {
	opts := passenger.Options{Seed: seed, Duration: duration, RateHz: 250}
	name := fmt.Sprintf("simulated-%d", seed)
	r := &Recording{Name: name, Person: name, Open: func() (Source, error) { return unclosed{passenger.New(opts)}, nil }}

	told := opts
	told.OnBeat = func(b passenger.Beat) { r.Beats = append(r.Beats, Beat{b.T, b.Symbol}) }
	told.OnActivity = func(a passenger.ActivitySpan) {
		r.Activities = append(r.Activities, Activity{a.Start, string(a.Activity)})
	}
	for _, err := range sensors.Chunks(ctx, passenger.New(told)) {
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

type unclosed struct{ sensors.Source }

func (unclosed) Close() error { return nil }
