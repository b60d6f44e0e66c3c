package reconstruction

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// blankS is the length of the pieces into which time without beats is cut.
const blankS = 1

func (rc *Reconstructor) samplesIn(seconds float64) int64 {
	return int64(math.Round(seconds * rc.info.RateHz))
}

// cut makes beats of the signal up to the sample end, as far as they are known.
func (rc *Reconstructor) cut(end int64) {
	for rc.cutTo < end && rc.searchedS+rateAfterS+finderLagS <= float64(rc.frames)*condition.FrameS {
		t, lead := rc.finder.next(rc.searchedS, rc.unrestAfter(rc.searchedS))
		if lead < 0 || rc.samplesIn(t+sameBeatS/2) >= end {
			if rc.open {
				rc.cutUpTo(min(int64(rc.r)+rc.samplesIn(afterS), end))
			}
			rc.searchedS += blankS
			rc.cutUpTo(min(rc.samplesIn(rc.searchedS-beforeS), end))
			continue
		}
		detectedS := t
		t = rc.overlooked(max(rc.searchedS, 0), t, lead)
		r := rc.align(t*rc.info.RateHz, lead)
		before := beforeS * rc.info.RateHz
		if rc.open {
			before = min(before, 0.4*(r-rc.r))
		}
		rc.cutUpTo(int64(r - before))
		rc.open, rc.r, rc.searchedS = true, r, t
		rc.detected = t == detectedS
	}
}

// cutUpTo closes the open beat, and fills the rest up to end with a blank one.
func (rc *Reconstructor) cutUpTo(end int64) {
	if rc.open {
		r := int64(rc.r)
		rc.open = false
		if r >= rc.cutTo && end > r+1 {
			rc.add(min(end, r+rc.samplesIn(afterS)), false)
		}
	}
	if end > rc.cutTo {
		rc.add(end, true)
	}
}

// unrestAfter returns each lead's unrest in the time in which the next beat is due.
func (rc *Reconstructor) unrestAfter(t float64) (unrest [MaxLeads]float64) {
	const dueS = 1.4
	step, from := rc.info.RateHz/viewHz, rc.samplesIn(max(t, 0))
	var v view
	for lead := range rc.judge.leads.all {
		v.look(rc.ecg[lead].Slice(from, from+rc.samplesIn(dueS)), viewR*step, step)
		unrest[lead] = rc.judge.habits[lead].unrest(roughness(v[:int(dueS*viewHz)]))
	}
	return unrest
}

// add makes the next beat of the samples up to end.
func (rc *Reconstructor) add(end int64, blank bool) {
	b := rc.recent[0]
	rc.recent = append(rc.recent[:copy(rc.recent, rc.recent[1:])], b)
	b.start, b.r, b.end, b.blank = rc.cutTo, int64(math.Round(rc.r)), end, blank
	b.broken, b.good, b.clean, b.sources, b.odd = 0, 0, 0, 0, false
	b.detected = rc.detected
	rc.cutTo = end
	if !blank {
		rc.inspect(b)
	}
	rc.advance()
}

// inspect takes b's views and acceleration.
func (rc *Reconstructor) inspect(b *beat) {
	r, step := rc.r-float64(b.start), rc.info.RateHz/viewHz
	b.from = max(viewR-int(r/step), 0)
	b.to = min(viewR+1+int((float64(b.end-1)-rc.r)/step), viewLen)
	for lead, signal := range rc.info.ECG {
		x := rc.ecg[lead].Slice(b.start, b.end)
		if slices.ContainsFunc(x, func(v float64) bool { return condition.IsLost(v) || signal.Saturated(v) }) {
			b.broken |= only(lead)
		} else {
			b.views[lead].look(x, r, step)
		}
	}
	b.gravity, b.shakeG2 = [3]float64{}, 0
	for axis := range rc.accel {
		x := rc.accel[axis].Slice(b.start, b.end)
		if g := dsp.Mean(x); !condition.IsLost(g) {
			b.gravity[axis] = g
			b.shakeG2 += rms(x)*rms(x) - g*g
		}
	}
}
