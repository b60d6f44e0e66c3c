package appraisal

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func column(group Group, pressure bool) int {
	return slices.IndexFunc(features, func(f Feature) bool { return f.Group == group && f.Pressure == pressure })
}

var ownColumn = column(SQI, false)

// toy returns n steps, good and bad in turn. Feature col lies within 0.1 of
// goodValue or of its negative, and the last feature is noise.
func toy(n, col int, goodValue float32) []Example {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	examples := blank(n)
	for i := range examples {
		e := &examples[i]
		e.Features[numFeatures-1] = rng.Float32()
		e.Features[col] = 0.2*rng.Float32() - 0.1 - goodValue
		if i%2 == 0 {
			e.Good = true
			e.Features[col] += 2 * goodValue
		}
	}
	return examples
}

func blank(n int) []Example {
	examples := make([]Example, n)
	for i := range examples {
		examples[i].Step = Step{HasPressure: true, Features: make([]float32, numFeatures)}
	}
	return examples
}

func TestFitSeparatesAToyProblem(t *testing.T) {
	for _, tt := range []struct {
		opts      FitOptions
		col       int
		threshold float64
	}{
		{FitOptions{}, ownColumn, 0.935},
		{FitOptions{}, column(Relative, true), 0.935},
		{FitOptions{Paper: true}, column(Paper, false), 0.5},
	} {
		name := features[tt.col].Name
		m, err := Fit([][]Example{toy(600, tt.col, -2)}, tt.opts, "a toy")
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if len(m.Terms) != 1 || m.Terms[0].Feature != name || m.Terms[0].Weight >= 0 || math.Abs(m.Terms[0].Typical+2) > 0.1 {
			t.Errorf("the terms are %+v, want %s alone, with a negative weight and typically -2", m.Terms, name)
		}
		if err := m.Check(); err != nil || m.Threshold != tt.threshold || m.FittedOn != "a toy" {
			t.Errorf("%s: the model is %+v: %v", name, m, err)
		}
		predict, unseen := m.Predictor(), toy(100, tt.col, -2)
		for i := range unseen {
			if s := &unseen[i]; predict(&s.Step) >= m.Threshold != s.Good {
				t.Fatalf("%s: step %d has p = %g, and good is %t", name, i, predict(&s.Step), s.Good)
			}
		}
	}
}

func TestFitRecoversKnownOdds(t *testing.T) {
	// The odds are 1 to 4 at 0 and 9 to 1 at 1. In full, there are steps enough to be thinned.
	n, tolerance := maxRows, 0.01
	if testing.Short() {
		n, tolerance = 10_000, 0.05 // the ridge pulls harder on fewer steps
	}
	track := blank(n)
	for i := range track {
		if s := &track[i]; i < n/2 {
			s.Good = i%5 == 0
		} else {
			s.Good, s.Features[column(Paper, false)] = i%10 != 0, 1
		}
	}
	m, err := Fit([][]Example{track}, FitOptions{Paper: true, NoPressure: true}, "")
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(m.Intercept-math.Log(0.25)) > tolerance || math.Abs(m.Terms[0].Weight-math.Log(36)) > tolerance {
		t.Errorf("the model is %+v, want an intercept of ln 1/4 and a weight of ln 36", m)
	}
}

func TestFitRefuses(t *testing.T) {
	ruledOut := toy(400, ownColumn, 2)
	for i := range ruledOut {
		if !ruledOut[i].Good {
			ruledOut[i].RuledOut = Gap
		}
	}
	for _, tt := range []struct {
		name  string
		track []Example
		opts  FitOptions
		want  string
	}{
		{"too few steps", toy(199, ownColumn, 2), FitOptions{}, "100 good and 99 bad"},
		{"steps that a rule judges", ruledOut, FitOptions{}, "200 good and 0 bad"},
		{"noise alone", toy(400, ownColumn, 0), FitOptions{}, "no feature"},
		{"our feature for the paper", toy(400, ownColumn, 2), FitOptions{Paper: true}, "no feature"},
		{"the paper's feature for us", toy(400, column(Paper, false), 2), FitOptions{}, "no feature"},
		{"forbidden pressure", toy(400, column(Relative, true), 2), FitOptions{NoPressure: true}, "no feature"},
	} {
		if _, err := Fit([][]Example{tt.track}, tt.opts, ""); err == nil || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("%s: the error is %v, want %q in it", tt.name, err, tt.want)
		}
	}
}
