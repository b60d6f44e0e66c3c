package pipeline

import "github.com/seatecg/seatecg/appraisal"

// A gate gives the verdicts of package appraisal as events.
type gate struct {
	*appraisal.Gate
	explain bool
	// hindsightEndS is the end of the time whose beats were decided in hindsight.
	hindsightEndS float64
}

// hindsightWariness makes up for a detector that has learned from the very beats
// that it judges, and so is surer of them than the quality model knows.
// With it, as few wrong beats pass in noisy strips as without hindsight.
const hindsightWariness = 5

func (g gate) verdict(s *appraisal.Step, wariness float64) appraisal.Verdict {
	if s.Start < g.hindsightEndS {
		wariness *= hindsightWariness
	}
	return g.JudgeWarily(s, wariness)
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

func (g gate) judge(s *appraisal.Step) Quality { return g.quality(s, g.verdict(s, 1)) }
