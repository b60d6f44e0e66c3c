package qrs

import "github.com/seatecg/seatecg/internal/ecg/condition"

// HindsightPasses is how often the opening of a recording is heard again. Each
// pass starts from fewer mistakes than the last; beyond four, little changes.
const HindsightPasses = 4

// again returns a detector for the same lead from its start, which already knows
// the rhythm, the size and the recurring shapes that d has learned.
func (d *Detector) again(scorer Scorer) *Detector {
	next := NewWith(scorer)
	next.rhythm = d.rhythm
	if d.learned == 0 {
		return next
	}
	next.logBeat, next.logSharpness, next.likeness = d.logBeat, d.logSharpness, d.likeness
	next.learned, next.learnedT = d.learned, 0
	next.templates.lastID = d.templates.lastID
	for i, t := range d.templates.all {
		// A shape that came only once may be an artifact, which would then match itself.
		if i == 0 || t.beats > establishedBeats {
			next.templates.all[i] = t
		}
	}
	return next
}

// InHindsight returns a detector for the start of a lead that has learned from
// all of frames, the first of that lead.
func InHindsight(frames []condition.Frame) *Detector {
	return InHindsightWith(frames, hindsightScorer(), HindsightPasses)
}

// InHindsightWith is InHindsight with another scorer, and for the pass of that number.
func InHindsightWith(frames []condition.Frame, scorer Scorer, pass int) *Detector {
	d := New()
	for range pass {
		for i := range frames {
			d.Push(&frames[i])
		}
		d = d.again(scorer)
	}
	return d
}
