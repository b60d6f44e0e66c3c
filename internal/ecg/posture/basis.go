package posture

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// components is the number of Karhunen-Loève coefficients of a segment.
	components = 4
	// memoryBeats is how long a basis remembers a shape.
	memoryBeats = 4 * windowBeats
)

type coefficients [components]float64

// A basis follows the leading eigenvectors of the recent segments' second
// moments. They are this person's own, since no population's suit a lead on the back.
type basis struct {
	moments [segmentLen * segmentLen]float64 // a symmetric matrix
	vectors [components]segment
	next    segment // room for the vector being worked out
}

// learn takes in a segment, and moves the vectors by one orthogonal iteration.
func (b *basis) learn(s *segment) {
	floats.Scale(1-1.0/memoryBeats, b.moments[:])
	for i, v := range s {
		floats.AddScaled(b.moments[i*segmentLen:][:segmentLen], v, s[:])
	}
	for k := range b.vectors {
		dsp.Combine(b.next[:], b.moments[:], b.vectors[k][:], segmentLen)
		if !b.adopt(k, &b.next) && !b.adopt(k, s) {
			b.vectors[k] = segment{} // the segments so far span fewer dimensions
		}
	}
}

// adopt makes vector k of what a segment holds beyond the vectors before it, unless that
// is mere rounding.
func (b *basis) adopt(k int, from *segment) bool {
	v := &b.vectors[k]
	*v = *from
	whole := v.length()
	for j := range k {
		floats.AddScaled(v[:], -dsp.Dot(v[:], b.vectors[j][:]), b.vectors[j][:])
	}
	rest := v.length()
	if rest <= 1e-9*whole {
		return false
	}
	floats.Scale(1/rest, v[:])
	return true
}

func (s *segment) length() float64 { return math.Sqrt(dsp.Dot(s[:], s[:])) }

func (b *basis) project(s *segment) (c coefficients) {
	for k := range c {
		c[k] = dsp.Dot(b.vectors[k][:], s[:])
	}
	return c
}
