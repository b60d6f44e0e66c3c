package appraisal

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Reason names why a step is not usable.
type Reason string

// The reasons. Where several hold, the first is named.
const (
	Gap       Reason = "gap"        // samples were lost
	NoContact Reason = "no_contact" // the back is off the electrodes
	Saturated Reason = "saturated"  // the ECG lies on a rail, in the step or just beside it
	NoBeats   Reason = "no_beats"   // nothing like a heartbeat is near
	Noise     Reason = "noise"      // artifact swamps the ECG, or the model does not trust the beats
)

// A Verdict is the judgement of one step.
type Verdict struct {
	Usable bool
	// P is the probability that the step's beats are right, to four places. It is
	// 0 in a step that is ruled out.
	P      float64
	Reason Reason
	// ECGOnly says that the forces were lost, and the model [ECGOnly] stood in.
	ECGOnly bool
}

// A Cause is one feature's part in a verdict.
type Cause struct {
	Feature string
	Value   float64
	// LogOdds is what this value costs, against that of a typical good step.
	LogOdds float64
}

// A Gate gives each step its verdict.
type Gate struct{ own, withoutPressure regression }

// NewGate returns a gate for steps with pressure or without. A nil model means
// the shipped one that suits them, and a threshold of 0 the model's own.
func NewGate(model *Model, threshold float64, hasPressure bool) (*Gate, error) {
	if !(threshold >= 0 && threshold < 1) {
		return nil, fmt.Errorf("the threshold is %g; give a probability between 0 and 1", threshold)
	}
	switch {
	case model == nil && hasPressure:
		model = Seat()
	case model == nil:
		model = ECGOnly()
	}
	if err := model.Check(); err != nil {
		return nil, fmt.Errorf("quality model: %w", err)
	}
	own := newRegression(model, threshold)
	switch {
	case !model.UsesPressure():
		return &Gate{own, own}, nil
	case hasPressure:
		return &Gate{own, newRegression(ECGOnly(), threshold)}, nil
	}
	return nil, errors.New("the quality model needs the forces P1 to P4, and there are none; use a model for the ECG alone")
}

// Model returns the model that judges the steps.
func (g *Gate) Model() *Model { return g.own.model }

// Judge returns the verdict on a step.
func (g *Gate) Judge(s *Step) Verdict { return g.JudgeWarily(s, 1) }

// JudgeWarily judges a step whose odds of being wrong are wariness times what
// the model gives, for a reason that the model cannot see.
func (g *Gate) JudgeWarily(s *Step, wariness float64) Verdict {
	if s.RuledOut != "" {
		return Verdict{Reason: s.RuledOut}
	}
	r := g.regressionFor(s)
	v := Verdict{P: math.Round(1e4*r.probability(s, wariness)) / 1e4, ECGOnly: r.model != g.own.model}
	v.Usable = v.P >= r.threshold
	if !v.Usable {
		v.Reason = Noise
	}
	return v
}

// Causes returns up to three features that speak against a step, the costliest first.
func (g *Gate) Causes(s *Step) []Cause {
	const most = 3
	var causes []Cause
	r := g.regressionFor(s)
	for i, t := range r.model.Terms {
		v := float64(s.Features[r.places[i]])
		if cost := math.Round(100*(t.Weight*(v-t.Typical))) / 100; cost < 0 {
			causes = append(causes, Cause{t.Feature, v, max(cost, -math.MaxFloat32)})
		}
	}
	slices.SortStableFunc(causes, func(a, b Cause) int { return cmp.Compare(a.LogOdds, b.LogOdds) })
	return causes[:min(len(causes), most)]
}

func (g *Gate) regressionFor(s *Step) *regression {
	if s.HasPressure {
		return &g.own
	}
	return &g.withoutPressure
}

// Predictor returns the probability that the beats of a step are right, as a
// function of the step. The model must have passed Check. A step without pressure
// counts as sitting still.
func (m *Model) Predictor() func(*Step) float64 {
	r := newRegression(m, 0)
	return func(s *Step) float64 { return r.probability(s, 1) }
}

// A regression is a model with the places of its features.
type regression struct {
	model     *Model
	places    []int
	threshold float64
}

func newRegression(m *Model, threshold float64) regression {
	r := regression{model: m, places: make([]int, len(m.Terms)), threshold: cmp.Or(threshold, m.Threshold)}
	for i, t := range m.Terms {
		r.places[i] = FeatureIndex(t.Feature)
	}
	return r
}

func (r *regression) probability(s *Step, wariness float64) float64 {
	logOdds := r.model.Intercept
	for i, place := range r.places {
		t, v := &r.model.Terms[i], float64(s.Features[place])
		if !s.HasPressure && features[place].Pressure {
			v = t.Typical
		}
		logOdds += t.Weight * v
	}
	if math.IsNaN(logOdds) {
		return 0 // weights so large that they overflow
	}
	return 1 / (1 + wariness*math.Exp(-logOdds))
}
