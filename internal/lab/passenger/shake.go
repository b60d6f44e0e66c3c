package passenger

import "math"

// A shake is the rhythm of a movement that has one. It shows in the forces and,
// through the charge on the cloth, in the ECG, where it can pass for fibrillation.
type shake struct {
	random random
	span   MovementSpan
	// A value of 1 changes the forces by forceShare and the ECG by sizeMV.
	forceShare, sizeMV float64
	value              float64

	meanHz, cycles float64
	pace, swell    swing
	// thud rings after a kick or a jerk, the next of which comes at nextS.
	thud  swing
	nextS float64
}

func newShake(seed uint64) shake {
	return shake{
		random: newRandom(seed, shakeStream),
		pace:   newSwing(0.3, 0.5), swell: newSwing(0.15, 0.2), thud: newSwing(trunkHz, 2),
	}
}

func (s *shake) begin(span MovementSpan) {
	r := s.random
	s.span, s.nextS = span, span.Start
	switch span.Movement {
	case Trembling:
		s.meanHz, s.forceShare, s.sizeMV = r.between(4, 7), r.scale(0.004, 0.03), r.scale(0.25, 1.2)
	case Rubbing:
		s.meanHz, s.forceShare, s.sizeMV = r.between(2.5, 5.5), r.scale(0.015, 0.06), r.scale(0.5, 2)
	case Kicked:
		s.meanHz, s.forceShare, s.sizeMV = r.scale(0.4, 1.5), r.scale(0.08, 0.3), r.scale(1, 5)
	case Convulsing:
		s.meanHz, s.forceShare, s.sizeMV = r.between(2.5, 4), r.scale(0.15, 0.35), r.scale(2, 5)
	}
}

func (s *shake) tick(t float64) {
	const edgeS = 0.5
	r := s.random
	sinceS, leftS := t-s.span.Start, s.span.End-t
	switch s.span.Movement {
	case Trembling:
		s.value = s.oscillate() * (1 + 0.5*math.Tanh(s.swell.tick(r))) * ramp(sinceS/edgeS)
	case Rubbing:
		// The hand rests whenever the swell is low, which makes bouts of a few seconds.
		s.value = s.oscillate() * ramp(1+s.swell.tick(r)) * ramp(sinceS/edgeS)
	case Kicked:
		if t >= s.nextS {
			s.jerk(t, r.scale(0.5, 2)/s.meanHz)
		}
		s.value = s.thud.ring()
	case Convulsing:
		// Clonic jerks slow down as a fit ends.
		if t >= s.nextS {
			s.jerk(t, r.scale(0.85, 1.2)*(1+1.5*sinceS/(sinceS+leftS))/s.meanHz)
		}
		s.value = s.thud.ring()
	default:
		s.value = 0
	}
	s.value *= ramp(leftS / edgeS)
}

func (s *shake) oscillate() float64 {
	s.cycles += tickS * s.meanHz * (1 + 0.06*s.pace.tick(s.random))
	return tone(s.cycles) + 0.25*tone(2*s.cycles+0.2)
}

func (s *shake) jerk(t, waitS float64) {
	s.thud.strike(s.random.between(0.6, 1.4))
	s.nextS = t + waitS
}
