package main

import (
	"context"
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
	left.add(person{Record: truth}, &repairtest.Result{Record: *hurt}, burials)
	perfect.add(person{Record: truth}, &repairtest.Result{Record: *truth}, burials)
	if left.seconds != 16 || left.rebuilt != 0 || left.altered != 0 || left.correlation/left.seconds > 0.2 {
		t.Errorf("the noise left as it is scores %+v", left)
	}
	if math.Abs(perfect.correlation-16) > 1e-6 || perfect.residue > 1e-6 {
		t.Errorf("the truth scores %+v", perfect)
	}
}

// These are trials of docs/accuracy.md, on fewer people or seconds. Each bound lies
// just beyond the figure that -v prints.
func TestAccuracyOfRepairOnPublicRecordings(t *testing.T) {
	data := filepath.Dir(testenv.Recording(t, "noise"))
	// onePerHost keeps four of the 16, each with another donor.
	onePerHost := func(pattern ectopy) cohort {
		return func(ctx context.Context, data string) ([]person, error) {
			all, err := spliced(pattern)(ctx, data)
			if err != nil {
				return nil, err
			}
			return []person{all[0], all[5], all[10], all[15]}, nil
		}
	}
	for _, c := range []struct {
		trial
		correlation, confidenceError, rebuilt, altered, confidentlyWrong float64
	}{
		{trial{"ptb", recorded("ptb-12lead", 70), 9, 11, 40, 6}, 0.996, 0.01, 99, 0.1, 0},
		{trial{"multiform", onePerHost(multiform), 9, 11, 40, 6}, 0.96, 0.045, 98, 1, 6},
		{trial{"mitdb", annotated("mitdb", 120), 1, 1, 40, 6}, 0.895, 0.1, 94, 0.8, 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, _, err := c.run(t.Context(), data)
			testenv.Must(t, err)
			t.Logf("\n%s\n%s", scoreHeading, &s)
			if !(s.meanCorrelation() >= c.correlation && s.confidenceError/s.seconds <= c.confidenceError &&
				100*s.rebuilt/s.seconds >= c.rebuilt && 100*s.altered/s.others <= c.altered && s.confidentlyWrong <= c.confidentlyWrong) {
				t.Errorf("want no worse than %+v", c)
			}
		})
	}
}
