package train

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/observe"
)

func column(group observe.Group, pressure bool) int {
	return slices.IndexFunc(observe.Features, func(f observe.Feature) bool { return f.Group == group && f.Pressure == pressure })
}

var ownColumn = column(observe.Plausibility, false)

// toy returns n steps, good and bad in turn. Feature col lies within 0.1 of
// goodValue or of its negative, and the last feature is noise.
func toy(person string, n, col int, goodValue float32) *Track {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	t := &Track{person: person, steps: make([]step, n)}
	for i := range t.steps {
		s := &t.steps[i]
		s.hasPressure = true
		s.features[observe.NumFeatures-1] = rng.Float32()
		s.features[col] = (rng.Float32()-0.5)/5 - goodValue
		if i%2 == 0 {
			s.good, s.goodShare = true, 1
			s.features[col] += 2 * goodValue
		}
	}
	return t
}

func TestFitSeparatesAToyProblem(t *testing.T) {
	for _, tt := range []struct {
		opts      Options
		col       int
		threshold float64
	}{
		{Options{}, ownColumn, 0.935},
		{Options{}, column(observe.Relative, true), 0.935},
		{Options{Paper: true}, column(observe.Paper, false), 0.5},
	} {
		name := observe.Features[tt.col].Name
		m, err := Fit([]*Track{toy("a", 600, tt.col, -2)}, tt.opts, "a toy")
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if len(m.Terms) != 1 || m.Terms[0].Feature != name || m.Terms[0].Weight >= 0 || math.Abs(m.Terms[0].Typical+2) > 0.1 {
			t.Errorf("the terms are %+v, want %s alone, with a negative weight and typically -2", m.Terms, name)
		}
		if err := m.Check(); err != nil || m.Threshold != tt.threshold || m.FittedOn != "a toy" {
			t.Errorf("%s: the model is %+v: %v", name, m, err)
		}
		predict, unseen := predictor(m), toy("b", 100, tt.col, -2)
		for i := range unseen.steps {
			if s := &unseen.steps[i]; predict(s) >= m.Threshold != s.good {
				t.Fatalf("%s: step %d has p = %g, and good is %t", name, i, predict(s), s.good)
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
	track := &Track{steps: make([]step, n)}
	for i := range track.steps {
		if s := &track.steps[i]; i < n/2 {
			s.good = i%5 == 0
		} else {
			s.good, s.features[column(observe.Paper, false)] = i%10 != 0, 1
		}
	}
	m, err := Fit([]*Track{track}, Options{Paper: true, NoPressure: true}, "")
	if err != nil {
		t.Fatal(err)
	}
	if math.Abs(m.Intercept-math.Log(0.25)) > tolerance || math.Abs(m.Terms[0].Weight-math.Log(36)) > tolerance {
		t.Errorf("the model is %+v, want an intercept of ln 1/4 and a weight of ln 36", m)
	}
}

func TestFitRefuses(t *testing.T) {
	ruledOut := toy("a", 400, ownColumn, 2)
	for i := range ruledOut.steps {
		ruledOut.steps[i].ruledOut = !ruledOut.steps[i].good
	}
	for _, tt := range []struct {
		name  string
		track *Track
		opts  Options
		want  string
	}{
		{"too few steps", toy("a", 199, ownColumn, 2), Options{}, "100 good and 99 bad"},
		{"steps that a rule judges", ruledOut, Options{}, "200 good and 0 bad"},
		{"noise alone", toy("a", 400, ownColumn, 0), Options{}, "no feature"},
		{"our feature for the paper", toy("a", 400, ownColumn, 2), Options{Paper: true}, "no feature"},
		{"the paper's feature for us", toy("a", 400, column(observe.Paper, false), 2), Options{}, "no feature"},
		{"forbidden pressure", toy("a", 400, column(observe.Relative, true), 2), Options{NoPressure: true}, "no feature"},
	} {
		if _, err := Fit([]*Track{tt.track}, tt.opts, ""); err == nil || !strings.Contains(err.Error(), tt.want) {
			t.Errorf("%s: the error is %v, want %q in it", tt.name, err, tt.want)
		}
	}
}
