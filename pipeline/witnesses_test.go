package pipeline_test

import (
	"math"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

// breathingUntil gives 30 N that swing 15 times a minute until endS.
func breathingUntil(endS float64) func(float64) float64 {
	return func(t float64) float64 { return 30 * (1 + 0.012*math.Sin(math.Pi/2*min(t, endS))) }
}

// fidgeting shakes a load for 3 s from atS.
func fidgeting(atS float64, load func(float64) float64) func(float64) float64 {
	return func(t float64) float64 {
		if t > atS && t < atS+3 {
			return load(t) * (1 + 0.4*math.Sin(2*math.Pi*t))
		}
		return load(t)
	}
}

// leaning takes a load off the seat between two times.
func leaning(fromS, toS float64, load func(float64) float64) func(float64) float64 {
	return func(t float64) float64 {
		if t > fromS && t < toS {
			return 0
		}
		return load(t)
	}
}

// humming adds mains of 0.02 mV, which is factor times as strong from 30 s on.
func humming(factor float64, trace *ecgtest.Trace) *ecgtest.Trace {
	return trace.Tone(50, 0.02).Map(30, 90, func(t, v float64) float64 { return v + 0.02*(factor-1)*math.Sin(2*math.Pi*50*t) })
}

// shrinking returns beats that shrink to a share of their height from 24 to 30 s, and then stop.
func shrinking(share float64) *ecgtest.Trace {
	trace := ecgtest.Flat(90, 250).Draw(ecgtest.Sinus, ecgtest.Steady(30, 70))
	return trace.Map(24, 90, func(t, v float64) float64 { return v * max(share, 1-(1-share)*(t-24)/4) }).Noise(0, 90, 0.005)
}

func drifting(mv float64, trace *ecgtest.Trace) *ecgtest.Trace {
	return trace.Map(25, 90, func(t, v float64) float64 { return v + mv*min((t-25)/5, 1) })
}

func TestWitnesses(t *testing.T) {
	alive := breathingUntil(90)
	trembling := func(t float64) float64 { return alive(t) * (1 + 0.01*math.Sin(2*math.Pi*5*t+2*math.Sin(3*t))) }
	for _, c := range []struct {
		name  string
		trace *ecgtest.Trace
		story string
		// says is in the evidence of the first alert, or is the state at 55 s if there is none.
		says string
	}{
		{"silence at once, while breathing goes on", arrested().Press(alive), "+asystole", "at once. The back lay still."},
		{"silence, and a slump 4 s later", arrested().Press(fidgeting(33, alive)), "+asystole", "at once"},
		{"silence, and off the seat 4 s later", arrested().Press(leaning(33.2, 90, alive)), "+asystole", "slid off"},
		{"off the seat 2 s after the last beat", arrested().Press(leaning(31.6, 90, alive)), "", "no_contact"},
		{"silence after a movement", arrested().Press(fidgeting(29, alive)), "", "breathing_no_ecg"},
		{"silence with a little more hum", humming(1.6, arrested()).Press(alive), "+asystole", "at once"},
		{"silence with much more hum", humming(2.8, arrested()).Press(alive), "", "breathing_no_ecg"},
		{"silence with the hum gone", humming(0.02, arrested()).Press(alive), "", "breathing_no_ecg"},
		{"silence with more noise", arrested().Noise(30, 90, 0.03).Press(alive), "", "breathing_no_ecg"},
		{"silence after smaller beats", shrinking(0.6).Press(alive), "+asystole", "at once"},
		{"silence after faded beats", shrinking(0.3).Press(alive), "", "breathing_no_ecg"},
		{"silence on a baseline that moved a little", drifting(0.5, arrested()).Press(alive), "+asystole", "at once"},
		{"silence on a baseline that crept away", drifting(2, arrested()).Press(alive), "", "breathing_no_ecg"},
		{"silence after faded beats, with no forces", shrinking(0.3), "", "searching"},
		{"silence after noise", arrested().Noise(24, 30, 0.8).Press(breathingUntil(50)), "+asystole", "hard to read"},
		{"silence after noise, while breathing goes on", arrested().Noise(24, 30, 0.8).Press(alive), "", "breathing_no_ecg"},

		{"waves at once", fluttering(30, 90, arrested()).Press(alive), "+fibrillation", "at once"},
		{"waves through which the beats march", fluttering(30, 90, paced(70, 90)).Press(alive), "", "watching"},
		{"waves that shake the backrest", fluttering(30, 90, arrested()).Press(trembling), "", "breathing_no_ecg"},
		{"waves after a movement, and breathing stops", fluttering(30, 90, arrested()).Press(fidgeting(29, breathingUntil(40))), "+fibrillation", "lost in a movement"},

		{"an ECG lost in a movement, and breathing stops", arrested().Press(fidgeting(29, breathingUntil(50))), "+collapse", "no breath for 24 seconds"},
		{"an arrest out of sight", arrested().Press(leaning(30, 45, breathingUntil(40))), "+collapse", "lost in a movement"},
		{"a bag in the person's place", humming(4, arrested()).Press(leaning(30, 45, breathingUntil(40))), "", "searching"},
		{"no breath, but beats", paced(70, 90).Press(breathingUntil(30)), "", "watching"},
		{"a lost ECG, where breathing never showed", arrested().Press(fidgeting(29, seated)), "", "searching"},
		{"a plain arrest, which needs no second alert", arrested().Press(breathingUntil(40)), "+asystole", "at once"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := watchTrace(t, c.trace, pipeline.Limits{})
			if got := w.story(); got != c.story {
				t.Fatalf("alerts %q, want %q: %v", got, c.story, w.alerts)
			}
			said := string(w.stateAt(55))
			if c.story != "" {
				said = w.alerts[0].Evidence
			}
			if !strings.Contains(said, c.says) {
				t.Errorf("got %q, want %q", said, c.says)
			}
		})
	}
}

func TestBreathingRateIsAnEvent(t *testing.T) {
	w := watchTrace(t, paced(70, 90).Press(breathingUntil(90)), pipeline.Limits{})
	if len(w.breathing) != 3 || w.breathing[2].End < 85 {
		t.Fatalf("got %v, want three that reach the end", w.breathing)
	}
	for _, b := range w.breathing {
		if math.Abs(b.RatePerMin-15) > 0.3 {
			t.Errorf("got %+v, want 15 a minute", b)
		}
	}
}
