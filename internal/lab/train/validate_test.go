package train

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/lab/corpus"
)

var roughly = cmpopts.EquateApprox(0, 1e-5)

var ownColumn = appraisal.FeatureIndex("doubt")

func step(start float64, value float32) appraisal.Step {
	s := appraisal.Step{Start: start, Features: make([]float32, len(appraisal.Features()))}
	s.Features[ownColumn] = value
	return s
}

// toy returns n steps, good and bad in turn, whose one feature lies within 0.1 of
// goodValue or of its negative.
func toy(person string, n int, goodValue float32) *Track {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	t := &Track{recording: &corpus.Recording{Person: person}}
	for range n / 2 {
		good := appraisal.Example{Step: step(0, 0.2*rng.Float32()-0.1+goodValue), Good: true, GoodShare: 1}
		t.examples = append(t.examples, good, appraisal.Example{Step: step(0, 0.2*rng.Float32()-0.1-goodValue)})
	}
	return t
}

func TestLeaveOneOutNeverSeesThePerson(t *testing.T) {
	// The feature means the opposite in b, so a model of the other person alone
	// is wrong every time. One that saw either track of a would not be.
	tracks := []*Track{toy("a", 400, 2), toy("b", 300, -2), toy("a", 500, 2)}
	var fits atomic.Int32
	v, err := LeaveOneOut(t.Context(), tracks, Options{}, func(int) { fits.Add(1) })
	if err != nil {
		t.Fatal(err)
	}
	if want := (Outcome{GoodDropped: 480, BadKept: 480}); v.People != 2 || fits.Load() != 2 || !cmp.Equal(v.All, want, roughly) {
		t.Errorf("%d people and %d fits gave %+v, want 2, 2 and %+v", v.People, fits.Load(), v.All, want)
	}
}

func TestLeaveOneOutCarriesOverToSimilarPeople(t *testing.T) {
	tracks := []*Track{toy("a", 400, 2), toy("b", 600, 2)}
	v, err := LeaveOneOut(t.Context(), tracks, Options{}, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	if want := (Outcome{GoodKept: 400, BadDropped: 400}); !cmp.Equal(v.All, want, roughly) {
		t.Errorf("the outcome is %+v, want %+v", v.All, want)
	}
}

func TestLeaveOneOutRefuses(t *testing.T) {
	a, brief := toy("a", 400, 2), toy("b", 10, 2)
	if _, err := LeaveOneOut(t.Context(), []*Track{a, a}, Options{}, func(int) {}); !errors.Is(err, errOnePerson) {
		t.Errorf("one person: the error is %v", err)
	}
	if _, err := LeaveOneOut(t.Context(), []*Track{a, brief}, Options{}, func(int) {}); err == nil || !strings.HasPrefix(err.Error(), "without a: ") {
		t.Errorf("too little of the others: the error is %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := LeaveOneOut(ctx, []*Track{a, brief}, Options{}, func(int) {}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: the error is %v", err)
	}
}

func TestValidationTables(t *testing.T) {
	// The feature is the model's log-odds.
	model := appraisal.New("", 0.6, 0, []appraisal.Term{{Feature: "doubt", Weight: 1}})
	at := func(start, p float64) appraisal.Step { return step(start, float32(math.Log(p/(1-p)))) }
	track := &Track{
		recording: &corpus.Recording{Activities: []corpus.Activity{{Start: 1, Name: "read"}, {Start: 2, Name: "eat"}}},
		examples: []appraisal.Example{
			{Step: at(1.5, 0.9), GoodShare: 1, Good: true},
			{Step: at(2.5, 0.95), GoodShare: 0.75},
			{Step: at(1.5, 0.5), GoodShare: 1}, // a chance hit
			{Step: at(0.5, 0.1)},
			{Step: at(2.5, 0.9)},
		},
	}
	track.examples[4].RuledOut = appraisal.Gap
	got := Validation{ByPerson: map[string]Outcome{}}
	got.add(track, model, Options{})
	want := Validation{
		All: Outcome{GoodKept: 1.4, GoodDropped: 0.8, BadKept: 0.2, BadDropped: 1.6},
		Activities: []Outcome{
			{Activity: "read", GoodKept: 0.8, GoodDropped: 0.8},
			{Activity: "eat", GoodKept: 0.6, BadKept: 0.2, BadDropped: 0.8},
		},
		Calibration: [5]Bin{0: {Steps: 1, Predicted: 0.1}, 2: {Steps: 1, Predicted: 0.5}, 4: {Steps: 2, Good: 1, Predicted: 1.85}},
	}
	want.ByPerson = map[string]Outcome{"": want.All}
	if diff := cmp.Diff(want, got, roughly); diff != "" {
		t.Errorf("tables (-want +got):\n%s", diff)
	}

	paper := Validation{ByPerson: map[string]Outcome{}}
	if paper.add(track, model, Options{Paper: true}); !cmp.Equal(paper.All.BadKept, 1.0, roughly) {
		t.Errorf("the paper keeps %g s of bad time, want 1 s, since it rules nothing out", paper.All.BadKept)
	}
}

func TestOutcomeFigures(t *testing.T) {
	o := Outcome{GoodKept: 120, GoodDropped: 40, BadKept: 8, BadDropped: 32}
	got := []float64{o.Seconds(), o.Sensitivity(), o.Specificity(), o.Accuracy(), o.QualityIndex(), o.KeptQualityIndex(), o.Kept()}
	if want := []float64{200, 75, 80, 76, 80, 93.75, 64}; !cmp.Equal(got, want, roughly) {
		t.Errorf("the figures are %v, want %v", got, want)
	}
}
