// Postures counts the true and the false changes of posture that are told on
// simulated passengers, and those that are told on the MIT-BIH records, whose
// true changes nobody has marked.
//
//	go run ./internal/lab/cmd/postures -data DIR
//
// DIR holds the folder mitdb.
package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const (
	passengers = 12
	flight     = time.Hour
	// slackS is how far from a movement its change may be placed.
	slackS = 2
)

func main() {
	tool.Main("postures", func(ctx context.Context, data string) error {
		return errors.Join(simulated(ctx, true), simulated(ctx, false), recorded(ctx, data))
	})
}

func changesIn(ctx context.Context, src sensors.Source) (changes []pipeline.Posture, hours float64, err error) {
	err = pipeline.Run(ctx, src, pipeline.Options{Waves: true}, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Posture:
			changes = append(changes, e)
		case pipeline.Summary:
			hours = e.DurationS / 3600
		}
	})
	return changes, hours, err
}

func simulated(ctx context.Context, forces bool) error {
	var moved, found, told, falsePositives int
	for seed := range uint64(passengers) {
		var moves []passenger.MovementSpan
		var src sensors.Source = passenger.New(passenger.Options{Seed: 700 + seed, Duration: flight, RateHz: 250, OnMovement: func(s passenger.MovementSpan) {
			if s.Movement == passenger.Shifting || s.Movement == passenger.Leaning {
				moves = append(moves, s)
			}
		}})
		if !forces {
			src = withoutForces{src}
		}
		changes, _, err := changesIn(ctx, src)
		if err != nil {
			return err
		}
		moved, told = moved+len(moves), told+len(changes)
		for _, m := range moves {
			if slices.ContainsFunc(changes, func(c pipeline.Posture) bool { return meets(c, m) }) {
				found++
			}
		}
		for _, c := range changes {
			if !slices.ContainsFunc(moves, func(m passenger.MovementSpan) bool { return meets(c, m) }) {
				falsePositives++
			}
		}
	}
	fmt.Printf("Simulated, %d flights of %v, forces %t: %d of %d movements lie in a change (%.0f %%); %d of %d changes hold no movement\n",
		passengers, flight, forces, found, moved, corpus.Percent(found, moved), falsePositives, told)
	return nil
}

func meets(c pipeline.Posture, m passenger.MovementSpan) bool {
	return c.Start < m.End+slackS && c.End > m.Start-slackS
}

type withoutForces struct{ sensors.Source }

func (s withoutForces) Info() sensors.Info {
	info := s.Source.Info()
	info.Force = nil
	return info
}

func (s withoutForces) Read(ctx context.Context, c *sensors.Chunk) error {
	err := s.Source.Read(ctx, c)
	c.Force = nil
	return err
}

func recorded(ctx context.Context, data string) error {
	paths, err := tool.Headers(data, "mitdb")
	if err != nil {
		return err
	}
	var told, shifts int
	var hours float64
	for _, path := range paths {
		rec, err := reader.Open(path, reader.Options{})
		if err != nil {
			return err
		}
		changes, h, err := changesIn(ctx, rec)
		if err := errors.Join(err, rec.Close()); err != nil {
			return err
		}
		told, hours = told+len(changes), hours+h
		for _, c := range changes {
			if c.STPostural {
				shifts++
			}
		}
		if len(changes) > 0 {
			fmt.Printf("%s: %d\n", filepath.Base(path), len(changes))
		}
	}
	fmt.Printf("mitdb, %d records: %d changes in %.1f h, %.1f an hour; %d with an ST shift\n", len(paths), told, hours, float64(told)/hours, shifts)
	return nil
}
