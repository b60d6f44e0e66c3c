// Package repair wraps a sensors.Source so that its disturbed leads come out
// rebuilt from the good ones.
package repair

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/reconstruction"
	"github.com/seatecg/seatecg/sensors"
)

// A Stretch is a run of samples of one lead that was rebuilt. The stretches of
// one lead do not overlap. Each is one beat long.
type Stretch struct {
	// Lead is an index into Info.ECG.
	Lead int
	// Start and End lie on the source's time line; End is not included.
	Start, End int64
	// Confidence estimates the correlation with the true signal, from 0 to 1.
	Confidence float64
}

// A Tally sums up one lead.
type Tally = reconstruction.Tally

// Options says how to repair.
type Options struct {
	// OnStretch, if set, is called for each rebuilt stretch, in order of Start,
	// before the first of its samples is given back.
	OnStretch func(Stretch)
	// AcrossWaves learns one set of components for the whole beat, and
	// AcrossPostures one for every tilt of the accelerometer.
	AcrossWaves, AcrossPostures bool
}

// A Repairer is handed chunks, and gives them back later with their disturbed
// leads rebuilt. All other samples and the time line pass unchanged, and the
// same input always gives the same output.
type Repairer struct {
	info          sensors.Info
	onStretch     func(Stretch)
	reconstructor *reconstruction.Reconstructor
	// waiting holds the chunks that were pushed and may still be patched.
	waiting []sensors.Chunk
	flushed bool
}

// NewRepairer returns a Repairer for signals with 2 to 12 leads.
func NewRepairer(info sensors.Info, opts Options) (r *Repairer, err error) {
	r = &Repairer{info: info, onStretch: opts.OnStretch}
	r.reconstructor, err = reconstruction.New(info, reconstruction.Options{PerWave: !opts.AcrossWaves, PerPosture: !opts.AcrossPostures}, r.patch)
	return r, err
}

// Push takes the next chunk, and keeps its memory.
func (r *Repairer) Push(c sensors.Chunk) {
	r.waiting = append(r.waiting, c)
	r.reconstructor.Push(&c)
}

// Flush ends the input, so that Pop gives all that is left.
func (r *Repairer) Flush() {
	r.reconstructor.Flush()
	r.flushed = true
}

// Pop returns the oldest chunk, if nothing in it can change any more.
func (r *Repairer) Pop() (c sensors.Chunk, ok bool) {
	if len(r.waiting) == 0 || !r.flushed && r.waiting[0].End() > r.reconstructor.Settled() {
		return c, false
	}
	c = r.waiting[0]
	r.waiting = slices.Delete(r.waiting, 0, 1)
	return c, true
}

// patch writes a rebuilt beat into the waiting chunks, in the converter's steps
// and range.
func (r *Repairer) patch(p reconstruction.Patch) {
	signal, end := r.info.ECG[p.Lead], p.Start+int64(len(p.Samples))
	for _, c := range r.waiting {
		for i := max(p.Start, c.Start); i < min(end, c.End()); i++ {
			v := p.Samples[i-p.Start]
			if signal.Min < signal.Max {
				v = min(max(v, signal.Min), signal.Max)
			}
			if signal.Resolution > 0 {
				v = math.Round(v/signal.Resolution) * signal.Resolution
			}
			c.ECG[p.Lead][i-c.Start] = v
		}
	}
	if r.onStretch != nil {
		r.onStretch(Stretch{p.Lead, p.Start, end, p.Confidence})
	}
}

// Tallies returns a tally for each lead. They are complete at the end of the input.
func (r *Repairer) Tallies() []Tally { return r.reconstructor.Tallies() }

// A Source gives the samples of another through a Repairer, and so reads ahead
// of what it gives.
type Source struct {
	*Repairer
	src   sensors.Source
	spare sensors.Chunk
}

// New wraps src.
func New(src sensors.Source, opts Options) (*Source, error) {
	r, err := NewRepairer(src.Info(), opts)
	if err != nil {
		return nil, err
	}
	return &Source{Repairer: r, src: src}, nil
}

// Info implements sensors.Source.
func (s *Source) Info() sensors.Info { return s.info }

// Read implements sensors.Source.
func (s *Source) Read(ctx context.Context, c *sensors.Chunk) error {
	for {
		if next, ok := s.Pop(); ok {
			*c, s.spare = next, *c
			return nil
		} else if s.flushed {
			return io.EOF
		}
		switch err := s.src.Read(ctx, &s.spare); {
		case errors.Is(err, io.EOF):
			s.Flush()
		case err != nil:
			return err
		default:
			s.Push(s.spare)
			s.spare = sensors.Chunk{}
		}
	}
}
