package pipeline_test

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/recording"
	"github.com/seatecg/seatecg/internal/rig/passenger"
	"github.com/seatecg/seatecg/internal/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

func TestSimulatedEmergencies(t *testing.T) {
	for scenario, withinS := range map[passenger.Scenario]float64{
		passenger.Asystole: 10, passenger.Fibrillation: 10, passenger.Bradycardia: 15, passenger.Tachycardia: 15, passenger.Irregular: 120,
		passenger.Restless: 0, passenger.Bag: 0,
	} {
		for seed := range uint64(4) {
			w := watchSource(t, passenger.New(passenger.Options{Seed: seed, Duration: 3 * time.Minute, RateHz: 250, Scenario: scenario}))
			want, onsetS := "+"+string(scenario), passenger.DefaultOnset.Seconds()
			if withinS == 0 {
				want = ""
			}
			if w.story() != want || want != "" && (w.alerts[0].T < onsetS || w.alerts[0].T > onsetS+withinS) {
				t.Errorf("%s, seed %d: got %q, want %q within %g s of the onset", scenario, seed, w.story(), want, withinS)
			}
		}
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

func watchRecord(t *testing.T, name string) *watched {
	t.Helper()
	rec, err := recording.Open(testenv.Recording(t, name+".hea"), recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rec.Close() }()
	return watchSource(t, rec)
}

func TestEC13TachycardiasAlertWithinTenSeconds(t *testing.T) {
	for _, name := range []string{"4a", "4a_d", "4a_h", "4b", "4b_d", "4b_h"} {
		w := watchRecord(t, "aami-ec13/aami"+name)
		if len(w.alerts) == 0 || w.alerts[0].T < 30 || w.alerts[0].T > 40 || w.alerts[0].Kind != pipeline.AlertTachycardia && w.alerts[0].Kind != pipeline.AlertFibrillation {
			t.Errorf("%s: got %q", name, w.story())
		}
	}
}

func TestBedsideAlarms(t *testing.T) {
	text, err := os.ReadFile(testenv.Recording(t, "icu-alarms/labels.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	all, raised := map[string]int{}, map[string]int{}
	for _, row := range rows[1:] {
		kind, groups := row[1], []string{"false"}
		if row[2] == "1" {
			groups = []string{"true"}
			if kind == "asystole" || kind == "fibrillation" {
				groups = append(groups, "true and urgent")
			}
		}
		story := strings.Fields(watchRecord(t, filepath.Join("icu-alarms", row[0])).story())
		for _, group := range groups {
			if all[group]++; slices.Contains(story, "+"+kind) || kind == "tachycardia" && slices.Contains(story, "+fibrillation") {
				raised[group]++
			}
		}
	}
	for group, bounds := range map[string][2]float64{"true": {0.8, 1}, "true and urgent": {0.7, 1}, "false": {0, 0.07}} {
		t.Logf("%s alarms: %d of %d raised", group, raised[group], all[group])
		if share := float64(raised[group]) / float64(all[group]); !(share >= bounds[0] && share <= bounds[1]) {
			t.Errorf("want a share from %g to %g", bounds[0], bounds[1])
		}
	}
}
