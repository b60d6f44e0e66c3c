package posture

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/num/dsp"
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
	var (
		usual    [2 * qrsReach]float64
		slopes   [2 * (qrsReach + longestSlip)]float64
		products [2*longestSlip + 1]float64
	)
	for i := range beats {
		b, best, likeness := &beats[i], 0, leastLikeness
		b.readSlopes(slopes[:])
		dsp.Combine(products[:], slopes[:], usual[:], 1)
		theirs := dsp.Dot(usual[:], usual[:])
		for at, product := range &products {
			if product <= 0 {
				continue
			}
			own := slopes[at:][:len(usual)]
			if r := product / math.Sqrt(dsp.Dot(own, own)*theirs); r > likeness {
				best, likeness = at-longestSlip, r
			}
		}
		if i < windowBeats {
			for k := range usual {
				usual[k] += slopes[longestSlip+best+k]
			}
		}
		if max(best, -best) >= shortestSlip {
			b.measureAt(b.cut.T + float64(best)/waves.RateHz)
		}
	}
}

// readSlopes fills dst with the slopes on both sides of the R wave. Wander does not reach them.
func (b *beat) readSlopes(dst []float64) {
	x := b.cut.Samples[waves.RIndex-len(dst)/2-2:]
	for i := range dst {
		dst[i] = x[i+4] - x[i]
	}
}
