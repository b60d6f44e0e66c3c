package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const (
	passengers = 12
	flight     = 10 * time.Minute
)

// A person is an ECG without artifact, and the marks that are found in it.
type person struct {
	ecgtest.Trace
	height float64
	quiet  []marked
}

// An opener gives the same signals each time.
type opener func() sensors.Source

func (p person) open() sensors.Source { return ecgtest.NewSource(p.Info(), p.Whole(), len(p.ECG)) }

func loadPerson(ctx context.Context, path string) (p person, err error) {
	r, err := corpus.Load(ctx, path, "atr", reader.Options{})
	if err != nil {
		return p, err
	}
	if p.ECG, p.RateHz, err = r.ReadECG(ctx, scoredS); err != nil {
		return p, err
	}
	p.ECG = p.ECG[:min(len(p.ECG), int(scoredS*p.RateHz))]
	p.height = corpus.QRSHeight(p.ECG, p.RateHz, r.Beats)
	p.quiet, err = mark(ctx, p.open(), pipeline.Options{})
	return p, err
}

// A trial is a recorded noise at a ratio of signal to noise.
type trial struct {
	noise
	snrDB float64
	// felt adds the noise to an axis too, three times as strong as what that holds, and 20 ms late.
	felt bool
}

func (t trial) String() string {
	if t.felt {
		return fmt.Sprintf("%s, %g dB, copied to an axis", t.name, t.snrDB)
	}
	return fmt.Sprintf("%s, %g dB", t.name, t.snrDB)
}

// withNoise adds recorded noise from fromS on. No sensor was recorded with it, so the
// axes carry the first halves of all noises, backwards: they look related, and are not.
func (p person) withNoise(n trial, fromS float64, axes []noise) opener {
	info, size := p.Info(), corpus.NoiseSize(p.height, n.snrDB)
	info.Accel = slices.Repeat([]sensors.Signal{{Unit: "g"}}, len(axes))
	var c sensors.Chunk
	c.Resize(info, len(p.ECG))
	for i, mv := range p.ECG {
		t := fromS + float64(i)/p.RateHz
		c.ECG[0][i] = mv + size*n.At(t)
		for k, axis := range axes {
			c.Accel[k][i] = axis.At(axis.DurationS() - t)
		}
		if n.felt {
			c.Accel[0][i] += 3 * n.At(t-0.02)
		}
	}
	return func() sensors.Source { return ecgtest.NewSource(info, &c, c.Len()) }
}

// simulate returns a passenger's wet reference as the person, and the seat with its forces.
func simulate(ctx context.Context, seed uint64) (p person, seat opener, err error) {
	seat = func() sensors.Source { return passenger.New(passenger.Options{Seed: seed, Duration: flight}) }
	src := seat()
	p.RateHz = src.Info().RateHz
	for c := new(sensors.Chunk); c.End() < src.Info().Samples; {
		if err := src.Read(ctx, c); err != nil {
			return p, nil, err
		}
		p.ECG = append(p.ECG, c.Ref...)
	}
	p.quiet, err = mark(ctx, p.open(), pipeline.Options{})
	return p, seat, err
}
