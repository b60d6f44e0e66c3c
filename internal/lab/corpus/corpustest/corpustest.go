// Package corpustest makes recordings in memory, so plain that a test can work
// out by hand what should become of them.
package corpustest

import (
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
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
	shape := ecgtest.Shape{{SigmaS: 0.01, MV: 1}, {AtS: 0.25, SigmaS: 0.04, MV: 0.2}}
	trace := ecgtest.Flat(durationS, RateHz)
	for _, b := range beats {
		trace.Draw(shape, []float64{b.T})
	}
	return trace.ECG
}

// Recording returns a recording of ecg, with a reference channel unless ref is nil.
func Recording(name string, ecg, ref []float64, beats []corpus.Beat) *corpus.Recording {
	info := sensors.Info{RateHz: RateHz, Samples: int64(len(ecg)), ECG: []sensors.Signal{{Name: "ECG", Unit: "mV"}}}
	if ref != nil {
		info.Ref = &sensors.Signal{Name: "REF", Unit: "mV"}
	}
	return &corpus.Recording{Name: name, Person: name, Beats: beats, Open: func() (corpus.Source, error) {
		return ecgtest.NewSource(info, &sensors.Chunk{ECG: [][]float64{ecg}, Ref: ref}, RateHz), nil
	}}
}
