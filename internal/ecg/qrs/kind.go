package qrs

import (
	"math"

	"github.com/seatecg/seatecg/internal/dsp"
)

// A Kind says whether a beat belongs to the person's prevailing rhythm.
type Kind uint8

// The kinds of beat.
const (
	Unknown Kind = iota
	Normal
	Ectopic
)

// A Classifier tells the kinds of one lead's beats from their shape and timing.
// The zero value is ready to use.
type Classifier struct {
	lastT    float64
	lastKind Kind
	seen     bool
	usualS   float64 // recent interval between normal beats
	scatter  float64 // typical relative change of that interval
}

// Classify returns the kind of beats[0], which the others follow. Each beat must
// be given in that place once, in order.
func (c *Classifier) Classify(beats []Mark) Kind {
	m := &beats[0]
	rrS, kind := m.T-c.lastT, Normal
	if !c.seen || rrS > longestRRS {
		rrS = math.NaN()
	}
	early := 1 - rrS/c.usualS
	switch {
	case math.IsNaN(m.Likeness):
		kind = Unknown
	case m.Likeness < 0.75:
		kind = Ectopic
	case early > dsp.Clamp(4*c.scatter, 0.12, 0.4):
		kind = Ectopic
	}
	if !math.IsNaN(rrS) {
		if c.usualS == 0 {
			c.usualS, c.scatter = rrS, 0.05
		}
		rate := 0.03
		if kind == Normal && c.lastKind == Normal {
			rate = 0.3
			c.scatter += 0.05 * (dsp.Min(math.Abs(1-rrS/c.usualS), 0.2) - c.scatter)
		}
		c.usualS += rate * (rrS - c.usualS)
	}
	c.lastT, c.lastKind, c.seen = m.T, kind, true
	return kind
}
