package posture

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/waves"
)

const (
	// qrsReach is half of a wide QRS complex, and longestSlip the way from its R
	// wave to its S wave, in samples.
	qrsReach, longestSlip = 20, 24
	// Slips of fewer samples than shortestSlip are finer than this can tell.
	shortestSlip = 3
	// leastLikeness is the correlation of slopes from which a slip is believed.
	leastLikeness = 0.7
)

// realign measures each beat again where it best matches those of the first
// window so far. The beat detector may go over from the R wave to the S wave,
// which would look like a large step of both QRS and ST.
func realign(beats []beat) {
	var usual [2 * qrsReach]float64
	for i := range beats {
		b, best, likeness := &beats[i], 0, leastLikeness
		for slip := -longestSlip; slip <= longestSlip; slip++ {
			var product, own, theirs float64
			for k, u := range &usual {
				v := b.slope(k - qrsReach + slip)
				product, own, theirs = product+u*v, own+v*v, theirs+u*u
			}
			if r := product / math.Sqrt(own*theirs); r > likeness {
				best, likeness = slip, r
			}
		}
		if i < windowBeats {
			for k := range usual {
				usual[k] += b.slope(k - qrsReach + best)
			}
		}
		if max(best, -best) >= shortestSlip {
			b.measureAt(b.cut.T + float64(best)/waves.RateHz)
		}
	}
}

// slope is taken so many samples after the R wave. Wander does not reach it.
func (b *beat) slope(after int) float64 {
	return b.cut.Samples[waves.RIndex+after+2] - b.cut.Samples[waves.RIndex+after-2]
}
