package pipeline_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// watched holds the events of the rhythm watch.
type watched struct {
	alerts    []pipeline.Alert
	states    []pipeline.Watch
	breathing []pipeline.Breathing
	durationS float64
}

func (w *watched) add(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Alert:
		w.alerts = append(w.alerts, e)
	case pipeline.Watch:
		w.states = append(w.states, e)
	case pipeline.Summary:
		w.durationS = e.DurationS
	case pipeline.Breathing:
		w.breathing = append(w.breathing, e)
	}
}

// story lists the alerts, as in "+asystole -asystole".
func (w *watched) story() string {
	var words []string
	for _, a := range w.alerts {
		words = append(words, map[pipeline.AlertState]string{pipeline.AlertRaised: "+", pipeline.AlertCleared: "-"}[a.State]+string(a.Kind))
	}
	return strings.Join(words, " ")
}

func (w *watched) stateAt(t float64) pipeline.WatchState {
	state := pipeline.WatchSearching
	for _, s := range w.states {
		if s.T <= t {
			state = s.State
		}
	}
	return state
}

func watchSource(tb testing.TB, src sensors.Source) *watched {
	tb.Helper()
	var w watched
	if err := pipeline.Run(tb.Context(), src, pipeline.Options{}, w.add); err != nil {
		tb.Fatal(err)
	}
	return &w
}

func watchTrace(t *testing.T, trace *ecgtest.Trace, limits pipeline.Limits) *watched {
	t.Helper()
	var w watched
	p, err := pipeline.New(trace.Info(), pipeline.Options{Limits: limits}, w.add)
	if err == nil {
		err = p.Push(trace.Whole())
	}
	if err != nil {
		t.Fatal(err)
	}
	p.Close()
	return &w
}

// paced returns 90 s of ECG at 70 a minute, and at bpm from 30 s until endS.
func paced(bpm, endS float64) *ecgtest.Trace {
	var beats []float64
	for t := 0.5; t < 89; {
		beats = append(beats, t)
		if t += 60.0 / 70; t > 30 && t < endS {
			t = min(t+60/bpm-60.0/70, endS)
		}
	}
	return ecgtest.Clean(90, 250, beats)
}

func arrested() *ecgtest.Trace { return paced(0, 90) }

func fluttering(fromS, toS float64, trace *ecgtest.Trace) *ecgtest.Trace {
	return trace.Map(fromS, toS, flutter)
}

func flutter(t, v float64) float64 {
	return v + 0.5*(1+0.3*math.Sin(2*t))*math.Sin(2*math.Pi*5*t+2*math.Sin(3*t))
}

// seatedBut gives 30 N, and during(t) between two times.
func seatedBut(fromS, toS float64, during func(t float64) float64) func(float64) float64 {
	return func(t float64) float64 {
		if t >= fromS && t < toS {
			return during(t)
		}
		return 30
	}
}

func away(float64) float64 { return 0 }

