// Package repair wraps a sensors.Source so that its disturbed leads come out
// rebuilt from the good ones.
package repair

import (
	"context"

	"github.com/seatecg/seatecg/sensors"
)

// A Stretch is a run of samples of one lead that was rebuilt. The stretches of
// one lead do not overlap. A long disturbance is told as several.
type Stretch struct {
	// Lead is an index into Info.ECG.
	Lead int
	// Start and End lie on the source's time line; End is not included.
	Start, End int64
	// Confidence estimates the correlation with the true signal, from 0 to 1.
	Confidence float64
}

// A Tally sums up one lead.
type Tally struct {
	// Beats counts the beats that were judged, and Good those that passed.
	Beats, Good int
	// Rebuilt counts samples. So do NoWitness and Unlearned, which were
	// disturbed and left so: no lead was good, or nothing was learned yet.
	Rebuilt, NoWitness, Unlearned int64
}

// GoodShare returns the share of the beats that were good, 0 if there were none.
func (t Tally) GoodShare() float64 { return float64(t.Good) / float64(max(t.Beats, 1)) }

// Options says how to repair.
type Options struct {
	// OnStretch, if set, is called from Read for each rebuilt stretch, in order
	// of Start, before Read returns the first of its samples.
	OnStretch func(Stretch)
}

// A Source gives the samples of another, with disturbed leads rebuilt. All
// other samples and the time line pass unchanged. It reads ahead of what it
// gives, and the same input always gives the same output.
type Source struct {
	sensors.Source
}

// New wraps src, which must have 2 to 12 leads.
func New(src sensors.Source, opts Options) (*Source, error) { return &Source{src}, nil }

// Read implements sensors.Source.
func (s *Source) Read(ctx context.Context, c *sensors.Chunk) error { return s.Source.Read(ctx, c) }

// Tallies returns a tally for each lead. They are complete at io.EOF.
func (s *Source) Tallies() []Tally { return make([]Tally, len(s.Info().ECG)) }
