package rhythm

import (
	"fmt"
	"math"
	"slices"
)

const (
	regularityIntervals = 64
	regularityEvery     = 16 // intervals
	// longestPattern is the most beats after which a pattern may repeat. That
	// covers bigeminy, trigeminy and the swing of breathing.
	longestPattern = 7
	// The scatter from which a rhythm is irregular, and under which it no longer is.
	irregularScatter, regularScatter = 0.09, 0.05
	// sustainedChecks in a row must agree.
	sustainedChecks = 3
)

// regularity gathers the trusted intervals between beats of the usual shape.
type regularity struct {
	rrS       [regularityIntervals]float64
	intervals int
	agreeing  int
}

// add takes an interval, and returns the scatter when it is time to look at it.
func (r *regularity) add(rrS float64) (scatter float64, due bool) {
	copy(r.rrS[:], r.rrS[1:])
	r.rrS[len(r.rrS)-1] = rrS
	r.intervals++
	if r.intervals < len(r.rrS) || r.intervals%regularityEvery != 0 {
		return 0, false
	}
	return r.scatter(), true
}

// scatter is the median relative difference between intervals, at the distance
// at which they differ least. In atrial fibrillation none predicts another. Any
// that is under regularScatter is given as 0.
func (r *regularity) scatter() float64 {
	least := math.Inf(1)
	var buf [regularityIntervals]float64
	for lag := 1; lag <= longestPattern; lag++ {
		differences, small := buf[:0], 0
		for i, rrS := range r.rrS[lag:] {
			differences = append(differences, 2*math.Abs(rrS-r.rrS[i])/(rrS+r.rrS[i]))
			if differences[i] < regularScatter {
				small++
			}
		}
		if small > len(differences)/2 {
			return 0
		}
		slices.Sort(differences)
		least = min(least, differences[len(differences)/2])
	}
	return least
}

func (w *Watch) checkRegularity() {
	const usualLikeness = 0.85
	pair := w.pulse.last(2)
	for i := range pair {
		if b := &pair[i]; !b.sure || !(b.Likeness > usualLikeness) {
			return
		}
	}
	if !pair[1].quiet || pair[1].obstacle != Watching {
		return
	}
	r := &w.regularity
	scatter, due := r.add(pair[1].rrS)
	if !due {
		return
	}
	raised := w.raised[Irregular]
	if r.agreeing++; raised && scatter >= regularScatter || !raised && scatter <= irregularScatter {
		r.agreeing = 0
	}
	if r.agreeing < sustainedChecks {
		return
	}
	r.agreeing = 0
	if raised {
		w.clear(Irregular, "The heartbeat is regular again.")
		return
	}
	w.raise(Irregular, fmt.Sprintf("The time from beat to beat has varied by about %.0f %%, with no pattern, for a minute or more.", 100*scatter))
}
