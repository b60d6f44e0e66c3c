package pipeline_test

import (
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/eval"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// The bounds in this file lie just beyond what the shipped models give, which -v
// prints. A new fit of a model may cross one by chance: weigh all its figures, and
// then move the bounds together with docs/accuracy.md.

// beatFigures are those of docs/accuracy.md, in percent unless named otherwise.
type beatFigures struct {
	f1, rrErrorMS                      float64
	kept, wrongPer1000, badTimeDropped float64
	ectopicSensitivity, ectopicPPV     float64
	hrvClose, hrvCovered               float64
}

func atLeast(t *testing.T, name string, got, floor float64) {
	t.Helper()
	t.Logf("%s: %.3f", name, got)
	if !(got >= floor) {
		t.Errorf("%s is %.3f, want at least %g", name, got, floor)
	}
}

func atMost(t *testing.T, name string, got, ceiling float64) {
	t.Helper()
	t.Logf("%s: %.3f", name, got)
	if !(got <= ceiling) {
		t.Errorf("%s is %.3f, want at most %g", name, got, ceiling)
	}
}

func wantBeatFigures(t *testing.T, recordings []*corpus.Recording, bound beatFigures) {
	t.Helper()
	var total eval.Score
	for _, r := range recordings {
		score, err := eval.Run(t.Context(), r, pipeline.Options{})
		testenv.Must(t, err)
		total.Add(score)
	}
	atLeast(t, "F1", total.Ungated.F1(), bound.f1)
	atMost(t, "RR error in ms", total.Ungated.RRErrorMS(), bound.rrErrorMS)
	atLeast(t, "beats kept", total.Kept(), bound.kept)
	atMost(t, "wrong beats per 1000", total.WrongPer1000(), bound.wrongPer1000)
	atLeast(t, "bad time dropped", total.Specificity(), bound.badTimeDropped)
	atLeast(t, "sensitivity to ectopic beats", total.Kinds.Sensitivity(), bound.ectopicSensitivity)
	atLeast(t, "PPV of ectopic beats", total.Kinds.PPV(), bound.ectopicPPV)
	atLeast(t, "HRV blocks close to the truth", total.HRV.ClosePercent(), bound.hrvClose)
	atLeast(t, "time with HRV", total.HRV.CoveredPercent(), bound.hrvCovered)
}

func annotated(t *testing.T, database string) (recordings []*corpus.Recording) {
	t.Helper()
	for _, path := range headersOf(t, database) {
		r, err := corpus.Load(t.Context(), path, "atr", reader.Options{})
		testenv.Must(t, err)
		recordings = append(recordings, r)
	}
	return recordings
}

func simulatedFlights(t *testing.T) (recordings []*corpus.Recording) {
	t.Helper()
	for seed := range uint64(4) {
		r, err := corpus.Simulate(t.Context(), 9001+seed, 30*time.Minute)
		testenv.Must(t, err)
		recordings = append(recordings, r)
	}
	return recordings
}

func TestAccuracyOfBeatsAndGateOnPublicRecordings(t *testing.T) {
	t.Parallel()
	for database, bound := range map[string]beatFigures{
		"mitdb": {f1: 99.9, rrErrorMS: 1.65, kept: 99.2, wrongPer1000: 0.3, badTimeDropped: 84, ectopicSensitivity: 92, ectopicPPV: 96, hrvClose: 95, hrvCovered: 59},
		"nstdb": {f1: 97.8, rrErrorMS: 3.6, kept: 89.5, wrongPer1000: 2, badTimeDropped: 93, ectopicSensitivity: 98, ectopicPPV: 96, hrvClose: 95, hrvCovered: 44},
		"qtdb":  {f1: 99.96, rrErrorMS: 3.7, kept: 99.8, wrongPer1000: 0.3, badTimeDropped: 20, ectopicSensitivity: 94, ectopicPPV: 85, hrvClose: 92, hrvCovered: 82},
	} {
		t.Run(database, func(t *testing.T) { wantBeatFigures(t, annotated(t, database), bound) })
	}
}

func TestAccuracyOfBeatsAndGateOnSimulatedFlights(t *testing.T) {
	t.Parallel()
	wantBeatFigures(t, simulatedFlights(t), beatFigures{
		f1: 88.5, rrErrorMS: 5.6, kept: 75, wrongPer1000: 1.5, badTimeDropped: 99.4, ectopicSensitivity: 95, ectopicPPV: 52,
		hrvClose: 100, hrvCovered: 35,
	})
}
