package posture

import "gonum.org/v1/gonum/floats"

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
	moments [segmentLen]segment
	vectors [components]segment
	next    segment // room for the vector being worked out
}

// learn takes in a segment, and moves the vectors by one orthogonal iteration.
func (b *basis) learn(s *segment) {
	for i := range b.moments {
		floats.Scale(1-1.0/memoryBeats, b.moments[i][:])
		floats.AddScaled(b.moments[i][:], s[i], s[:])
	}
	for k := range b.vectors {
		for i := range b.next {
			b.next[i] = floats.Dot(b.moments[i][:], b.vectors[k][:])
		}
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
	whole := floats.Norm(v[:], 2)
	for j := range k {
		floats.AddScaled(v[:], -floats.Dot(v[:], b.vectors[j][:]), b.vectors[j][:])
	}
	rest := floats.Norm(v[:], 2)
	if rest <= 1e-9*whole {
		return false
	}
	floats.Scale(1/rest, v[:])
	return true
}

func (b *basis) project(s *segment) (c coefficients) {
	for k := range c {
		c[k] = floats.Dot(b.vectors[k][:], s[:])
	}
	return c
}
