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
	for i := range products {
		products[i] = floats.Dot(own, other[i:][:len(own)])
	}
	best := floats.MaxIdx(products[:])
	if best == 0 || best == 2*maxShift {
		return 0, 0
	}
	theirs := other[best:][:len(own)]
	shift := float64(best-maxShift) + dsp.Vertex(products[best-1], products[best], products[best+1])
	return shift / RateHz, products[best] / math.Sqrt(floats.Dot(own, own)*floats.Dot(theirs, theirs))
}
