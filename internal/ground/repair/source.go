// Package repair wraps a sensors.Source so that its disturbed leads come out
// rebuilt from the good ones.
package repair

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/leads"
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
type Tally = leads.Tally

// Options says how to repair.
type Options struct {
	// OnStretch, if set, is called from Read for each rebuilt stretch, in order
	// of Start, before Read returns the first of its samples.
	OnStretch func(Stretch)
	// AcrossWaves learns one set of components for the whole beat, and
	// AcrossPostures one for every tilt of the accelerometer.
	AcrossWaves, AcrossPostures bool
}

// A Source gives the samples of another, with disturbed leads rebuilt. All
// other samples and the time line pass unchanged. It reads ahead of what it
// gives, and the same input always gives the same output.
type Source struct {
	src           sensors.Source
	info          sensors.Info
	onStretch     func(Stretch)
	reconstructor *leads.Reconstructor
	// waiting holds the chunks that were read and may still be patched.
	waiting []sensors.Chunk
	spare   sensors.Chunk
	ended   bool
}

// New wraps src, which must have 2 to 12 leads.
func New(src sensors.Source, opts Options) (s *Source, err error) {
	s = &Source{src: src, info: src.Info(), onStretch: opts.OnStretch}
	s.reconstructor, err = leads.New(s.info, leads.Options{PerWave: !opts.AcrossWaves, PerPosture: !opts.AcrossPostures}, s.patch)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Info implements sensors.Source.
func (s *Source) Info() sensors.Info { return s.info }

// Read implements sensors.Source.
func (s *Source) Read(ctx context.Context, c *sensors.Chunk) error {
	for !s.ended && (len(s.waiting) == 0 || s.waiting[0].End() > s.reconstructor.Settled()) {
		switch err := s.src.Read(ctx, &s.spare); {
		case errors.Is(err, io.EOF):
			s.reconstructor.Flush()
			s.ended = true
		case err != nil:
			return err
		default:
			s.waiting, s.spare = append(s.waiting, s.spare), sensors.Chunk{}
			s.reconstructor.Push(&s.waiting[len(s.waiting)-1])
		}
	}
	if len(s.waiting) == 0 {
		return io.EOF
	}
	*c, s.spare = s.waiting[0], *c
	s.waiting = slices.Delete(s.waiting, 0, 1)
	return nil
}

// patch writes a rebuilt beat into the waiting chunks, in the converter's steps
// and range.
func (s *Source) patch(p leads.Patch) {
	signal, end := s.info.ECG[p.Lead], p.Start+int64(len(p.Samples))
	for _, c := range s.waiting {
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
	if s.onStretch != nil {
		s.onStretch(Stretch{p.Lead, p.Start, end, p.Confidence})
	}
}

// Tallies returns a tally for each lead. They are complete at io.EOF.
func (s *Source) Tallies() []Tally { return s.reconstructor.Tallies() }
