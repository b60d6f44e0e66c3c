package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// Loss is what a flight's file lacks.
type Loss struct {
	// Damage wraps [ErrDamaged], or is nil if the file holds all that was written to it.
	Damage error
	// Gaps are the stretches without samples or without verdicts, in order. The
	// last seconds of a flight that was cut off have no verdicts yet, and are no gap.
	Gaps []pipeline.Gap
}

// Seconds is the length of the gaps.
func (l Loss) Seconds() (s float64) {
	for _, g := range l.Gaps {
		s += g.End - g.Start
	}
	return math.Round(s*1000) / 1000
}

// String describes the damage, if there is any.
func (l Loss) String() string {
	if l.Damage == nil {
		return ""
	}
	return fmt.Sprintf("%v; %.1f s of what remains are gaps, and alerts may be missing", l.Damage, l.Seconds())
}

// Check reads the whole flight. The error is for a file that cannot be read, and not for damage.
func (f *Flight) Check() (Loss, error) {
	var loss Loss
	lack := func(fromS, toS float64) {
		const roundingS = 0.001
		if toS-fromS > roundingS {
			loss.Gaps = append(loss.Gaps, pipeline.Gap{Start: fromS, End: toS})
		}
	}
	rateHz := f.header.Info.RateHz
	endS := float64(f.state.Samples) / rateHz
	end, samplesErr := f.scanSamples(func(from, to int64) { lack(float64(from)/rateHz, float64(to)/rateHz) })
	lack(float64(end)/rateHz, endS)

	var judgedS float64
	var eventsErr error
	for e, err := range f.Events() {
		if q, ok := e.(pipeline.Quality); ok {
			lack(judgedS, q.Start)
			judgedS = q.End
		}
		eventsErr = err
	}
	for _, err := range []error{samplesErr, eventsErr} {
		if err != nil && !errors.Is(err, ErrDamaged) {
			return Loss{}, err
		}
	}
	loss.Damage = cmp.Or(samplesErr, eventsErr)
	if loss.Damage != nil {
		lack(judgedS, endS)
	}
	loss.Gaps = merge(loss.Gaps)
	return loss, nil
}

// scanSamples shows each jump in the samples, and returns their end.
func (f *Flight) scanSamples(jump func(from, to int64)) (end int64, err error) {
	for c, err := range sensors.Chunks(context.Background(), f.Samples()) {
		if err != nil {
			return end, err
		}
		if c.Start > end {
			jump(end, c.Start)
		}
		end = c.End()
	}
	return end, nil
}

// recount takes the length and the totals from what can be read, for a flight
// whose last commit is lost.
func (f *Flight) recount() error {
	end, err := f.scanSamples(func(_, _ int64) {})
	if !errors.Is(err, ErrDamaged) {
		return err
	}
	var tally pipeline.Tally
	for e, err := range f.Events() {
		if err == nil {
			tally.Add(e)
		} else if !errors.Is(err, ErrDamaged) {
			return err
		}
	}
	f.state.Samples, f.state.Summary = max(f.state.Samples, end), tally.Summary()
	return nil
}

func merge(gaps []pipeline.Gap) (merged []pipeline.Gap) {
	slices.SortFunc(gaps, func(a, b pipeline.Gap) int { return cmp.Compare(a.Start, b.Start) })
	for _, g := range gaps {
		if last := len(merged) - 1; last >= 0 && g.Start <= merged[last].End {
			merged[last].End = max(merged[last].End, g.End)
		} else {
			merged = append(merged, g)
		}
	}
	return merged
}