func TestWatch(t *testing.T) {
	swaying := func() *ecgtest.Trace {
		trace := arrested().Press(seated)
		for k, force := range trace.Force {
			for i := trace.Index(29); i < len(force); i++ {
				force[i] *= 1 + 0.3*math.Sin(float64(i)/(20+5*float64(k)))
			}
		}
		return trace
	}
	dropping := arrested().Press(seated)
	for s := 20.0; s < 90; s++ {
		dropping.Set(s, s+0.008, sensors.Lost())
	}
	for _, c := range []struct {
		name  string
		trace *ecgtest.Trace
		story string
		// byS bounds the time of the first alert, and state is that at 55 s.
		byS   float64
		state pipeline.WatchState
	}{
		{"healthy", paced(70, 90), "", 0, pipeline.WatchWatching},
		{"asystole", arrested(), "+asystole", 37, pipeline.WatchWatching},
		{"asystole in a seat", arrested().Press(seated), "+asystole", 37, pipeline.WatchWatching},
		{"asystole in hum", arrested().Tone(50, 0.5), "+asystole", 37, pipeline.WatchWatching},
		{"asystole on a wandering baseline", arrested().Tone(0.25, 0.5), "+asystole", 40, pipeline.WatchWatching},
		{"asystole with samples dropped", dropping, "+asystole", 37, pipeline.WatchWatching},
		{"P waves alone", arrested().Draw(ecgtest.Sinus[:1], ecgtest.Steady(90, 70)[35:]), "+asystole", 37, pipeline.WatchWatching},
		{"asystole that ends", paced(0, 45), "+asystole -asystole", 37, pipeline.WatchWatching},
		{"asystole, then sliding off", arrested().Press(seatedBut(40, 90, away)), "+asystole", 37, pipeline.WatchNoContact},
		{"fibrillation", fluttering(30, 90, arrested()), "+fibrillation", 40, pipeline.WatchWatching},
		{"fibrillation that ends", fluttering(30, 50, paced(0, 50)), "+fibrillation -fibrillation", 40, pipeline.WatchWatching},
		{"fibrillation, then sliding off", fluttering(30, 42, arrested()).Press(seatedBut(42, 90, away)), "+fibrillation", 40, pipeline.WatchNoContact},
		{"bradycardia", paced(34, 50), "+bradycardia -bradycardia", 41, pipeline.WatchWatching},
		{"tachycardia", paced(165, 50), "+tachycardia -tachycardia", 40, pipeline.WatchWatching},

		{"leaning forward", arrested().Press(seatedBut(30, 90, away)), "", 0, pipeline.WatchNoContact},
		{"a bag", ecgtest.Clean(90, 250, nil).Press(seated), "", 0, pipeline.WatchSearching},
		{"a bag in the person's place", arrested().Press(seatedBut(30, 50, away)), "", 0, pipeline.WatchSearching},
		{"a light bag, put there quickly", arrested().Press(seatedBut(30, 90, func(t float64) float64 { return min(8, max(0, 100*(t-35))) })), "", 0, pipeline.WatchSearching},
		{"a vibrating bag", fluttering(0, 90, ecgtest.Clean(90, 250, nil)).Press(seated), "", 0, pipeline.WatchSearching},
		{"fidgeting", swaying(), "", 0, pipeline.WatchMoving},
		{"turbulence", fluttering(30, 90, arrested()).Press(seatedBut(30, 90, func(t float64) float64 { return 30 + 6*math.Sin(25*t) })), "", 0, pipeline.WatchTurbulence},
		{"a stuck converter", arrested().Set(30, 90, 0.01).Press(seated), "", 0, pipeline.WatchSensorFault},
		{"lost samples", arrested().Set(30, 90, sensors.Lost()), "", 0, pipeline.WatchSensorFault},
		{"a rail", arrested().Map(30, 90, func(_, v float64) float64 { return 8 + v/10 }).Press(seated), "", 0, pipeline.WatchSaturated},
		{"noise", paced(70, 90).Noise(30, 90, 3), "", 0, pipeline.WatchNoisy},
		{"an amplifier that recovers", paced(0, 36).Map(30, 90, func(t, v float64) float64 { return v + 3*math.Exp((30-t)/2) }), "", 0, pipeline.WatchWatching},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := watchTrace(t, c.trace, pipeline.Limits{})
			if got := w.story(); got != c.story {
				t.Fatalf("alerts %q, want %q", got, c.story)
			}
			if c.story != "" && (w.alerts[0].T < 33 || w.alerts[0].T > c.byS) {
				t.Errorf("raised at %g s, want from 33 to %g s", w.alerts[0].T, c.byS)
			}
			if got := w.stateAt(55); got != c.state {
				t.Errorf("the state is %s, want %s: %v", got, c.state, w.states)
			}
		})
	}
}

func TestAlertUsesOnlyPastSamples(t *testing.T) {
	for _, trace := range []*ecgtest.Trace{arrested(), fluttering(30, 90, arrested()), paced(165, 90)} {
		want := watchTrace(t, trace, pipeline.Limits{}).alerts[0]
		got := watchTrace(t, trace.Noise(want.T, 90, 5), pipeline.Limits{}).alerts[0]
		if got.T != want.T || got.Kind != want.Kind || !slices.Equal(got.Strip.Samples, want.Strip.Samples) {
			t.Errorf("noise after %s at %g s made it %s at %g s, or changed its strip", want.Kind, want.T, got.Kind, got.T)
		}
	}
}

func TestAlertCarriesItsStrip(t *testing.T) {
	a := watchTrace(t, ecgtest.Clean(60, 250, ecgtest.Steady(30, 60)), pipeline.Limits{}).alerts[0]
	s := a.Strip
	if a.Priority != pipeline.PriorityUrgent || !strings.HasPrefix(a.Evidence, "No heartbeat for 4 seconds") || s.Unit != "mV" || float64(len(s.Samples)) != 10*s.RateHz {
		t.Fatalf("got %s, %q, and %d samples in %q", a.Priority, a.Evidence, len(s.Samples), s.Unit)
	}
	last := int(math.Round((29.5 - s.Start) * s.RateHz))
	if r, after := s.Samples[last], slices.Max(s.Samples[last+int(s.RateHz):]); r < 0.6 || after > 0.05 {
		t.Errorf("the strip has %g mV at the last R wave, and up to %g mV after it", r, after)
	}
}

func TestPauseAtTheEndOfARecording(t *testing.T) {
	for pauseS, story := range map[float64]string{3.5: "", 4.3: "+asystole"} {
		if got := watchTrace(t, ecgtest.Clean(29.5+pauseS, 250, ecgtest.Steady(30, 60)), pipeline.Limits{}).story(); got != story {
			t.Errorf("after %g s: alerts %q, want %q", pauseS, got, story)
		}
	}
}
