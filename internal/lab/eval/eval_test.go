package eval

import (
	"errors"
	"io/fs"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/corpus/corpustest"
	"github.com/seatecg/seatecg/pipeline"
)

var roughly = cmpopts.EquateApprox(0, 1e-6)

// always returns options whose model gives every step the same log-odds.
func always(logOdds float64) pipeline.Options {
	return pipeline.Options{Model: appraisal.New("nothing", 0.5, logOdds, []appraisal.Term{{Feature: appraisal.Features()[0].Name}})}
}

func TestRun(t *testing.T) {
	// The signal has 50 beats, one a step. The truth differs from it in known ways.
	ecg := corpustest.ECG(corpustest.Steady(50), 40)
	truth := corpustest.Steady(50)
	truth[10].Symbol = 'V'
	// A beat that is missed owns 0.4 s, from 24.6 to 25 s.
	truth = slices.Insert(truth, 31, corpus.Beat{T: 24.8, Symbol: 'A'})
	// The beat at 16.4 s is invented, and spoils the 1.2 s that one neighbour owns.
	truth = slices.Delete(truth, 20, 21)
	r := corpustest.Recording("a", ecg, nil, truth)
	counts := corpus.Counts{TP: 49, FN: 1, FP: 1}

	for _, tt := range []struct {
		name string
		opts pipeline.Options
		want Score
	}{
		{"open gate", always(10), Score{Ungated: counts, Gated: counts, Ectopic: 2, EctopicKept: 2, Kinds: corpus.Counts{FN: 1}, BadS: 1.6, BadKeptS: 1.6, HRV: HRVScore{TotalS: 40}}},
		{"shut gate", always(-10), Score{Ungated: counts, Ectopic: 2, BadS: 1.6, HRV: HRVScore{TotalS: 40}}},
	} {
		got, err := Run(t.Context(), r, tt.opts)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(tt.want, got, roughly, cmpopts.IgnoreFields(corpus.Counts{}, "RRErrorS", "Intervals")); diff != "" {
			t.Errorf("%s (-want +got):\n%s", tt.name, diff)
		}
	}
}

func TestRunCountsBeatsInAGapAsMissedButNotAsPassed(t *testing.T) {
	truth := corpustest.Steady(50)
	ecg := corpustest.ECG(truth, 40)
	for i := 16 * corpustest.RateHz; i < 20*corpustest.RateHz; i++ {
		ecg[i] = math.NaN()
	}
	s, err := Run(t.Context(), corpustest.Recording("a", ecg, nil, truth), always(10))
	if err != nil {
		t.Fatal(err)
	}
	if s.Ungated.TP != 45 || s.Ungated.FN != 5 || s.WrongPer1000() != 0 || s.Specificity() != 100 || !cmp.Equal(s.BadS, 4.0, roughly) {
		t.Errorf("the score is %+v, want 5 of 50 beats missed in 4 s that the gate dropped", s)
	}
}

func TestRunReportsAnUnreadableRecording(t *testing.T) {
	r := &corpus.Recording{Open: func() (corpus.Source, error) { return nil, fs.ErrPermission }}
	if _, err := Run(t.Context(), r, pipeline.Options{}); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("the error is %v", err)
	}
}

func TestKindsCountOnlyBeatsThatWereFound(t *testing.T) {
	var s Score
	normal, ventricular := corpus.Beat{Symbol: 'N'}, corpus.Beat{Symbol: 'V'}
	s.countKind(normal, 1, false)
	s.countKind(normal, 2, true)
	s.countKind(ventricular, 3, true)
	s.countKind(ventricular, 4, true)
	s.countKind(ventricular, math.NaN(), false)
	if want := (Score{EctopicKept: 3, Kinds: corpus.Counts{TP: 2, FP: 1}}); s != want {
		t.Errorf("the score is %+v, want %+v", s, want)
	}
}

func TestTotalsPoolBeatsRatherThanAveragingRecords(t *testing.T) {
	total := Score{
		Ungated: corpus.Counts{TP: 890, FN: 10, FP: 30}, Gated: corpus.Counts{TP: 780, FN: 1, FP: 2},
		Ectopic: 9, EctopicKept: 8, Kinds: corpus.Counts{TP: 7}, BadS: 10, BadKeptS: 4,
	}
	total.Add(Score{
		Ungated: corpus.Counts{TP: 60, FN: 40}, Gated: corpus.Counts{TP: 20, FN: 1},
		Ectopic: 3, EctopicKept: 1, Kinds: corpus.Counts{FN: 1}, BadS: 40, BadKeptS: 1,
	})
	got := []float64{total.Kept(), total.WrongPer1000(), total.Specificity(), corpus.Percent(total.EctopicKept, total.Ectopic), total.Kinds.Sensitivity()}
	if want := []float64{80, 5, 90, 75, 87.5}; !cmp.Equal(got, want, roughly) {
		t.Errorf("kept, wrong per 1000, specificity, ectopic kept and ectopic named are %v, want %v", got, want)
	}
}
