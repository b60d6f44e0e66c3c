// Package corpustest makes recordings in memory, so plain that a test can work
// out by hand what should become of them.
package corpustest

import (
	"context"
	"io"
	"math"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/sensors"
)

// RateHz is the rate of every signal here.
const RateHz = 250

// Beats returns normal beats at the given times.
func Beats(times ...float64) (beats []corpus.Beat) {
	for _, t := range times {
		beats = append(beats, corpus.Beat{T: t, Symbol: 'N'})
	}
	return beats
}

// Steady returns n normal beats, at 0.4 s, 1.2 s and so on: one in the middle
// of each step of the pipeline.
func Steady(n int) (beats []corpus.Beat) {
	for i := range n {
		beats = append(beats, Beats(0.4+0.8*float64(i))...)
	}
	return beats
}

// ECG draws each beat as an R wave of 1 mV and a low T wave.
func ECG(beats []corpus.Beat, durationS float64) []float64 {
	bell := func(t, widthS float64) float64 { return math.Exp(-t * t / (2 * widthS * widthS)) }
	ecg := make([]float64, int(math.Round(durationS*RateHz)))
	for _, b := range beats {
		for i := max(0, int((b.T-0.1)*RateHz)); i < min(len(ecg), int((b.T+0.5)*RateHz)); i++ {
			t := float64(i)/RateHz - b.T
			ecg[i] += bell(t, 0.01) + 0.2*bell(t-0.25, 0.04)
		}
	}
	return ecg
}

// Recording returns a recording of ecg, with a reference channel unless ref is nil.
func Recording(name string, ecg, ref []float64, beats []corpus.Beat) *corpus.Recording {
	return &corpus.Recording{Name: name, Person: name, Beats: beats, Open: func() (corpus.Source, error) {
		return &source{ecg: ecg, ref: ref}, nil
	}}
}

type source struct {
	ecg, ref []float64
	next     int
}

func (s *source) Info() sensors.Info {
	info := sensors.Info{RateHz: RateHz, Samples: int64(len(s.ecg)), ECG: []sensors.Signal{{Name: "ECG", Unit: "mV"}}}
	if s.ref != nil {
		info.Ref = &sensors.Signal{Name: "REF", Unit: "mV"}
	}
	return info
}

func (s *source) Read(_ context.Context, c *sensors.Chunk) error {
	if s.next == len(s.ecg) {
		return io.EOF
	}
	c.Resize(s.Info(), min(RateHz, len(s.ecg)-s.next))
	c.Start = int64(s.next)
	if s.ref != nil {
		copy(c.Ref, s.ref[s.next:])
	}
	s.next += copy(c.ECG[0], s.ecg[s.next:])
	return nil
}

func (*source) Close() error { return nil }
