package waves

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// maxShift is the number of samples by which the detector may place two like beats apart.
	maxShift = 8
	// alike is the correlation from which two QRS complexes have the same shape.
	alike = 0.85
)

// An outline is the slope of a QRS complex, which wander does not reach.
type outline [2 * (qrsReach + maxShift)]float64

func outlineOf(b *Beat) (o outline) {
	for i := range o {
		at := RIndex - qrsReach - maxShift + i
		o[i] = b.Samples[at+2] + b.Samples[at+1] - b.Samples[at-1] - b.Samples[at-2]
	}
	return o
}

// match returns how much later the complex lies in other than in o, and their
// correlation once that is made good.
func (o *outline) match(other *outline) (laterS, correlation float64) {
	own := o[maxShift:][:2*qrsReach]
	var products [2*maxShift + 1]float64
	dsp.Combine(products[:], other[:], own, 1)
	best := floats.MaxIdx(products[:])
	if best == 0 || best == 2*maxShift {
		return 0, 0
	}
	theirs := other[best:][:len(own)]
	shift := float64(best-maxShift) + dsp.Vertex(products[best-1], products[best], products[best+1])
	return shift / RateHz, products[best] / math.Sqrt(dsp.Dot(own, own)*dsp.Dot(theirs, theirs))
}

const mostTaps = 5

var unfiltered = []float64{1}

// read fills dst with the beat as it is laterS after each sample, through a centred
// filter of at most mostTaps. laterS is at most twice maxShift samples either way.
func (b *Beat) read(dst *[Len]float64, laterS float64, filter []float64) {
	const pad = 2*maxShift + mostTaps
	var padded [Len + 2*pad]float64
	dsp.Fill(padded[:pad], b.Samples[0])
	copy(padded[pad:], b.Samples[:])
	dsp.Fill(padded[pad+Len:], b.Samples[Len-1])

	at := float64(pad-len(filter)/2) + laterS*RateHz
	first := int(at)
	cubic := dsp.Cubic(at - float64(first))
	var weights [mostTaps + len(cubic) - 1]float64
	for i, w := range filter {
		for k, share := range cubic {
			weights[i+k] += w * share
		}
	}
	dsp.Combine(dst[:], padded[first-1:], weights[:len(filter)+len(cubic)-1], 1)
}
