package pipeline_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

// A spell is a steady rhythm of one shape. A rate of 0 has no beat.
type spell struct {
	seconds, bpm float64
	shape        ecgtest.Shape
}

func sinus(seconds, bpm float64) spell { return spell{seconds, bpm, ecgtest.Sinus} }
func wide(seconds, bpm float64) spell  { return spell{seconds, bpm, ecgtest.Ventricular} }

// after30S returns 30 s of an ordinary heartbeat, which ends with a beat, and then the spells.
func after30S(spells ...spell) *ecgtest.Trace {
	endS := 30.0
	for _, s := range spells {
		endS += s.seconds
	}
	trace, t := ecgtest.Clean(endS+0.5, 250, ecgtest.Steady(30, 60)), 29.5
	for _, s := range spells {
		untilS := t + s.seconds
		for s.bpm > 0 && t+60/s.bpm < untilS+1e-6 {
			t += 60 / s.bpm
			trace.Draw(s.shape, []float64{t})
		}
		if s.bpm == 0 {
			t = untilS - 1
		}
	}
	return trace
}

// Each limit of docs/alerts.md has a case on either side of it.
func TestAlertLimits(t *testing.T) {
	hidden := func(breathless func(t float64) bool) *ecgtest.Trace {
		return after30S(sinus(120, 0)).Press(fidgeting(29, func(t float64) float64 {
			if breathless(t) {
				return 30
			}
			return breathingUntil(200)(t)
		}))
	}
	apnoea := func(seconds float64) *ecgtest.Trace {
		return hidden(func(t float64) bool { return t > 60 && t < 60+seconds })
	}
	jolted := func(seconds float64) *ecgtest.Trace {
		return after30S(sinus(12, 0), wide(30, 90)).Press(func(t float64) float64 {
			if t > 41 && t < 41+seconds {
				return 30 + 8*math.Sin(2*math.Pi*1.5*t)
			}
			return breathingUntil(200)(t)
		})
	}
	waves := func(seconds, thenS float64) *ecgtest.Trace {
		return fluttering(30, 29.8+seconds, after30S(sinus(seconds+1, 0), sinus(thenS, 60)))
	}
	for _, c := range []struct {
		name  string
		trace *ecgtest.Trace
		story string
	}{
		{"a pause of 3.8 s", after30S(sinus(3.8, 0), sinus(4, 60)), "+bradycardia"},
		{"a pause of 4.2 s", after30S(sinus(4.2, 0), sinus(4, 60)), "+asystole +bradycardia"},
		{"8 s of beats after asystole", after30S(sinus(12, 0), sinus(8, 60)), "+asystole"},
		{"12 s of beats after asystole", after30S(sinus(12, 0), sinus(12, 60)), "+asystole -asystole"},
		{"beats after asystole, with jolts until 3 s before the end", jolted(27), "+asystole"},
		{"beats after asystole, with jolts until 12 s before the end", jolted(18), "+asystole -asystole"},

		{"waves for 3 s", waves(3, 20), ""},
		{"waves for 8 s, and 8 s of beats", waves(8, 8), "+fibrillation"},
		{"waves for 8 s, and 15 s of beats", waves(8, 15), "+fibrillation -fibrillation"},
		{"waves, and then noise", after30S(sinus(60, 0)).Noise(45, 90, 0.3).Map(30, 45, flutter), "+fibrillation"},

		{"wide beats for 3 s", after30S(wide(3, 180), sinus(20, 60)), ""},
		{"wide beats for 12 s", after30S(wide(12, 180), sinus(5, 60)), "+tachycardia +ventricular_tachycardia"},
		{"wide beats that end", after30S(wide(12, 180), sinus(40, 60)), "+tachycardia +ventricular_tachycardia -ventricular_tachycardia -tachycardia"},
		{"wide beats, then narrow at 155 a minute", after30S(wide(12, 180), sinus(30, 155)), "+tachycardia +ventricular_tachycardia"},
		{"wide beats, then narrow at 135 a minute", after30S(wide(12, 180), sinus(30, 135)), "+tachycardia +ventricular_tachycardia -ventricular_tachycardia"},
		{"wide beats at 90 a minute", after30S(wide(30, 90)), ""},
		{"wide beats at 235 a minute", after30S(wide(20, 235)), "+tachycardia +ventricular_tachycardia"},
		{"wide beats at 270 a minute", after30S(wide(20, 270)), "+fibrillation"},
		{"wide beats that decay", after30S(wide(15, 180), sinus(20, 0)).Map(44.8, 70, flutter), "+tachycardia +ventricular_tachycardia +fibrillation"},
		{"narrow beats at 180 a minute", after30S(sinus(30, 180)), "+tachycardia"},

		{"no ECG, and no breath for 12 s", apnoea(12), ""},
		{"no ECG, no breath for 28 s, and then a minute of breathing", apnoea(28), "+collapse -collapse"},
		{"no ECG, no breath for 60 s, and then 30 s of breathing", apnoea(60), "+collapse"},
		{"no breath, and no ECG for 8 s", after30S(sinus(40, 60), sinus(8, 0), sinus(9, 60)).Press(fidgeting(69, breathingUntil(32))), ""},
		{"no breath, and no ECG for 13 s", after30S(sinus(40, 60), sinus(13, 0), sinus(15, 60)).Map(69.7, 82, louderHum).Press(breathingUntil(32)), "+collapse -collapse"},

		{"41 a minute", after30S(sinus(30, 41)), ""},
		{"39 a minute", after30S(sinus(30, 39)), "+bradycardia"},
		{"slow, then 44 a minute", after30S(sinus(20, 35), sinus(40, 44)), "+bradycardia"},
		{"slow, then 46 a minute", after30S(sinus(20, 35), sinus(40, 46)), "+bradycardia -bradycardia"},
		{"slow, then well for 19 s", after30S(sinus(20, 35), sinus(19, 60)), "+bradycardia"},
		{"slow, then well for 24 s", after30S(sinus(20, 35), sinus(24, 60)), "+bradycardia -bradycardia"},

		{"138 a minute", after30S(sinus(30, 138)), ""},
		{"142 a minute", after30S(sinus(30, 142)), "+tachycardia"},
		{"12 beats at 150 a minute", after30S(sinus(4.8, 150), sinus(5, 60)), ""},
		{"17 beats at 150 a minute", after30S(sinus(6.8, 150), sinus(5, 60)), "+tachycardia"},
		{"fast, then 132 a minute", after30S(sinus(20, 160), sinus(40, 132)), "+tachycardia"},
		{"fast, then 128 a minute", after30S(sinus(20, 160), sinus(40, 128)), "+tachycardia -tachycardia"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			w := watchTrace(t, c.trace, pipeline.Limits{})
			// The two come within a second, in either order.
			got := strings.Replace(w.story(), "+ventricular_tachycardia +tachycardia", "+tachycardia +ventricular_tachycardia", 1)
			if got != c.story {
				t.Errorf("alerts %q, want %q", got, c.story)
			}
		})
	}
}

