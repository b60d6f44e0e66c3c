package pipeline_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
)

// play returns the alerts of a scenario, and its fate.
func play(tb testing.TB, scenario passenger.Scenario, seed uint64) (*watched, passenger.Fate) {
	tb.Helper()
	opts := passenger.Options{Seed: seed, Duration: 4 * time.Minute, RateHz: 250, Scenario: scenario}
	return watchSource(tb, passenger.New(opts)), opts.Fate()
}

// told reports whether the crew would hear the right thing of a scenario, in time.
// An arrest is told within 30 s of the last breath, and stays told.
func told(scenario passenger.Scenario, w *watched, fate passenger.Fate) bool {
	story := strings.Fields(w.story())
	switch {
	case !scenario.Emergency():
		return len(story) == 0
	case len(story) == 0 || w.alerts[0].T < fate.RhythmS:
		return false
	case scenario.Arrest():
		grave := w.alerts[0].Priority == pipeline.PriorityUrgent || w.alerts[0].Kind == pipeline.AlertCollapse
		return grave && w.alerts[0].T < fate.BreathStopsS+30 && !strings.Contains(w.story(), "-")
	case scenario == passenger.Irregular:
		return w.story() == "+irregular" && w.alerts[0].T < fate.RhythmS+120
	case scenario == passenger.VentricularTachycardia:
		slices.Sort(story)
		return slices.Equal(story, []string{"+tachycardia", "+ventricular_tachycardia"}) && w.alerts[1].T < fate.RhythmS+10
	}
	return w.story() == "+"+string(scenario) && w.alerts[0].T < fate.RhythmS+15
}

func TestScenarios(t *testing.T) {
	const people = 6
	for _, scenario := range passenger.Scenarios {
		t.Run(string(scenario), func(t *testing.T) {
			t.Parallel()
			wrong, mostWrong := 0, 1
			if scenario == passenger.Bag {
				mostWrong = 2 // one that hums as the back did is taken for a collapse
			}
			for seed := range uint64(people) {
				w, fate := play(t, scenario, 100+seed)
				if !told(scenario, w, fate) {
					wrong++
					t.Logf("seed %d: %q, for %+v", 100+seed, w.story(), fate)
				}
				urgent := slices.ContainsFunc(w.alerts, func(a pipeline.Alert) bool { return a.Priority == pipeline.PriorityUrgent })
				if urgent && !scenario.Emergency() {
					t.Errorf("seed %d: %q", 100+seed, w.story())
				}
			}
			if wrong > mostWrong {
				t.Errorf("%d of %d people are told wrongly", wrong, people)
			}
		})
	}
}

// BenchmarkScenarios gives the share of people for whom each scenario is told rightly.
func BenchmarkScenarios(b *testing.B) {
	for _, scenario := range passenger.Scenarios {
		b.Run(string(scenario), func(b *testing.B) {
			right, seed := 0.0, uint64(20_000)
			for b.Loop() {
				if w, fate := play(b, scenario, seed); told(scenario, w, fate) {
					right++
				} else {
					b.Logf("seed %d: %q", seed, w.story())
				}
				seed++
			}
			b.ReportMetric(100*right/float64(b.N), "%-right")
		})
	}
}

// BenchmarkHealthyHour counts the alerts of simulated passengers who are well.
// Each fourth is restless.
func BenchmarkHealthyHour(b *testing.B) {
	raised, seed := map[pipeline.Priority]float64{}, uint64(10_000)
	for b.Loop() {
		opts := passenger.Options{Seed: seed, Duration: time.Hour, RateHz: 250}
		if seed%4 == 0 {
			opts.Scenario = passenger.Restless
		}
		for _, a := range watchSource(b, passenger.New(opts)).alerts {
			if a.State == pipeline.AlertRaised {
				raised[a.Priority]++
				b.Logf("seed %d: %s at %g s", seed, a.Kind, a.T)
			}
		}
		seed++
	}
	for _, p := range []pipeline.Priority{pipeline.PriorityUrgent, pipeline.PriorityWarning, pipeline.PriorityAdvisory} {
		b.ReportMetric(raised[p], string(p)+"-alerts")
	}
}
