package repair_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/internal/ground/repair/repairtest"
	"github.com/seatecg/seatecg/sensors"
)

// A heart is a dipole, with a shape for each of its three axes.
type heart [3]ecgtest.Shape

var (
	sinus = heart{
		ecgtest.Sinus,
		{{AtS: -0.15, SigmaS: 0.02, MV: 0.1}, {AtS: 0.012, SigmaS: 0.011, MV: 0.9}, {AtS: 0.26, SigmaS: 0.05, MV: 0.2}},
		{{AtS: -0.015, SigmaS: 0.009, MV: 0.4}, {AtS: 0.02, SigmaS: 0.011, MV: -0.9}, {AtS: 0.23, SigmaS: 0.05, MV: 0.3}},
	}
	ventricular = heart{ecgtest.Ventricular, {{SigmaS: 0.035, MV: 1.2}, {AtS: 0.27, SigmaS: 0.06, MV: -0.4}}, {{AtS: 0.02, SigmaS: 0.03, MV: 1.5}}}
	stElevation = heart{{{AtS: 0.13, SigmaS: 0.05, MV: 0.1}}, {{AtS: 0.13, SigmaS: 0.05, MV: 0.1}}, {{AtS: 0.13, SigmaS: 0.05, MV: 0.3}}}
	// axes are those of I, II, III, aVR, aVL, aVF and V1 to V6.
	axes = [][3]float64{
		{1, 0, 0}, {0.5, 0.9, 0}, {-0.5, 0.9, 0}, {-0.75, -0.45, 0}, {0.75, -0.45, 0}, {0, 0.9, 0},
		{-0.4, 0.1, 0.9}, {0.1, 0.1, 1.3}, {0.6, 0.2, 1}, {1, 0.3, 0.5}, {1.1, 0.3, 0.1}, {1, 0.2, -0.2},
	}
)

const leadV2 = 7

// person draws sinus beats, 0.8 s apart from 0.5 s on, but for those at skipped.
func person(leads int, seconds, rateHz float64, skipped ...float64) *repairtest.Record {
	r := &repairtest.Record{Info: sensors.Info{RateHz: rateHz}}
	rng := rand.New(rand.NewPCG(1, 2))
	for lead := range leads {
		r.Info.ECG = append(r.Info.ECG, sensors.Signal{Unit: "mV"})
		r.ECG = append(r.ECG, make([]float64, r.Index(seconds)))
		r.Add(lead, 0, seconds, func(float64) float64 { return float64(lead) + 0.005*rng.NormFloat64() })
	}
	draw(r, sinus, slices.DeleteFunc(ecgtest.Steady(seconds, 75), func(t float64) bool {
		return slices.ContainsFunc(skipped, func(s float64) bool { return math.Abs(t-s) < 0.1 })
	}))
	return r
}

func draw(r *repairtest.Record, h heart, beats []float64) {
	for axis, shape := range h {
		x := ecgtest.Flat(r.Seconds(), r.Info.RateHz).Draw(shape, beats).ECG
		for lead := range r.ECG {
			for i := range min(len(x), len(r.ECG[lead])) {
				r.ECG[lead][i] += axes[lead][axis] * x[i]
			}
		}
	}
}

// motion is about 0.7 mV of noise between 1 and 12 Hz.
func motion(seed int) func(t float64) float64 {
	rng := rand.New(rand.NewPCG(uint64(seed), 3))
	var hz, phase [12]float64
	for i := range hz {
		hz[i], phase[i] = 1+11*rng.Float64(), 7*rng.Float64()
	}
	return func(t float64) (mv float64) {
		for i := range hz {
			mv += 0.3 * math.Sin(2*math.Pi*hz[i]*t+phase[i])
		}
		return mv
	}
}

func bury(truth *repairtest.Record, fromS, toS float64, leads ...int) *repairtest.Record {
	hurt := truth.Clone()
	for _, lead := range leads {
		hurt.Add(lead, fromS, toS, motion(lead))
	}
	return hurt
}

