package reconstruction

import "github.com/seatecg/seatecg/internal/ecg/condition"

// homing is the share of its way back to the last true baseline that a rebuilt
// one goes in each beat, so that it cannot wander off.
const homing = 0.05

// A seam joins the rebuilt beats of one lead to what lies around them. It holds
// each back until it is known whether the next is rebuilt too.
type seam struct {
	held Patch
	// level is the baseline at the end of the held beat, and home the last true one.
	level, home float64
}

// sew passes on the lead's beat before b, and holds b if it was rebuilt.
func (rc *Reconstructor) sew(lead int, b *beat, rebuilt bool) {
	s, ecg := &rc.seams[lead], &rc.ecg[lead]
	made, x := rc.rebuilder.made[lead], s.held.Samples
	follows := len(x) > 0
	if follows {
		if next := *ecg.At(b.start); !rebuilt && !condition.IsLost(next) {
			tilt(x, 0, next-x[len(x)-1])
		}
		rc.emit(s.held)
		s.held.Samples = x[:0]
	}
	if !rebuilt {
		return
	}
	last := *ecg.At(b.start - 1)
	if follows {
		last = x[len(x)-1]
	} else if !condition.IsLost(last) {
		s.level, s.home = last-made[0], last-made[0]
	}
	end := s.level + rc.rebuilder.rise[lead] + homing*(s.home-s.level)
	x = append(x[:0], made...)
	tilt(x, s.level, end)
	if !condition.IsLost(last) {
		tilt(x[:min(len(x), int(rc.samplesIn(knotS)))], last-x[0], 0)
	}
	s.held, s.level = Patch{lead, rc.origin + b.start, x, rc.rebuilder.confidence[lead]}, end
}

// tilt adds a line to x.
func tilt(x []float64, first, last float64) {
	for i := range x {
		x[i] += first + (last-first)*float64(i)/float64(max(len(x)-1, 1))
	}
}
