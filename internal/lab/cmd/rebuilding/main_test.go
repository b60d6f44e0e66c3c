package main

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

func recordOf(traces ...*ecgtest.Trace) *repairtest.Record {
	r := &repairtest.Record{Info: sensors.Info{RateHz: traces[0].RateHz}}
	for _, trace := range traces {
		r.Info.ECG = append(r.Info.ECG, sensors.Signal{Unit: "mV"})
		r.ECG = append(r.ECG, trace.ECG)
	}
	return r
}

func TestOnlyBuriedLeadsChangeAndLeavingThemScoresNothing(t *testing.T) {
	lead := ecgtest.Clean(40, 250, ecgtest.Steady(40, 70))
	truth, noise := recordOf(lead, lead, lead), recordOf(ecgtest.Flat(60, 360).Noise(0, 60, 5))
	hurt, burials := trial{fewest: 2, most: 2, cleanS: 15, burialS: 6}.bury(truth, noise, rand.New(rand.NewPCG(1, 2)))
	if len(burials) != 4 {
		t.Fatalf("burials %v, want two leads at each of 15 and 25 s", burials)
	}
	for lead := range truth.ECG {
		for at := 0.5; at < 40; at++ {
			buried := slices.ContainsFunc(burials, func(b burial) bool { return b.lead == lead && at > b.startS && at < b.endS })
			if i := truth.Index(at); (hurt.ECG[lead][i] != truth.ECG[lead][i]) != buried {
				t.Errorf("lead %d at %g s: buried is %t, and the sample says otherwise", lead, at, buried)
			}
		}
	}
	var left, perfect score
	left.add(truth, &repairtest.Result{Record: *hurt}, burials)
	perfect.add(truth, &repairtest.Result{Record: *truth}, burials)
	if left.seconds != 16 || left.rebuilt != 0 || left.altered != 0 || left.correlation/left.seconds > 0.2 {
		t.Errorf("the noise left as it is scores %+v", left)
	}
	if math.Abs(perfect.correlation-16) > 1e-6 || perfect.residue > 1e-6 {
		t.Errorf("the truth scores %+v", perfect)
	}
}

// These are two trials of docs/accuracy.md, on fewer seconds. Each bound lies just
// beyond the figure that -v prints.
func TestAccuracyOfRepairOnPublicRecordings(t *testing.T) {
	noise, err := load(t.Context(), testenv.Recording(t, "noise/noise_em.hea"), 1800)
	testenv.Must(t, err)
	for _, c := range []struct {
		trial
		correlation, confidenceError, rebuilt, altered float64
	}{
		{trial{"ptb-12lead", 9, 11, 40, 6, 70}, 0.995, 0.025, 97.5, 0.05},
		{trial{"mitdb", 1, 1, 40, 6, 120}, 0.88, 0.135, 89, 0.7},
	} {
		t.Run(c.folder, func(t *testing.T) {
			paths, err := filepath.Glob(filepath.Join(testenv.Recording(t, c.folder), "*.hea"))
			testenv.Must(t, err)
			var s score
			for i, path := range paths {
				truth, err := load(t.Context(), path, c.seconds)
				testenv.Must(t, err)
				hurt, burials := c.bury(truth, noise, rand.New(rand.NewPCG(uint64(i), 0)))
				result, err := hurt.Repair()
				testenv.Must(t, err)
				s.add(truth, result, burials)
			}
			t.Log("correlation, error %, confidence off by, rebuilt %, others altered %:", &s)
			if !(s.correlation/s.seconds >= c.correlation && s.confidenceError/s.seconds <= c.confidenceError &&
				100*s.rebuilt/s.seconds >= c.rebuilt && 100*s.altered/s.others <= c.altered) {
				t.Errorf("want no worse than %+v", c)
			}
		})
	}
}
