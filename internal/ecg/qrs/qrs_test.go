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

func TestNamesEarlyBeatsOfEitherShape(t *testing.T) {
	for name, shape := range map[string]ecgtest.Shape{"atrial": ecgtest.Sinus, "ventricular": ecgtest.Ventricular} {
		const early = 30
		times := ecgtest.Steady(40, 60)
		earlyT := times[early] - 0.35
		beats, _ := detect(ecgtest.Clean(43, rateHz, slices.Delete(slices.Clone(times), early, early+1)).Draw(shape, []float64{earlyT}))
		if len(beats) != len(times) {
			t.Fatalf("%s: %d beats, want %d", name, len(beats), len(times))
		}
		c := qrs.NewClassifier()
		for i := range beats {
			want := qrs.Normal
			if i == early {
				want = qrs.Ectopic
			}
			if got := c.Classify(beats[i:]); i > 5 && got != want {
				t.Errorf("%s: beat %d is of kind %d, want %d", name, i, got, want)
			}
		}
	}
}

func TestNamesNoBeatEctopicOnEvidenceThatNoiseGives(t *testing.T) {
	usual := qrs.Mark{LogOdds: 8, Likeness: 0.97, Familiarity: 0.97, Distance: 0.04}
	recurring := qrs.Mark{LogOdds: 8, Likeness: 0.6, Familiarity: 0.9, Distance: 1}
	strange := qrs.Mark{LogOdds: 4, Likeness: 0.5, Familiarity: 0.5, Distance: 3}
	doubtful := strange
	doubtful.LogOdds = 1
	const plain, murky = 5, 2.5
	for name, c := range map[string]struct {
		odd                      qrs.Mark
		clarity, beforeS, afterS float64
		want                     qrs.Kind
	}{
		"a recurring shape":              {recurring, plain, 1, 1, qrs.Ectopic},
		"a recurring shape in noise":     {recurring, murky, 1, 1, qrs.Unknown},
		"abruptly early":                 {usual, plain, 0.75, 0.75, qrs.Ectopic},
		"abruptly early in noise":        {usual, murky, 0.75, 0.75, qrs.Unknown},
		"early, then a pause, in noise":  {usual, murky, 0.7, 1.3, qrs.Ectopic},
		"strange, then a pause":          {strange, plain, 0.94, 1.06, qrs.Ectopic},
		"strange, with no pause":         {strange, plain, 0.94, 0.94, qrs.Unknown},
		"strange and doubtful, a twitch": {doubtful, plain, 0.94, 1.06, qrs.Unknown},
	} {
		const steady = 60
		beats := append(slices.Repeat([]qrs.Mark{usual}, steady), c.odd, usual)
		for i := range beats {
			beats[i].T, beats[i].Clarity = float64(i), c.clarity
		}
		beats[steady].T = steady - 1 + c.beforeS
		beats[steady+1].T = beats[steady].T + c.afterS
		classifier := qrs.NewClassifier()
		for i := range steady {
			classifier.Classify(beats[i:])
		}
		if got := classifier.Classify(beats[steady:]); got != c.want {
			t.Errorf("%s: got kind %d, want %d", name, got, c.want)
		}
	}
}