func mend(t *testing.T, src sensors.Source, opts repair.Options) *repairtest.Result {
	t.Helper()
	result, err := repairtest.Repair(src, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestBuriedLeadsAreRebuiltAndNothingElseChanges(t *testing.T) {
	for name, c := range map[string]struct {
		leads  int
		rateHz float64
		buried []int
		opts   repair.Options
	}{
		"one of two":       {2, 128, []int{0}, repair.Options{}},
		"three of twelve":  {12, 250, []int{1, 7, 8}, repair.Options{}},
		"across the waves": {4, 499.7, []int{2}, repair.Options{AcrossWaves: true}},
		"eleven of twelve": {12, 250, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11}, repair.Options{}},
	} {
		t.Run(name, func(t *testing.T) {
			truth := person(c.leads, 30, c.rateHz)
			hurt := bury(truth, 18, 24, c.buried...)
			got := mend(t, hurt.Source(1000), c.opts)
			for _, lead := range c.buried {
				correlation, _ := got.Compare(truth, lead, 18, 24)
				if confidence, _ := got.Confidence(lead, 21); correlation < 0.98 || math.Abs(confidence-correlation) > 0.02 {
					t.Errorf("lead %d: correlation %.3f, confidence %.3f", lead, correlation, confidence)
				}
			}
			for _, s := range got.Stretches {
				if !slices.Contains(c.buried, s.Lead) || s.Start < int64(truth.Index(17)) || s.End > int64(truth.Index(25)) {
					t.Errorf("%+v was not disturbed", s)
				}
				x := got.ECG[s.Lead]
				if step := max(math.Abs(x[s.Start]-x[s.Start-1]), math.Abs(x[s.End]-x[s.End-1])); step > 0.002 {
					t.Errorf("%+v joins with a step of %.3f mV", s, step)
				}
				copy(hurt.ECG[s.Lead][s.Start:s.End], x[s.Start:])
			}
			if !slices.EqualFunc(got.ECG, hurt.ECG, slices.Equal) {
				t.Error("samples changed outside the stretches")
			}
		})
	}
}

// The heart's own changes must not be made normal without a word, whether the
// lead is rebuilt from many others, from few, or is not disturbed at all.
func TestRealChangesSurviveOrLowerTheConfidence(t *testing.T) {
	const beatS = 24.5
	ectopic := person(12, 32, 250, beatS)
	draw(ectopic, ventricular, []float64{beatS - 0.2})
	ischaemic := person(12, 32, 250)
	draw(ischaemic, stElevation, slices.DeleteFunc(ecgtest.Steady(32, 75), func(t float64) bool { return t < 22 }))
	normal := person(12, 32, 250)

	for name, truth := range map[string]*repairtest.Record{"ectopic beat": ectopic, "ST change": ischaemic} {
		t.Run(name, func(t *testing.T) {
			if got := mend(t, truth.Source(1000), repair.Options{}); len(got.Stretches) > 0 {
				t.Errorf("without a disturbance, %+v was rebuilt", got.Stretches[0])
			}
			_, change := normal.Compare(truth, leadV2, beatS-0.3, beatS+0.3)
			got := mend(t, bury(truth, 20, 29, leadV2).Source(1000), repair.Options{})
			if _, residue := got.Compare(truth, leadV2, beatS-0.3, beatS+0.3); residue > change/4 {
				t.Errorf("from eleven leads, the error is %.2f of a change of %.2f", residue, change)
			}
			// Lead I and aVL are blind to the axis that V2 lies on.
			buried := []int{1, 2, 3, 5, 6, 7, 8, 9, 10, 11}
			usual, _ := mend(t, bury(normal, 20, 29, buried...).Source(1000), repair.Options{}).Confidence(leadV2, beatS)
			confidence, rebuilt := mend(t, bury(truth, 20, 29, buried...).Source(1000), repair.Options{}).Confidence(leadV2, beatS)
			if !rebuilt || usual < 0.99 || confidence > usual-0.02 {
				t.Errorf("from two leads: rebuilt %v, with confidence %.3f against the usual %.3f", rebuilt, confidence, usual)
			}
		})
	}
}

func TestADisturbedElectrodeIsNoSignal(t *testing.T) {
	// The left arm is in every limb lead but II, and faintly in the chest leads.
	shares := []float64{1, 0, -1, -0.5, 1, -0.5, -0.03, -0.03, -0.03, -0.03, -0.03, -0.03}
	truth := person(12, 30, 250)
	hurt, noise := truth.Clone(), motion(0)
	for lead, share := range shares {
		hurt.Add(lead, 18, 24, func(t float64) float64 { return share * noise(t) })
	}
	got := mend(t, hurt.Source(1000), repair.Options{})
	for lead := range 6 {
		if correlation, _ := got.Compare(truth, lead, 18, 24); correlation < 0.99 {
			t.Errorf("lead %d: correlation %.3f", lead, correlation)
		}
	}
}

func TestSaysWhyNothingWasRebuilt(t *testing.T) {
	truth := person(3, 30, 250)
	got := mend(t, bury(truth, 15, 25, 0, 1, 2).Source(1000), repair.Options{})
	if tally := got.Tallies[0]; len(got.Stretches) > 0 || tally.NoSource < 9*250 {
		t.Errorf("with no good lead: %d stretches, %+v", len(got.Stretches), tally)
	}
	got = mend(t, bury(truth, 0, 30, 1).Source(1000), repair.Options{})
	if tally := got.Tallies[1]; len(got.Stretches) > 0 || tally.Unlearned < 28*250 || float64(got.Tallies[0].Good) < 0.95*float64(max(got.Tallies[0].Beats, 1)) {
		t.Errorf("with nothing to learn from: %d stretches, %+v", len(got.Stretches), got.Tallies)
	}
}

func TestLearnsPerPosture(t *testing.T) {
	hurt := bury(person(3, 30, 250), 15, 30, 1)
	hurt.Info.Accel = make([]sensors.Signal, 3)
	upright, lying := slices.Repeat([]float64{1}, 15*250), make([]float64, 15*250)
	hurt.Accel = [][]float64{slices.Concat(upright, lying), slices.Concat(lying, upright), slices.Concat(lying, lying)}
	for _, across := range []bool{false, true} {
		if _, rebuilt := mend(t, hurt.Source(1000), repair.Options{AcrossPostures: across}).Confidence(1, 22); rebuilt != across {
			t.Errorf("across postures %v: rebuilt %v in a posture without clean beats", across, rebuilt)
		}
	}
}

func TestALongDisturbanceDoesNotWearOutWhatWasLearned(t *testing.T) {
	truth := person(3, 200, 125)
	hurt := truth.Clone()
	hurt.Add(2, 20, 200, func(float64) float64 { return sensors.Lost() })
	if correlation, _ := mend(t, hurt.Source(1000), repair.Options{}).Compare(truth, 2, 190, 195); !(correlation > 0.98) {
		t.Errorf("correlation %.3f", correlation)
	}
}

func TestChunkingDoesNotMatter(t *testing.T) {
	hurt := bury(person(3, 30, 250), 18, 24, 1)
	small, large := mend(t, hurt.Source(7), repair.Options{}), mend(t, hurt.Source(1e6), repair.Options{})
	if len(small.Stretches) == 0 || !slices.Equal(small.Stretches, large.Stretches) || !slices.Equal(small.ECG[1], large.ECG[1]) {
		t.Error("the results differ")
	}
}

// gapped moves all from a sample on to later.
type gapped struct {
	sensors.Source
	at, by int64
}

func (g gapped) Read(ctx context.Context, c *sensors.Chunk) error {
	err := g.Source.Read(ctx, c)
	if c.Start >= g.at {
		c.Start += g.by
	}
	return err
}

func TestRebuildsAfterAGap(t *testing.T) {
	truth := person(3, 40, 250)
	for _, by := range []int64{3, 1000, 1e10} {
		got := mend(t, gapped{bury(truth, 28, 34, 1).Source(250), 20 * 250, by}, repair.Options{})
		correlation, _ := got.Compare(truth, 1, 28, 34)
		if len(got.ECG[1]) != len(truth.ECG[1]) || !(correlation > 0.98) || got.Stretches[0].Start < by+27*250 {
			t.Errorf("gap of %d: %d samples, correlation %.3f, first %+v", by, len(got.ECG[1]), correlation, got.Stretches[0])
		}
	}
}

// BenchmarkRepair has five of 12 leads at 1000 Hz buried for two thirds of the time.
func BenchmarkRepair(b *testing.B) {
	hurt := bury(person(12, 120, 1000), 40, 120, 0, 3, 6, 8, 10)
	for b.Loop() {
		if _, err := hurt.Repair(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N)*hurt.Seconds()/b.Elapsed().Seconds(), "x-real-time")
}
