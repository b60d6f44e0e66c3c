package passenger

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// The force on a sensor stays within these while the back is on it.
	lightestN, heaviestN = 2, 20

	// Leaning takes leaveS to leave the backrest. The back starts to return
	// settleS before the span ends, and takes as long to arrive.
	leaveS, settleS = 0.8, 2.5
	// upheavalS is how long it takes to slump, to get up, or to put down a bag.
	upheavalS = 2

	// trunkHz is where a seated trunk resonates.
	trunkHz = 4.5
	// ejectionS runs from an R wave until the blood that leaves the heart pushes the body.
	ejectionS = 0.12
)

// body turns movements, breaths and beats into contact forces.
type body struct {
	random random
	who    *person
	lungs  lungs
	shake  shake

	forceN [sensors.ForceSensors]float64
	// breath runs from -1, breathed out, to about 1.
	breath float64
	// recoil rings after each beat, with a height of about 1: the ballistocardiogram.
	recoil swing
	// effort is how hard the body moves: 0 when still, about 1 when shifting.
	effort float64
	// contact is 1 while the back is on the backrest, and 0 while it is off.
	contact float64
	posture posture

	span     MovementSpan
	vigour   float64
	from, to posture
	recoilS  float64

	rock, jolt, cabin swing
	sway, jostle      [sensors.ForceSensors]swing
}

func newBody(seed uint64, who *person, s *script) *body {
	b := &body{
		random:  newRandom(seed, bodyStream),
		who:     who,
		lungs:   newLungs(seed, who, s),
		shake:   newShake(seed),
		recoil:  newSwing(who.recoilHz, 0.9),
		recoilS: never,
		rock:    newSwing(0.6, 0.8),
		jolt:    newSwing(trunkHz, 2),
		cabin:   newSwing(17, 8),
	}
	for i := range b.sway {
		b.sway[i], b.jostle[i] = newSwing(1, 1.5), newSwing(7, 7)
	}
	b.to = newPosture(b.random, who)
	b.to.fit = 1 // a flight begins with smooth clothes
	return b
}

// begin starts a movement.
func (b *body) begin(span MovementSpan) {
	r := b.random
	b.span, b.from = span, b.to
	b.shake.begin(span)
	switch span.Movement {
	case Still, Trembling, Kicked:
		b.vigour = 0
	case Rubbing:
		b.vigour = r.scale(0.02, 0.08)
	case Small:
		b.vigour = r.scale(0.15, 0.6)
	case Turbulence:
		b.vigour = r.scale(0.35, 0.8)
	case Shifting, Leaning, Arriving:
		b.vigour, b.to = r.scale(0.7, 1.5), newPosture(r, b.who)
	case Sagging, Convulsing:
		b.vigour, b.to = r.scale(0.3, 0.9), newPosture(r, b.who)
	case Slumped, Absent:
		b.vigour = r.scale(0.5, 1)
	case Luggage:
		b.vigour, b.from = r.scale(0.3, 0.6), newPosture(r, b.who)
		for i := range b.from.loadN {
			b.from.loadN[i] *= r.between(0.6, 1)
		}
		b.to = b.from
	}
}

// pulse tells the body of a beat that pumps.
func (b *body) pulse(beatS float64) { b.recoilS = beatS + ejectionS }

func (b *body) tick(t float64, m *mishaps) {
	b.breath = 2*m.breath*b.lungs.tick(t) - 1
	if t >= b.recoilS {
		b.recoil.strike(1)
		b.recoilS = never
	}
	b.recoil.ring()
	b.shake.tick(t)
	b.move(t)
	b.press()
}

// move sets the effort, the contact and the posture.
func (b *body) move(t float64) {
	sinceS, leftS := t-b.span.Start, b.span.End-t
	b.effort = b.vigour * ramp(sinceS/0.3) * ramp(leftS/0.8)
	b.contact = 1
	switch b.span.Movement {
	case Leaning:
		b.contact = ramp(1-sinceS/leaveS) + ramp((settleS-leftS)/leaveS)
	case Slumped, Absent:
		b.contact = ramp(1 - sinceS/upheavalS)
		b.effort *= b.contact
	case Arriving:
		b.contact = ramp(sinceS / leaveS)
	case Luggage:
		b.contact = ramp(sinceS / leaveS)
		b.effort *= ramp(1 - sinceS/upheavalS)
	}
	b.posture.blend(&b.from, &b.to, ramp(sinceS/(sinceS+leftS)))
}

// press sets the forces. The aircraft moves the whole back at once; its owner, each part alone.
func (b *body) press() {
	r := b.random
	whole := 0.0015*b.cabin.tick(r) + 0.001*b.recoil.value + b.shake.forceShare*b.shake.value
	var change [sensors.ForceSensors]float64
	if b.effort > 0 {
		parts := b.effort
		whole += 0.16 * b.effort * b.rock.tick(r)
		if b.span.Movement == Turbulence {
			whole += 0.2 * b.effort * b.jolt.tick(r)
			parts *= 0.6
		}
		for i := range change {
			change[i] = parts * (0.2*b.sway[i].tick(r) + 0.07*b.jostle[i].tick(r))
		}
	}
	for i, loadN := range b.posture.loadN {
		forceN := loadN * math.Exp(whole+change[i]+b.posture.breathShare[i]*b.breath)
		b.forceN[i] = b.contact * dsp.Clamp(forceN, lightestN, heaviestN)
	}
	if b.who.hollow && b.span.Movement != Luggage {
		b.forceN[b.who.hollowSensor] = 0
	}
}
