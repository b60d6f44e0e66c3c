package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

func (r *result) markedTimes() (times []float64) {
	for _, e := range r.events {
		if w, ok := e.(pipeline.Waves); ok {
			times = append(times, w.T)
		}
	}
	return times
}

func TestEachReportedBeatHasItsWaves(t *testing.T) {
	t.Parallel()
	trace := ecgtest.Clean(30, 250, resting(30)).Press(seatedBut(12, 18, away))
	var counts []int
	for _, noGate := range []bool{false, true} {
		r := analyze(t, trace, pipeline.Options{Waves: true, NoGate: noGate})
		if diff := cmp.Diff(r.beatTimes(), r.markedTimes()); diff != "" {
			t.Errorf("no gate %v: -beats +waves:\n%s", noGate, diff)
		}
		counts = append(counts, len(r.markedTimes()))
	}
	if counts[0] < 20 || counts[1] < counts[0]+6 {
		t.Errorf("%v beats are marked with the gate and without, want some 27 and 34", counts)
	}
	if times := analyze(t, trace, pipeline.Options{}).markedTimes(); len(times) > 0 {
		t.Errorf("%d beats are marked unasked", len(times))
	}
}

func TestNoWavesDuringFibrillation(t *testing.T) {
	t.Parallel()
	during := func(t float64) bool { return t > 30 && t < 50 }
	r := analyze(t, fluttering(30, 50, ecgtest.Clean(80, 250, slices.DeleteFunc(resting(80), during))), pipeline.Options{Waves: true, NoGate: true})
	times := r.markedTimes()
	if !slices.ContainsFunc(r.beatTimes(), during) {
		t.Fatal("the detector took no wave for a beat, so this shows nothing")
	}
	if i := slices.IndexFunc(times, during); i >= 0 {
		t.Errorf("the wave at %g s is marked", times[i])
	}
	if len(times) < 35 || times[len(times)-1] < 78 {
		t.Errorf("the beats before and after are marked only at %v", times)
	}
}

func TestMedianBeatOfABlock(t *testing.T) {
	t.Parallel()
	// A plateau from the S wave into T, of 0.1 mV at 128 ms after R.
	raised := append(slices.Clone(ecgtest.Sinus), ecgtest.Wave{AtS: 0.128, SigmaS: 0.035, MV: 0.093})
	trace := ecgtest.Flat(125, 250).Draw(raised, ecgtest.Steady(125, 75)).Noise(0, 125, 0.02).Tone(0.23, 0.2)
	r := analyze(t, trace, pipeline.Options{Waves: true})
	if len(r.blocks) != 1 || r.blocks[0].Median == nil {
		t.Fatalf("%d blocks, want one with a median beat", len(r.blocks))
	}
	m := r.blocks[0].Median
	for name, c := range map[string]struct{ got, want, tolerance float64 }{
		"beats":      {float64(m.Beats), 154, 3},
		"PR":         {*m.PRMS, 167, 20},
		"QRS":        {m.QRSMS, 96, 15},
		"QT":         {*m.QTMS, 410, 25},
		"Bazett":     {*m.QTcBazettMS, *m.QTMS / math.Sqrt(0.8), 1.5},
		"Fridericia": {*m.QTcFridericiaMS, *m.QTMS / math.Cbrt(0.8), 1.5},
		"ST":         {*m.STMV, 0.1, 0.02},
	} {
		if !near(c.got, c.want, c.tolerance) {
			t.Errorf("%s is %g, want %g", name, c.got, c.want)
		}
	}
}
