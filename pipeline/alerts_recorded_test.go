package pipeline_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

func watchRecord(t *testing.T, name string) *watched {
	t.Helper()
	return watchFile(t, testenv.Recording(t, name+".hea"), reader.Options{})
}

func watchFile(t *testing.T, path string, opts reader.Options) *watched {
	t.Helper()
	rec, err := reader.Open(path, opts)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rec.Close() }()
	return watchSource(t, rec)
}

func TestEC13TachycardiasAlertWithinTenSeconds(t *testing.T) {
	for _, name := range []string{"4a", "4a_d", "4a_h", "4b", "4b_d", "4b_h"} {
		w := watchRecord(t, "aami-ec13/aami"+name)
		if len(w.alerts) == 0 || w.alerts[0].T < 30 || w.alerts[0].T > 40 || !strings.Contains(w.story(), "+ventricular_tachycardia") && !strings.Contains(w.story(), "+fibrillation") {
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
	for group, bounds := range map[string][2]float64{"true": {0.8, 1}, "true and urgent": {0.7, 1}, "false": {0, 0.045}} {
		t.Logf("%s alarms: %d of %d raised", group, raised[group], all[group])
		if share := float64(raised[group]) / float64(all[group]); !(share >= bounds[0] && share <= bounds[1]) {
			t.Errorf("want a share from %g to %g", bounds[0], bounds[1])
		}
	}
}

func headersOf(t *testing.T, database string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(testenv.Recording(t, database), "*.hea"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no records in %s: %v", database, err)
	}
	return paths
}

func TestNoFalseAlertsInHealthyPeople(t *testing.T) {
	leads := func(names ...string) (each []reader.Options) {
		for _, name := range names {
			each = append(each, reader.Options{Channel: name})
		}
		return each
	}
	for name, c := range map[string]struct {
		database string
		reads    []reader.Options
		// People who have just sat down may well be fast or irregular.
		excused []pipeline.AlertKind
		most    int
	}{
		"capacitive, each lead": {"capacitive", leads("ECG1", "ECG2", "ECG3"), nil, 0},
		"capacitive, all leads": {"capacitive", []reader.Options{{AllLeads: true}}, nil, 0},
		"dry, in a seat":        {"dry-seat", leads("ECG1", "ECG2", "ECG3", "ECG4"), []pipeline.AlertKind{pipeline.AlertTachycardia, pipeline.AlertIrregular}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			raised, watchedS := 0, 0.0
			for _, path := range headersOf(t, c.database) {
				for _, opts := range c.reads {
					w := watchFile(t, path, opts)
					watchedS += w.durationS
					for _, a := range w.alerts {
						if a.State == pipeline.AlertRaised && !slices.Contains(c.excused, a.Kind) {
							raised++
							t.Logf("%s %s: %s at %g s", filepath.Base(path), opts.Channel, a.Kind, a.T)
						}
					}
				}
			}
			t.Logf("%d false alerts in %.1f h", raised, watchedS/3600)
			if raised > c.most {
				t.Errorf("want at most %d", c.most)
			}
		})
	}
}

// urgentAt reports whether an urgent alert stands at time t.
func (w *watched) urgentAt(t float64) bool {
	standing := 0
	for _, a := range w.alerts {
		if a.T <= t && a.Priority == pipeline.PriorityUrgent {
			standing += map[pipeline.AlertState]int{pipeline.AlertRaised: 1, pipeline.AlertCleared: -1}[a.State]
		}
	}
	return standing > 0
}

// The net was fitted on these people, so this is a floor and no measure of accuracy.
func TestRecordedArrestsAreFoundAndStayFound(t *testing.T) {
	for _, c := range []struct {
		database, rhythm   string
		shortestS, withinS float64
		timely, covered    float64
	}{
		{"cudb", "(VF", 15, 10, 0.95, 0.99},
		{"vfdb", "(VT", 30, 30, 0.85, 0.98},
	} {
		t.Run(c.database, func(t *testing.T) {
			t.Parallel()
			var episodes, timely, seconds, covered float64
			for _, path := range headersOf(t, c.database) {
				w := watchFile(t, path, reader.Options{})
				notes, err := wfdb.ReadAnnotations(strings.TrimSuffix(path, "hea")+"atr", 250)
				testenv.Must(t, err)
				notes = slices.DeleteFunc(notes, func(a wfdb.Annotation) bool { return a.Symbol != '+' })
				notes = append(notes, wfdb.Annotation{T: w.durationS})
				for i, next := range notes[1:] {
					startS := notes[i].T
					if strings.Trim(notes[i].Aux, "\x00") != c.rhythm || next.T-startS < c.shortestS {
						continue
					}
					episodes++
					if w.urgentAt(startS + c.withinS) {
						timely++
					}
					for at := math.Ceil(startS + c.shortestS); at < next.T; at++ {
						seconds++
						if w.urgentAt(at) {
							covered++
						}
					}
				}
			}
			t.Logf("%g of %g episodes in time, and %.1f %% of their time covered", timely, episodes, 100*covered/seconds)
			if !(timely >= c.timely*episodes && covered/seconds >= c.covered) {
				t.Errorf("want %g and %g of them", c.timely, c.covered)
			}
		})
	}
}
