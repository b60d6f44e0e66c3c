package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func eventsOf[E pipeline.Event](r *result) (list []E) {
	for _, e := range r.events {
		if e, ok := e.(E); ok {
			list = append(list, e)
		}
	}
	return list
}

// turning is 70 s in which the heart's axis turns at 35 s, which lowers R and ST and deepens S.
func turning() *ecgtest.Trace {
	beats := resting(70)
	after := beats[slices.IndexFunc(beats, func(t float64) bool { return t > 35 }):]
	turn := ecgtest.Shape{{AtS: 0, SigmaS: 0.01, MV: -0.3}, {AtS: 0.028, SigmaS: 0.008, MV: -0.15}, {AtS: 0.12, SigmaS: 0.04, MV: -0.1}}
	return ecgtest.Clean(70, 250, beats).Draw(turn, after)
}

func TestPostureIsFoundAcrossTheMovement(t *testing.T) {
	t.Parallel()
	r := analyze(t, turning().Noise(33, 37, 2), pipeline.Options{Waves: true})
	got := eventsOf[pipeline.Posture](r)
	if len(got) != 1 {
		t.Fatalf("got %+v, want one change", got)
	}
	if c := got[0]; !near(c.Start, 31, 3) || !near(c.End, 39, 3) || !c.ByShape || c.WeightMoved != nil || !c.STPostural || !near(*c.STShiftMV, -0.1, 0.015) {
		t.Errorf("got %+v with an ST shift of %g mV", c, *c.STShiftMV)
	}
}

func TestPostureIsFoundInTheForces(t *testing.T) {
	t.Parallel()
	trace := ecgtest.Clean(70, 250, resting(70)).Press(seated)
	for i := trace.Index(35); i < len(trace.ECG); i++ {
		trace.Force[0][i] += 2
		trace.Force[2][i] -= 2
	}
	got := eventsOf[pipeline.Posture](analyze(t, trace, pipeline.Options{Waves: true}))
	if len(got) != 1 || got[0].Start > 35 || got[0].End < 35 || got[0].ByShape || !got[0].ByBalance || got[0].STPostural || *got[0].WeightMoved != 0.1 {
		t.Errorf("got %+v, want 2 N of 20 to move at 35 s", got)
	}
}

func TestNoPostureIsToldWithoutAStep(t *testing.T) {
	t.Parallel()
	drifting := ecgtest.Clean(70, 250, resting(70))
	for _, beat := range resting(70) {
		drifting.Draw(ecgtest.Shape{{AtS: 0.13, SigmaS: 0.045, MV: -0.3 * beat / 70}}, []float64{beat})
	}
	for name, r := range map[string]*result{
		"ST drifts":         analyze(t, drifting, pipeline.Options{Waves: true}),
		"samples were lost": analyze(t, turning().Set(34, 36, sensors.Lost()), pipeline.Options{Waves: true}),
		"waves are off":     analyze(t, turning(), pipeline.Options{}),
	} {
		if got := eventsOf[pipeline.Posture](r); len(got) > 0 || len(r.beats) < 60 {
			t.Errorf("%s: got %+v from %d beats", name, got, len(r.beats))
		}
	}
}

func TestCleaningChangesOnlyTheWaves(t *testing.T) {
	t.Parallel()
	// A block with a turn and an ectopic beat in it, and then an arrest.
	beats := resting(135)
	trace := ecgtest.Clean(150, 250, slices.Delete(slices.Clone(beats), 60, 61)).Draw(ecgtest.Ventricular, []float64{beats[60] - 0.25}).
		Draw(ecgtest.Shape{{SigmaS: 0.01, MV: -0.3}}, beats[100:]).Noise(0, 135, 0.02).
		Map(0, 135, func(t, v float64) float64 { return v + 0.1*math.Sin(11*t) }).
		Press(func(t float64) float64 { return seated(t) + 0.1*math.Sin(11*t) })
	split := func(method pipeline.Cleaning) (waves []pipeline.Waves, rest *result) {
		rest = &result{}
		// The low threshold keeps the block whole: the gate doubts a person's first ventricular beat.
		for _, e := range analyze(t, trace, pipeline.Options{Waves: true, Clean: method, Threshold: 0.5}).events {
			switch e := e.(type) {
			case pipeline.Waves:
				waves = append(waves, e)
			default:
				rest.add(e)
			}
		}
		return waves, rest
	}
	plainWaves, plain := split(pipeline.CleanNone)
	plain.onlyHRV(t)
	if len(eventsOf[pipeline.Alert](plain)) == 0 || len(eventsOf[pipeline.Posture](plain)) == 0 || plain.summary.Ectopic != 1 {
		t.Fatalf("the trace lacks an alert, a turn or its ectopic beat: %+v", plain.summary)
	}
	if slices.ContainsFunc(plainWaves, func(w pipeline.Waves) bool { return w.Cleaned }) {
		t.Error("a beat is marked as cleaned without cleaning")
	}
	for _, method := range []pipeline.Cleaning{pipeline.CleanPCA, pipeline.CleanARF, pipeline.CleanReference} {
		waves, rest := split(method)
		if diff := cmp.Diff(plain.events, rest.events); diff != "" {
			t.Errorf("-without +with %s:\n%s", method, diff)
		}
		if len(waves) != len(plainWaves) {
			t.Fatalf("%s: %d beats have waves, and %d without it", method, len(waves), len(plainWaves))
		}
		moved := 0
		for i, w := range waves {
			if ectopic := near(w.T, beats[60]-0.25, 0.1); i > 15 && w.Cleaned == ectopic {
				t.Errorf("%s: the beat at %g s is marked as cleaned: %t", method, w.T, w.Cleaned)
			}
			if !cmp.Equal(w.TOff, plainWaves[i].TOff) {
				moved++
			}
		}
		if moved < len(waves)/4 {
			t.Errorf("%s moved only %d of %d ends of T", method, moved, len(waves))
		}
	}
}

func TestVentricularTachycardiaIsNoPosture(t *testing.T) {
	t.Parallel()
	rec, err := reader.Open(testenv.Recording(t, "mitdb/223.hea"), reader.Options{})
	testenv.Must(t, err)

	var r result
	testenv.Must(t, pipeline.Run(t.Context(), rec, pipeline.Options{Waves: true}, r.add), rec.Close())
	// The record's annotations have two long runs, whose shapes alternate.
	for _, run := range [][2]float64{{578.5, 633}, {1043, 1087}} {
		for _, c := range eventsOf[pipeline.Posture](&r) {
			if c.Start < run[1] && c.End > run[0] {
				t.Errorf("%+v meets the run from %g to %g s", c, run[0], run[1])
			}
		}
	}
}
