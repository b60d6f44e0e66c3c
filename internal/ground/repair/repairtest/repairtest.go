// Package repairtest disturbs and repairs leads in memory, and compares the
// result with the truth.
package repairtest

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/sensors"
)

// A Record holds whole leads, and the accelerometer if Info lists one.
type Record struct {
	Info       sensors.Info
	ECG, Accel [][]float64
}

// Seconds returns the duration.
func (r *Record) Seconds() float64 { return float64(len(r.ECG[0])) / r.Info.RateHz }

// Index returns the sample nearest to t.
func (r *Record) Index(t float64) int { return int(math.Round(t * r.Info.RateHz)) }

// Clone returns a record with its own leads.
func (r *Record) Clone() *Record {
	c := &Record{Info: r.Info, Accel: r.Accel}
	for _, x := range r.ECG {
		c.ECG = append(c.ECG, slices.Clone(x))
	}
	return c
}

// Add adds a function of time to a part of a lead.
func (r *Record) Add(lead int, fromS, toS float64, f func(t float64) float64) {
	for i := r.Index(fromS); i < r.Index(toS); i++ {
		r.ECG[lead][i] += f(float64(i) / r.Info.RateHz)
	}
}

// Source gives the record in chunks of n samples.
func (r *Record) Source(n int) sensors.Source {
	info := sensors.Info{RateHz: r.Info.RateHz, ECG: r.Info.ECG, Accel: r.Info.Accel}
	return ecgtest.NewSource(info, &sensors.Chunk{ECG: r.ECG, Accel: r.Accel}, n)
}

// A Result is a repaired record.
type Result struct {
	Record
	Stretches []repair.Stretch
	Tallies   []repair.Tally
}

// Repair repairs the record with the default options.
func (r *Record) Repair() (*Result, error) { return Repair(r.Source(1000), repair.Options{}) }

// Repair reads all of src through a repair.Source, and fails if a stretch is
// told after its samples. Gaps are closed up.
func Repair(src sensors.Source, opts repair.Options) (*Result, error) {
	r := &Result{Record: Record{Info: src.Info(), ECG: make([][]float64, len(src.Info().ECG))}}
	var given int64
	var late error
	opts.OnStretch = func(s repair.Stretch) {
		r.Stretches = append(r.Stretches, s)
		if s.Start < given {
			late = errors.New("a stretch was told after its samples")
		}
	}
	repaired, err := repair.New(src, opts)
	if err != nil {
		return nil, err
	}
	for c, err := range sensors.Chunks(context.Background(), repaired) {
		if err != nil {
			return nil, err
		}
		for i, x := range c.ECG {
			r.ECG[i] = append(r.ECG[i], x...)
		}
		given = c.End()
	}
	r.Tallies = repaired.Tallies()
	return r, late
}

// Confidence returns that of the lead at time t, if it was rebuilt there.
func (r *Result) Confidence(lead int, t float64) (confidence float64, rebuilt bool) {
	at := int64(r.Index(t))
	for _, s := range r.Stretches {
		if s.Lead == lead && s.Start <= at && at < s.End {
			return s.Confidence, true
		}
	}
	return 0, false
}

// Compare returns the correlation of a part of a lead with the truth, and its
// RMS error as a share of the truth. Each loses its linear trend first.
func (r *Record) Compare(truth *Record, lead int, fromS, toS float64) (correlation, residue float64) {
	made, want := detrend(r.ECG[lead][r.Index(fromS):r.Index(toS)]), detrend(truth.ECG[lead][r.Index(fromS):r.Index(toS)])
	return stat.Correlation(made, want, nil), floats.Distance(made, want, 2) / floats.Norm(want, 2)
}

func detrend(x []float64) []float64 {
	out := floats.Span(make([]float64, len(x)), 0, 1)
	level, slope := stat.LinearRegression(out, x, nil, false)
	for i, t := range out {
		out[i] = x[i] - level - slope*t
	}
	return out
}
