package qrs_test

import (
	"math"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

const (
	rateHz   = 250
	frameLen = rateHz * condition.FrameLen / condition.RateHz
)

// detect returns the beats of a trace, and the longest that one took to be decided.
func detect(trace *ecgtest.Trace) (beats []qrs.Mark, lagS float64) {
	c, d := condition.New(trace.Info().ECG[0], rateHz), qrs.New()
	for end := frameLen; end <= len(trace.ECG); end += frameLen {
		f := c.Push(trace.ECG[end-frameLen : end])
		if f == nil {
			continue
		}
		for _, m := range d.Push(f) {
			if m.Beat {
				beats, lagS = append(beats, m), max(lagS, float64(end)/rateHz-m.T)
			}
		}
	}
	return beats, lagS
}

func TestPlacesBeatsBetweenSamplesWithinTwoSeconds(t *testing.T) {
	for _, bpm := range []float64{35, 71, 187} {
		want := ecgtest.Swinging(40, bpm, 0.01, 0.25)
		got, lagS := detect(ecgtest.Clean(43, rateHz, want))
		if len(got) != len(want) {
			t.Fatalf("%g a minute: %d beats, want %d", bpm, len(got), len(want))
		}
		for i := 4; i < len(want); i++ {
			if errS := (got[i].T - got[i-1].T) - (want[i] - want[i-1]); math.Abs(errS) > 0.001 {
				t.Errorf("%g a minute: interval %d is off by %.1f ms", bpm, i, 1000*errS)
			}
		}
		if lagS > 2.05 {
			t.Errorf("%g a minute: a beat was decided %.2f s late", bpm, lagS)
		}
	}
}

func TestIsBackWithinTwoSecondsOfADisturbance(t *testing.T) {
	want := ecgtest.Steady(40, 72)
	got, _ := detect(ecgtest.Clean(43, rateHz, want).Noise(15, 25, 10))
	want = slices.DeleteFunc(want, func(t float64) bool { return t < 27 })
	got = slices.DeleteFunc(got, func(m qrs.Mark) bool { return m.T < 27 })
	if !slices.EqualFunc(got, want, func(m qrs.Mark, t float64) bool { return math.Abs(m.T-t) < 0.01 }) {
		t.Errorf("found %d beats after the noise, want the %d at %v", len(got), len(want), want)
	}
}
