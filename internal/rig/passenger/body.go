package passenger

import (
	"math"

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
)

// body turns movements into breathing and contact forces.
type body struct {
	random random
	who    person
	script script

	forceN [sensors.ForceSensors]float64
	// breath runs from about -1, breathed out, to 1.
	breath float64
	// effort is how hard the body moves: 0 when still, about 1 when shifting.
	effort float64
	// contact is 1 while the back is on the backrest, and 0 while it is off.
	contact float64
	posture posture

	span     MovementSpan
	vigour   float64
	from, to posture

	breathPhase             float64
	breathPace, breathDepth swing
	rock, jolt, cabin       swing
	sway, jostle            [sensors.ForceSensors]swing
}

// A posture is how the weight lies on the sensors, and how the heart lies in the chest.
type posture struct {
	loadN   [sensors.ForceSensors]float64
	turnDeg float64
}

func newBody(seed uint64, who person, s script) *body {
	b := &body{
		random:      newRandom(seed, bodyStream),
		who:         who,
		script:      s,
		breathPace:  newSwing(0.01, 0.04),
		breathDepth: newSwing(0.01, 0.04),
		rock:        newSwing(0.6, 0.8),
		jolt:        newSwing(4.5, 2), // where a seated trunk resonates
		cabin:       newSwing(17, 8),
	}
	for i := range b.sway {
		b.sway[i], b.jostle[i] = newSwing(1, 1.5), newSwing(7, 7)
	}
	b.to = b.anotherPosture()
	return b
}

func (b *body) anotherPosture() posture {
	r := b.random
	loadN := b.who.loadN * r.between(0.85, 1.15)
	left, up := r.between(-0.18, 0.18), r.between(-0.2, 0.1)
	return posture{
		loadN: [...]float64{
			loadN * (1 + left + up), loadN * (1 + left - up),
			loadN * (1 - left + up), loadN * (1 - left - up),
		},
		turnDeg: r.between(-8, 8),
	}
}

// begin starts a movement.
func (b *body) begin(span MovementSpan) {
	b.span, b.from = span, b.to
	switch span.Movement {
	case Still:
		b.vigour = 0
	case Small:
		b.vigour = b.random.scale(0.15, 0.6)
	case Turbulence:
		b.vigour = b.random.scale(0.35, 0.8)
	case Shifting, Leaning:
		b.vigour, b.to = b.random.scale(0.7, 1.5), b.anotherPosture()
	case Slumped, Absent:
		b.vigour = b.random.scale(0.5, 1)
	case Luggage:
		b.vigour, b.from = b.random.scale(0.3, 0.6), b.anotherPosture()
		for i := range b.from.loadN {
			b.from.loadN[i] *= b.random.between(0.6, 1)
		}
		b.to = b.from
	}
}

func (b *body) tick(t float64) {
	r := b.random
	b.breathPhase += 2 * math.Pi * tickS * b.who.breathHz * (1 + 0.1*b.breathPace.tick(r))
	b.breath = math.Sin(b.breathPhase) * (1 + 0.2*b.breathDepth.tick(r))
	if b.script.lifeless(t) {
		b.breath *= ramp(1 - (t-b.script.onsetS)/lastBreathS)
	}

	sinceS, leftS := t-b.span.Start, b.span.End-t
	b.effort = b.vigour * ramp(sinceS/0.3) * ramp(leftS/0.8)
	b.contact = 1
	switch b.span.Movement {
	case Leaning:
		b.contact = ramp(1-sinceS/leaveS) + ramp((settleS-leftS)/leaveS)
	case Slumped, Absent:
		b.contact = ramp(1 - sinceS/upheavalS)
		b.effort *= b.contact
	case Luggage:
		b.contact = ramp(sinceS / leaveS)
		b.effort *= ramp(1 - sinceS/upheavalS)
	}
	done := ramp(sinceS / (sinceS + leftS))
	b.posture.turnDeg = b.from.turnDeg + done*(b.to.turnDeg-b.from.turnDeg)

	// The aircraft moves the whole back at once; its owner, each part alone.
	rock, jolt := b.rock.tick(r), b.jolt.tick(r)
	whole, parts := 0.015*b.breath+0.0015*b.cabin.tick(r)+0.16*b.effort*rock, b.effort
	if b.span.Movement == Turbulence {
		whole, parts = whole+0.2*b.effort*jolt, 0.6*b.effort
	}
	for i := range b.forceN {
		b.posture.loadN[i] = b.from.loadN[i] + done*(b.to.loadN[i]-b.from.loadN[i])
		change := whole + parts*(0.2*b.sway[i].tick(r)+0.07*b.jostle[i].tick(r))
		b.forceN[i] = b.contact * clamp(b.posture.loadN[i]*math.Exp(change), lightestN, heaviestN)
	}
}
