package movement_test

import (
	"context"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

// A played trace is a source that gives all of it at once.
type played struct {
	*ecgtest.Trace
	over bool
}

func (p *played) Read(_ context.Context, c *sensors.Chunk) error {
	if p.over {
		return io.EOF
	}
	*c, p.over = *p.Whole(), true
	return nil
}

func readLead(t *testing.T, path string) (ecg []float64) {
	t.Helper()
	rec, err := reader.Open(path, reader.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rec.Close() }()
	for c := new(sensors.Chunk); ; ecg = append(ecg, c.ECG[0]...) {
		if err := rec.Read(t.Context(), c); errors.Is(err, io.EOF) {
			return ecg
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

// classifySession fits a method on the first third of each activity of one
// person and electrode. It classifies the other thirds, shuffled into one record,
// and counts the steps that lie more than 3 s from a joint.
func classifySession(t *testing.T, method, prefix string, table *movement.Confusion) {
	t.Helper()
	trainer, err := movement.NewTrainer(method)
	if err != nil {
		t.Fatal(err)
	}
	type piece struct {
		class string
		ecg   []float64
	}
	var pieces []piece
	for _, class := range table.Classes {
		if found, _ := filepath.Glob(prefix + class + ".hea"); found == nil {
			continue
		}
		ecg := readLead(t, prefix+class+".hea")
		third := len(ecg) / 3
		seen := &played{Trace: &ecgtest.Trace{RateHz: movement.RateHz, ECG: ecg[:third]}}
		if _, err := trainer.Add(t.Context(), seen, []movement.Span{{End: seen.Seconds(), Class: class}}); err != nil {
			t.Fatal(err)
		}
		pieces = append(pieces, piece{class, ecg[third : 2*third]}, piece{class, ecg[2*third:]})
	}
	model, err := trainer.Fit("")
	if err != nil {
		t.Fatal(err)
	}
	joined := &ecgtest.Trace{RateHz: movement.RateHz}
	var truth []movement.Span
	for _, i := range rand.New(rand.NewPCG(1, 0)).Perm(len(pieces)) {
		start := joined.Seconds()
		joined.ECG = append(joined.ECG, pieces[i].ecg...)
		truth = append(truth, movement.Span{Start: start + 3, End: joined.Seconds() - 3, Class: pieces[i].class})
	}
	c := model.NewClassifier(func(start, end float64, class string) {
		for _, s := range truth {
			table.Add(s.Class, class, max(min(end, s.End)-max(start, s.Start), 0))
		}
	})
	if err := movement.Cut(t.Context(), &played{Trace: joined}, func(w *movement.Window) bool { c.Push(w); return true }); err != nil {
		t.Fatal(err)
	}
	c.Close()
}

// Each floor lies just under its figure in docs/accuracy.md, which -v prints.
func TestMovementsOfRealPeople(t *testing.T) {
	sessions, _ := filepath.Glob(filepath.Join(testenv.Recording(t, "ctu-motion"), "*_rest.hea"))
	floors := map[string]float64{"forest": 98.3, "pca": 82, "dwt": 74, "lms": 88}
	for _, method := range slices.Sorted(maps.Keys(floors)) {
		t.Run(method, func(t *testing.T) {
			table := movement.NewConfusion([]string{movement.Rest, "arms", "walk", "run", "squat"})
			for _, path := range sessions {
				rightBefore, totalBefore := table.Right()
				classifySession(t, method, strings.TrimSuffix(path, "rest.hea"), table)
				rightS, totalS := table.Right()
				t.Logf("%s: %.1f %%", filepath.Base(path), 100*(rightS-rightBefore)/(totalS-totalBefore))
			}
			rightS, totalS := table.Right()
			t.Logf("%.1f %% of %.0f s is right; seconds by true class: %v %.0f", 100*rightS/totalS, totalS, table.Classes, table.Seconds)
			if 100*rightS/totalS < floors[method] {
				t.Errorf("less than %g %% is right", floors[method])
			}
		})
	}
}
