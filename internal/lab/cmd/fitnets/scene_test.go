package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
)

func drawnPerson() lead {
	const seconds, rateHz = 200, 250
	times := ecgtest.Steady(seconds, 70)
	l := lead{Recording: new(corpus.Recording), ecg: ecgtest.Clean(seconds, rateHz, times).ECG, rateHz: rateHz}
	for _, at := range times {
		l.Beats = append(l.Beats, corpus.Beat{T: at, Symbol: 'N'})
	}
	return l
}

// A net learns whatever the labels say, so they must follow each change of the signal.
func TestLabelsStayOnTheirRWaves(t *testing.T) {
	l := drawnPerson()
	for seed := range uint64(4) {
		s := &scene{rng: rand.New(rand.NewPCG(seed, 0))}
		s.excerptAt(&l, 33.3)
		s.stretch(1.25)
		s.arrest(50, 10)
		var peaks []float64
		for i := 1; i < len(s.ecg)-1; i++ {
			if s.ecg[i] > 0.8 && s.ecg[i] > s.ecg[i-1] && s.ecg[i] >= s.ecg[i+1] {
				peaks = append(peaks, float64(i)/s.rateHz)
			}
		}
		if !slices.EqualFunc(s.beats, peaks, func(b corpus.Beat, at float64) bool { return math.Abs(b.T-at) < 0.01 }) {
			t.Errorf("seed %d: the %d labels are not at the %d R waves", seed, len(s.beats), len(peaks))
		}
		if len(s.beats) == 0 || slices.ContainsFunc(s.beats, func(b corpus.Beat) bool { return b.T > 50 && b.T < 60 }) {
			t.Errorf("seed %d: beats %v, want them only outside the arrest", seed, s.beats)
		}
	}
}

func TestAFoldSharesNoPersonAndNoNoiseWithTheRest(t *testing.T) {
	noise := corpus.Noise{Samples: []float64{0, 1, 2, 3, 4, 5}}
	m := material{Noises: tool.Noises{Motion: noise, Muscle: noise, Baseline: noise}}
	for _, person := range []int{0, 0, 1, 1, 2, 3, 4} {
		m.long = append(m.long, lead{person: person})
	}
	people := func(m material) (all []int) {
		for _, l := range m.long {
			all = append(all, l.person)
		}
		return all
	}
	rest, out := m.split(1, 3)
	if !slices.Equal(people(rest), []int{0, 0, 2, 3}) || !slices.Equal(people(out), []int{1, 1, 4}) {
		t.Errorf("people %v are fitted on, and %v left out", people(rest), people(out))
	}
	if !slices.Equal(rest.Muscle.Samples, []float64{0, 1, 4, 5}) || !slices.Equal(out.Muscle.Samples, []float64{2, 3}) {
		t.Errorf("noise %v is fitted on, and %v left out", rest.Muscle.Samples, out.Muscle.Samples)
	}
}
