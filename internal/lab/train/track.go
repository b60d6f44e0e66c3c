// Package train fits quality models to recordings whose true beats are known,
// and validates them by leaving one person out.
//
// The label is that of Schumm et al.: time is good if the true beat nearest to
// it was detected once, with nothing astray beside it. A step is good if all of
// it is. The authors struck out chance hits inside noise by hand; here a rule
// does. They also forgave their detector 5 s of recovery after an artifact. Ours
// needs none, and a beat that it misses there is missed.
package train

import (
	"context"
	"errors"
	"fmt"

	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/sensors"
)

// The longest run of good steps between bad ones that is put down to chance.
// Our features see each beat, and keep more true ones for the same errors if
// little is struck. The paper's see only the noise, so all of a burst must be bad.
const (
	chanceSteps      = 1
	paperChanceSteps = 8
)

// A Track is the labelled steps of one recording.
type Track struct {
	person string
	steps  []step
}

type step struct {
	features [observe.NumFeatures]float32
	activity string
	// goodShare is the share of its time that is good before the correction.
	goodShare   float32
	good        bool
	amidBad     bool // in a run that is chance for the paper's features
	ruledOut    bool // no model is asked about it
	hasPressure bool
}

// label reports whether a model with those options should call the step good.
func (s *step) label(opts Options) bool { return s.good && (!opts.Paper || !s.amidBad) }

// Label runs the detector over a recording, and labels its steps.
func Label(ctx context.Context, r *corpus.Recording) (*Track, error) {
	t := &Track{person: r.Person}
	var beats []float64
	var spans []corpus.Span
	err := observeAll(ctx, r, func(s *observe.Step) {
		for _, b := range s.Beats {
			beats = append(beats, b.T)
		}
		if !r.Unscored.Contains(s.Start) && !r.Unscored.Contains(s.End) {
			spans = append(spans, corpus.Span{Start: s.Start, End: s.End})
			t.steps = append(t.steps, step{
				features: s.Features, activity: r.ActivityAt(s.Start), hasPressure: s.HasPressure,
				ruledOut: s.Lost || s.NoContact || s.Saturated || s.NoBeats,
			})
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	match := r.Match(beats)
	for i, span := range spans {
		share := match.GoodShare(span)
		t.steps[i].goodShare, t.steps[i].good = float32(share), share == 1
	}
	strikeChanceHits(t.steps)
	return t, nil
}

func observeAll(ctx context.Context, r *corpus.Recording, onStep func(*observe.Step)) (err error) {
	src, err := r.Open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, src.Close()) }()
	o, err := observe.New(src.Info(), observe.Options{OnStep: onStep})
	if err != nil {
		return err
	}
	for c, err := range sensors.Chunks(ctx, src) {
		if err == nil {
			err = o.Push(c)
		}
		if err != nil {
			return err
		}
	}
	o.Close()
	return nil
}

func strikeChanceHits(steps []step) {
	lastBad := -1
	for i := range steps {
		if steps[i].good {
			continue
		}
		if run := i - lastBad - 1; lastBad >= 0 && run <= paperChanceSteps {
			for j := lastBad + 1; j < i; j++ {
				steps[j].good, steps[j].amidBad = run > chanceSteps, true
			}
		}
		lastBad = i
	}
}
