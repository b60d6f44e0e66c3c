package corpus_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/corpus/corpustest"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

var roughly = cmp.Options{cmpopts.EquateApprox(0, 1e-6), cmpopts.EquateNaNs(), cmpopts.EquateEmpty()}

func TestMatch(t *testing.T) {
	type times = []float64
	missed := math.NaN()
	for _, tt := range []struct {
		name                             string
		truth, detected, found, invented times
		unscored                         timespan.Spans
	}{
		{name: "149 ms off is a hit", truth: times{1, 2}, detected: times{0.851, 2.149}, found: times{0.851, 2.149}},
		{name: "151 ms off is two errors", truth: times{1, 2}, detected: times{0.849, 2.151}, found: times{missed, missed}, invented: times{0.849, 2.151}},
		{name: "a beat takes only its nearest", truth: times{1}, detected: times{0.9, 1.02, 1.1}, found: times{1.02}, invented: times{0.9, 1.1}},
		{name: "a detection serves one beat", truth: times{1, 1.2}, detected: times{1.08}, found: times{1.08, missed}},
		{name: "nothing detected", truth: times{1}, found: times{missed}},
		{name: "nothing to detect", detected: times{1}, invented: times{1}},
		{name: "unscored time", truth: times{1}, detected: times{1, 3, 5}, unscored: timespan.Spans{{Start: 2, End: 4}}, found: times{1}, invented: times{5}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			r := corpus.Recording{Beats: corpustest.Beats(tt.truth...), Unscored: tt.unscored}
			m := r.Match(tt.detected)
			if diff := cmp.Diff([]times{tt.found, tt.invented}, []times{m.Found, m.FalsePositives}, roughly); diff != "" {
				t.Errorf("found and invented (-want +got):\n%s", diff)
			}
		})
	}
}

func TestMatchIsOneToOne(t *testing.T) {
	times := rapid.SliceOfDistinct(rapid.Float64Range(0, 5), rapid.ID)
	rapid.Check(t, func(t *rapid.T) {
		truth, detected := times.Draw(t, "truth"), times.Draw(t, "detected")
		slices.Sort(truth)
		slices.Sort(detected)
		m := (&corpus.Recording{Beats: corpustest.Beats(truth...)}).Match(detected)
		used := slices.Clone(m.FalsePositives)
		for i, at := range m.Found {
			if !math.IsNaN(at) {
				used = append(used, at)
			} else if slices.ContainsFunc(m.FalsePositives, func(d float64) bool { return math.Abs(d-truth[i]) < 0.1499 }) {
				t.Fatalf("the beat at %g s is missed, with a free detection beside it", truth[i])
			}
			if math.Abs(at-truth[i]) > 0.1501 {
				t.Fatalf("the beat at %g s took the detection at %g s", truth[i], at)
			}
		}
		if slices.Sort(used); !slices.Equal(used, detected) {
			t.Fatalf("hits and inventions are %v, want each detection once", used)
		}
	})
}

func TestGoodShare(t *testing.T) {
	// The beat at 2 s owns the time from 1.5 to 2.5 s.
	r := corpus.Recording{Beats: corpustest.Beats(1, 2, 3)}
	for _, tt := range []struct {
		name             string
		detected         []float64
		start, end, want float64
	}{
		{"all found", []float64{1, 2.1, 3}, 0, 4, 1},
		{"missed", []float64{1, 3}, 1.5, 2.5, 0},
		{"half beside a miss", []float64{1, 3}, 1.1, 1.9, 0.5},
		{"a quarter beside a miss", []float64{1, 3}, 2.3, 3.1, 0.75},
		{"found twice", []float64{1, 1.95, 2.1, 3}, 1.5, 2.5, 0},
		{"a stray spoils its nearest beat", []float64{1, 2, 2.45, 3}, 1.5, 2.5, 0},
		{"and spares the next", []float64{1, 2, 2.45, 3}, 2.5, 3.5, 1},
		{"a stray after the last beat", []float64{1, 2, 3, 9}, 2.5, 3.5, 0},
	} {
		if got := r.Match(tt.detected).GoodShare(tt.start, tt.end); got != tt.want {
			t.Errorf("%s: good share is %g, want %g", tt.name, got, tt.want)
		}
	}
	if got := new(corpus.Recording).Match([]float64{1}).GoodShare(0, 2); got != 0 {
		t.Errorf("without true beats the good share is %g, want 0", got)
	}
}

func TestCount(t *testing.T) {
	r := corpus.Recording{Beats: corpustest.Beats(1, 2, 3, 4, 5, 6, 7, 8)}
	r.Beats[3].Symbol = 'V'
	// Only 1-2, 2-3 and 7-8 join two normal hits. They are 10, 30 and 20 ms off.
	m := r.Match([]float64{1, 2.01, 2.98, 4.1, 4.5, 5, 6.5, 7, 7.5, 8.02})
	all := m.Count(corpus.Always)
	if diff := cmp.Diff(corpus.Counts{TP: 7, FN: 1, FP: 3, RRErrorS: 0.06, Intervals: 3}, all, roughly); diff != "" {
		t.Errorf("counts (-want +got):\n%s", diff)
	}
	got := []float64{all.Sensitivity(), all.PPV(), all.F1(), all.RRErrorMS()}
	if want := []float64{87.5, 70, 77.777778, 20}; !cmp.Equal(got, want, roughly) {
		t.Errorf("sensitivity, predictivity, F1 and RR error are %v, want %v", got, want)
	}

	sum := m.Count(func(t float64) bool { return t < 5.5 })
	if want := (corpus.Counts{TP: 5, FP: 1, RRErrorS: 0.04, Intervals: 2}); !cmp.Equal(sum, want, roughly) {
		t.Errorf("the first 5.5 s count %+v, want %+v", sum, want)
	}
	if sum.Add(m.Count(func(t float64) bool { return t >= 5.5 })); !cmp.Equal(sum, all, roughly) {
		t.Errorf("the parts add up to %+v, want %+v", sum, all)
	}
	if got := (corpus.Counts{}).Sensitivity(); !math.IsNaN(got) {
		t.Errorf("the sensitivity to no beats is %g, want NaN", got)
	}
}
