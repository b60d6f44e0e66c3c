package main

import (
	"math"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/corpus"
)

// beatsOffBy returns 30 beats, whose points all lie offS(i) from their true places.
func beatsOffBy(offS func(i int) float64) (beats []marked) {
	for i := range 30 {
		b := marked{t: float64(i)}
		for k := range b.at {
			b.at[k] = b.t + 0.1*float64(k) + offS(i)
		}
		beats = append(beats, b)
	}
	return beats
}

func TestMethodsAreScoredOnTheSameBeats(t *testing.T) {
	p := person{quiet: beatsOffBy(func(int) float64 { return 0 })}
	late := beatsOffBy(func(int) float64 { return 0.004 })
	late[0].at[0] += 0.1 // which must not count, since the last method lacks that beat
	scattered := beatsOffBy(func(i int) float64 { return 0.01 * float64(1-2*(i%2)) })
	var tallies [len(methods)][points]tally
	p.compare(&tallies, [...][]marked{late, scattered, p.quiet[2:], p.quiet})
	for m, want := range []struct{ errorMS, scatterMS float64 }{{4, 0}, {10, 10 * math.Sqrt(28.0/27)}, {0, 0}} {
		got := tallies[m][0]
		if math.Abs(got.errorMS[0]-want.errorMS) > 1e-6 || math.Abs(got.scatterMS[0]-want.scatterMS) > 1e-6 {
			t.Errorf("method %d: %+v, want %+v", m, got, want)
		}
	}
}

func TestALostBeatIsNoLostPWave(t *testing.T) {
	exact := func(int) float64 { return 0 }
	found := beatsOffBy(exact)[5:]
	found[0].at[0] = math.NaN()
	var got corpus.Counts
	person{quiet: beatsOffBy(exact)}.countP(&got, found)
	if want := (corpus.Counts{TP: 24, FN: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
