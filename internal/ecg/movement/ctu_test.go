package movement_test

import (
	"context"
	"errors"
	"flag"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/internal/num/dsp"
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

// A trial says which third of each activity is fitted on, and whether the others are distorted.
type trial struct {
	third     int
	distorted bool
}

// distort changes the gain by up to a quarter and the speed by up to 6 %, and adds noise of 3 µV.
func distort(ecg []float64, rng *rand.Rand) (changed []float64) {
	gain, speed, level := math.Pow(1.25, 2*rng.Float64()-1), 0.94+0.12*rng.Float64(), stat.Mean(ecg, nil)
	for at := 1.0; at < float64(len(ecg)-2); at += speed {
		weights := dsp.Cubic(at - math.Floor(at))
		mv := floats.Dot(weights[:], ecg[int(at)-1:][:len(weights)])
		changed = append(changed, level+gain*(mv-level)+0.003*rng.NormFloat64())
	}
	return changed
}

// classifySession fits a method on one third of each activity of one person and
// electrode. It classifies the other thirds, shuffled into one record, and returns
// the share that is right, in %, of the time that lies more than 3 s from a joint.
func classifySession(t *testing.T, method, prefix string, tried trial, rng *rand.Rand) float64 {
	t.Helper()
	trainer, err := movement.NewTrainer(method)
	testenv.Must(t, err)
	type piece struct {
		class string
		ecg   []float64
	}
	var pieces []piece
	table := movement.NewConfusion([]string{movement.Rest, "arms", "walk", "run", "squat"})
	for _, class := range table.Classes {
		ecg := readLead(t, prefix+class+".hea")
		for third := range 3 {
			part := ecg[third*len(ecg)/3 : (third+1)*len(ecg)/3]
			switch {
			case third == tried.third:
				seen := &played{Trace: &ecgtest.Trace{RateHz: movement.RateHz, ECG: part}}
				_, err := trainer.Add(t.Context(), seen, []movement.Span{{End: seen.Seconds(), Class: class}})
				testenv.Must(t, err)
			case tried.distorted:
				pieces = append(pieces, piece{class, distort(part, rng)})
			default:
				pieces = append(pieces, piece{class, part})
			}
		}
	}
	model, err := trainer.Fit("")
	testenv.Must(t, err)
	joined := &ecgtest.Trace{RateHz: movement.RateHz}
	var truth []movement.Span
	for _, i := range rng.Perm(len(pieces)) {
		start := joined.Seconds()
		joined.ECG = append(joined.ECG, pieces[i].ecg...)
		truth = append(truth, movement.Span{Start: start + 3, End: joined.Seconds() - 3, Class: pieces[i].class})
	}
	c := model.NewClassifier(func(start, end float64, class string) {
		for _, s := range truth {
			table.Add(s.Class, class, max(min(end, s.End)-max(start, s.Start), 0))
		}
	})
	testenv.Must(t, movement.Cut(t.Context(), &played{Trace: joined}, func(w *movement.Window) bool { c.Push(w); return true }))
	c.Close()
	rightS, totalS := table.Right()
	return 100 * rightS / totalS
}

var allTrials = flag.Bool("all-trials", false, "also fit on the other thirds, and distort")

// Each floor lies just under its figure in docs/accuracy.md, which -v prints.
func TestMovementsOfRealPeople(t *testing.T) {
	const electrodes = 3 // the sessions of one person
	sessions, _ := filepath.Glob(filepath.Join(testenv.Recording(t, "ctu-motion"), "*_rest.hea"))
	trials := []trial{{third: 0}}
	if *allTrials {
		trials = append(trials, trial{third: 1}, trial{third: 2}, trial{third: 0, distorted: true})
	}
	floors := map[string]float64{"forest": 98.6, "pca": 90.5, "dwt": 76, "lms": 91}
	for _, method := range slices.Sorted(maps.Keys(floors)) {
		t.Run(method, func(t *testing.T) {
			for i, tried := range trials {
				rng := rand.New(rand.NewPCG(1, 0))
				var right, people []float64
				for _, path := range sessions {
					right = append(right, classifySession(t, method, strings.TrimSuffix(path, "rest.hea"), tried, rng))
				}
				for person := range slices.Chunk(right, electrodes) {
					people = append(people, stat.Mean(person, nil))
				}
				mean := stat.Mean(right, nil)
				t.Logf("%+v: %.1f %% is right; people %.1f; worst session %.1f", tried, mean, people, slices.Min(right))
				if i == 0 && mean < floors[method] {
					t.Errorf("less than %g %% is right", floors[method])
				}
			}
		})
	}
}
