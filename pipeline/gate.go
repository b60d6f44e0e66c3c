package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/sensors"
)

const maxCauses = 3

// A gate gives each step its verdict.
type gate struct {
	own, withoutPressure judge
	explain              bool
}

// A judge is a model with the places of its features.
type judge struct {
	model     *appraisal.Model
	places    []int
	threshold float64
}

func newJudge(m *appraisal.Model, threshold float64) judge {
	j := judge{model: m, threshold: cmp.Or(threshold, m.Threshold)}
	for _, t := range m.Terms {
		j.places = append(j.places, observe.FeatureIndex(t.Feature))
	}
	return j
}

func newGate(info sensors.Info, opts Options) (*gate, error) {
	g := &gate{explain: opts.Explain}
	if !(opts.Threshold >= 0 && opts.Threshold < 1) {
		return nil, fmt.Errorf("the threshold is %g; give a probability between 0 and 1", opts.Threshold)
	}
	model, hasPressure := opts.Model, len(info.Force) > 0
	switch {
	case model == nil && hasPressure:
		model = appraisal.Seat()
	case model == nil:
		model = appraisal.ECGOnly()
	}
	if err := model.Check(); err != nil {
		return nil, fmt.Errorf("quality model: %w", err)
	}
	g.own = newJudge(model, opts.Threshold)
	g.withoutPressure = g.own
	if model.UsesPressure() {
		if !hasPressure {
			return nil, errors.New("the quality model needs the forces P1 to P4, and there are none; use a model for the ECG alone")
		}
		g.withoutPressure = newJudge(appraisal.ECGOnly(), opts.Threshold)
	}
	return g, nil
}

func (g *gate) judge(s *observe.Step) Quality { return g.judgeWarily(s, 1) }

// judgeWarily judges a step whose odds of being wrong are wariness times what
// the model gives, for a reason that the model cannot see.
func (g *gate) judgeWarily(s *observe.Step, wariness float64) Quality {
	q := Quality{Start: round(s.Start, 4), End: round(s.End, 4), Reason: ruledOut(s)}
	if q.Reason != "" {
		return q
	}
	j := &g.own
	if !s.HasPressure {
		j = &g.withoutPressure
		q.ECGOnly = j.model != g.own.model
	}
	q.P = round(j.probability(s, wariness), 4)
	q.Usable = q.P >= j.threshold
	if !q.Usable {
		q.Reason = ReasonNoise
		if g.explain {
			q.Because = j.causes(s)
		}
	}
	return q
}

// ruledOut names what makes a step unusable whatever a model says.
func ruledOut(s *observe.Step) Reason {
	switch {
	case s.Lost:
		return ReasonGap
	case s.NoContact:
		return ReasonNoContact
	case s.Saturated:
		return ReasonSaturated
	case s.NoBeats:
		return ReasonNoBeats
	}
	return ""
}

func (j *judge) probability(s *observe.Step, wariness float64) float64 {
	logOdds := j.model.Intercept
	for i, place := range j.places {
		logOdds += j.model.Terms[i].Weight * float64(s.Features[place])
	}
	if math.IsNaN(logOdds) {
		return 0 // weights so large that they overflow
	}
	return 1 / (1 + wariness*math.Exp(-logOdds))
}

func (j *judge) causes(s *observe.Step) []Cause {
	var causes []Cause
	for i, place := range j.places {
		t, v := j.model.Terms[i], float64(s.Features[place])
		if cost := round(t.Weight*(v-t.Typical), 2); cost < 0 {
			causes = append(causes, Cause{t.Feature, round(v, 3), max(cost, -math.MaxFloat32)})
		}
	}
	slices.SortStableFunc(causes, func(a, b Cause) int { return cmp.Compare(a.LogOdds, b.LogOdds) })
	return causes[:min(len(causes), maxCauses)]
}
