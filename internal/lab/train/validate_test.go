package train

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/observe"
)

var roughly = cmpopts.EquateApprox(0, 1e-5)

func TestLeaveOneOutNeverSeesThePerson(t *testing.T) {
	// The feature means the opposite in b, so a model of the other person alone
	// is wrong every time. One that saw either track of a would not be.
	tracks := []*Track{toy("a", 400, ownColumn, 2), toy("b", 300, ownColumn, -2), toy("a", 500, ownColumn, 2)}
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
	tracks := []*Track{toy("a", 400, ownColumn, 2), toy("b", 600, ownColumn, 2)}
	v, err := LeaveOneOut(t.Context(), tracks, Options{}, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	if want := (Outcome{GoodKept: 400, BadDropped: 400}); !cmp.Equal(v.All, want, roughly) {
		t.Errorf("the outcome is %+v, want %+v", v.All, want)
	}
}

func TestLeaveOneOutRefuses(t *testing.T) {
	a, brief := toy("a", 400, ownColumn, 2), toy("b", 10, ownColumn, 2)
	if _, err := LeaveOneOut(t.Context(), []*Track{a, a}, Options{}, func(int) {}); !errors.Is(err, ErrOnePerson) {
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
	model := appraisal.New("", 0.6, 0, []appraisal.Term{{Feature: observe.Features[ownColumn].Name, Weight: 1}})
	at := func(p float64, s step) step {
		s.features[ownColumn] = float32(math.Log(p / (1 - p)))
		return s
	}
	track := &Track{steps: []step{
		at(0.9, step{activity: "read", goodShare: 1, good: true}),
		at(0.95, step{activity: "eat", goodShare: 0.75}),
		at(0.5, step{activity: "read", goodShare: 1}), // a chance hit
		at(0.1, step{}),
		at(0.9, step{activity: "eat", ruledOut: true}),
	}}
	var got Validation
	got.add(track, model, Options{})
	want := Validation{
		All: Outcome{GoodKept: 1.4, GoodDropped: 0.8, BadKept: 0.2, BadDropped: 1.6},
		Activities: []Outcome{
			{Activity: "read", GoodKept: 0.8, GoodDropped: 0.8},
			{Activity: "eat", GoodKept: 0.6, BadKept: 0.2, BadDropped: 0.8},
		},
		Calibration: [5]Bin{0: {Steps: 1, Predicted: 0.1}, 2: {Steps: 1, Predicted: 0.5}, 4: {Steps: 2, Good: 1, Predicted: 1.85}},
	}
	if diff := cmp.Diff(want, got, roughly); diff != "" {
		t.Errorf("tables (-want +got):\n%s", diff)
	}

	var paper Validation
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
