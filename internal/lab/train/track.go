// Package train fits quality models to recordings whose true beats are known,
// and validates them by leaving one person out. Package appraisal has the method.
package train

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/lab/corpus"
)

// Options choose the features that a model may use.
type Options = appraisal.FitOptions

// A Track is the labelled steps of one recording.
type Track struct {
	recording *corpus.Recording
	examples  []appraisal.Example
}

// Label runs the detector over a recording, and labels its steps.
func Label(ctx context.Context, r *corpus.Recording) (*Track, error) {
	src, err := r.Open()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	steps, err := appraisal.Steps(ctx, src)
	if err := errors.Join(err, src.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	var detected []float64
	for _, s := range steps {
		for _, b := range s.Beats {
			detected = append(detected, b.T)
		}
	}
	steps = slices.DeleteFunc(steps, func(s appraisal.Step) bool { return r.Unscored.Contains(s.Start) || r.Unscored.Contains(s.End) })
	return &Track{r, r.Match(detected).Label(steps)}, nil
}

// Fit returns the model of some tracks.
func Fit(tracks []*Track, opts Options, fittedOn string) (*appraisal.Model, error) {
	var recordings [][]appraisal.Example
	for _, t := range tracks {
		recordings = append(recordings, t.examples)
	}
	return appraisal.Fit(recordings, opts, fittedOn)
}
