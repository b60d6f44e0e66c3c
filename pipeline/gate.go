package pipeline

import "github.com/seatecg/seatecg/appraisal"

// A gate gives the verdicts of package appraisal as events.
type gate struct {
	*appraisal.Gate
	explain bool
}

func (g gate) quality(s *appraisal.Step, v appraisal.Verdict) Quality {
	q := Quality{Start: round(s.Start, 4), End: round(s.End, 4), Usable: v.Usable, P: v.P, Reason: Reason(v.Reason), ECGOnly: v.ECGOnly}
	if g.explain && v.Reason == appraisal.Noise {
		for _, c := range g.Causes(s) {
			q.Because = append(q.Because, Cause{c.Feature, round(c.Value, 3), c.LogOdds})
		}
	}
	return q
}

func (g gate) judge(s *appraisal.Step) Quality { return g.quality(s, g.Judge(s)) }
