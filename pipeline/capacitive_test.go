package pipeline_test

import (
	"math"
	"testing"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/eval"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// capacitiveFigures say how the beats of healthy people fare.
type capacitiveFigures struct{ keptPercent, wrongPer1000, ectopicPer1000 float64 }

// scoreCapacitive reads each capacitive record whose wet reference can be
// trusted in each of the given ways, and totals the figures.
func scoreCapacitive(t *testing.T, readings ...reader.Options) capacitiveFigures {
	t.Helper()
	var total eval.Score
	for _, name := range []string{"p08_A", "p08_B", "p11_A", "p11_B", "p13_A", "p13_B"} {
		path := testenv.Recording(t, "capacitive/"+name+".hea")
		for _, reading := range readings {
			r, err := corpus.Load(t.Context(), path, "atr", reading)
			testenv.Must(t, err)
			score, err := eval.Run(t.Context(), r, pipeline.Options{})
			testenv.Must(t, err)
			total.Add(score)
		}
	}
	return capacitiveFigures{
		keptPercent:    total.Kept(),
		wrongPer1000:   total.WrongPer1000(),
		ectopicPer1000: 10 * corpus.Percent(total.Kinds.TP+total.Kinds.FP, total.Gated.TP),
	}
}

// The bounds leave room for the scatter between one fit of the models and the next.
func TestBeatsOfRealCapacitiveECG(t *testing.T) {
	t.Parallel()
	one := scoreCapacitive(t, reader.Options{Channel: "ECG1"}, reader.Options{Channel: "ECG2"}, reader.Options{Channel: "ECG3"})
	three := scoreCapacitive(t, reader.Options{AllLeads: true})
	for _, c := range []struct {
		name       string
		got, bound capacitiveFigures
	}{
		{"one lead", one, capacitiveFigures{77, 4, 2}},
		{"three leads", three, capacitiveFigures{87, 3, 2}},
		// A handful of beats are called ectopic either way, which is too few to compare.
		{"three leads against one", three, capacitiveFigures{one.keptPercent, one.wrongPer1000, math.Inf(1)}},
	} {
		t.Logf("%s: %+.1f", c.name, c.got)
		if c.got.keptPercent < c.bound.keptPercent || c.got.wrongPer1000 > c.bound.wrongPer1000 || c.got.ectopicPer1000 > c.bound.ectopicPer1000 {
			t.Errorf("%s: got %+.1f, want no worse than %+.1f", c.name, c.got, c.bound)
		}
	}
}