func louderHum(t, v float64) float64 { return v + 0.1*math.Sin(2*math.Pi*50*t) }

func TestIrregularNeedsALackOfPattern(t *testing.T) {
	scattered := func(share float64) func(*rand.Rand, float64) float64 {
		return func(rng *rand.Rand, _ float64) float64 { return 0.8 * (1 + share*(2*rng.Float64()-1)) }
	}
	noP := ecgtest.Sinus[1:]
	for name, c := range map[string]struct {
		rrS   func(rng *rand.Rand, t float64) float64
		shape ecgtest.Shape
		story string
	}{
		// Two uniform draws within ±x differ by a median of 0.59 x.
		"at random, by 14 %":                 {scattered(0.24), noP, "+irregular -irregular"},
		"at random, by 1 %":                  {scattered(0.017), noP, ""},
		"at random, but each after a P wave": {scattered(0.24), ecgtest.Sinus, ""},
		"bigeminy":                           {func(_ *rand.Rand, t float64) float64 { return 0.6 + 0.45*float64(int(math.Mod(t, 1.65)/0.9)) }, noP, ""},
		"deep breathing":                     {func(_ *rand.Rand, t float64) float64 { return 0.9 + 0.15*math.Sin(2*math.Pi*t/4) }, noP, ""},
		"deep, uneven breathing": {func(rng *rand.Rand, t float64) float64 {
			return 0.95 + (0.2+0.04*rng.NormFloat64())*math.Sin(2*math.Pi*t/5+1.5*math.Sin(0.3*t)) + 0.03*rng.NormFloat64()
		}, noP, ""},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		var beats []float64
		for at := 0.5; at < 399; {
			beats = append(beats, at)
			if at < 250 {
				at += c.rrS(rng, at)
			} else {
				at += 0.8
			}
		}
		if got := watchTrace(t, ecgtest.Clean(400, 250, nil).Draw(c.shape, beats), pipeline.Limits{}).story(); got != c.story {
			t.Errorf("%s: alerts %q, want %q", name, got, c.story)
		}
	}
}

func TestLimitsAreSettings(t *testing.T) {
	for story, c := range map[string]struct {
		trace  *ecgtest.Trace
		limits pipeline.Limits
	}{
		"+bradycardia": {paced(46, 90), pipeline.Limits{BradycardiaBPM: 50}},
		"+tachycardia": {paced(110, 90), pipeline.Limits{TachycardiaBPM: 100}},
		"":             {paced(0, 35), pipeline.Limits{AsystoleS: 7, BradycardiaBPM: 20}},
	} {
		if got := watchTrace(t, c.trace, c.limits).story(); got != story {
			t.Errorf("%+v: alerts %q, want %q", c.limits, got, story)
		}
	}
	for _, l := range []pipeline.Limits{{AsystoleS: 1}, {AsystoleS: math.NaN()}, {BradycardiaBPM: 150}, {BradycardiaBPM: -1}} {
		if _, err := pipeline.New(arrested().Info(), pipeline.Options{Limits: l}, nil); !strings.Contains(fmt.Sprint(err), "limit") {
			t.Errorf("%+v: got the error %v", l, err)
		}
	}
}
