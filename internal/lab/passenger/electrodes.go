package passenger

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// seatLeadDeg is the direction of the lead between the two electrodes.
	seatLeadDeg = 30

	// Capacitances are given against that of usual clothing under usualForceN.
	usualForceN = 9
	// inputCapacitance divides the signal with the electrode's own.
	inputCapacitance = 0.35
	// strayCapacitance is what an electrode keeps with nobody near. It bounds the corner and the noise.
	strayCapacitance = 0.1
	// usualCornerHz is the high-pass that the electrode forms with its bias resistor.
	usualCornerHz = 0.45

	// An overloaded amplifier stores charge within overloadS, up to mostOverloadMV.
	overloadS      = 0.06
	mostOverloadMV = 12 * railMV
)

// seatElectrodes is the pair of capacitive electrodes with their amplifier.
type seatElectrodes struct {
	// contact is drawn from on ticks, and amplifier on samples.
	contact, amplifier random
	who                *person
	periodS            float64
	hum                hum
	static             static
	// chargeShare is the share of the person's static under the left and the right electrode.
	chargeShare [2]float64
	// exposure is how much of the noise and hum that poor coupling invites gets past the shield.
	exposure float64
	// damp is the slow change of the cloth's capacitance with warmth and moisture.
	damp, floating swing

	// What follows is set on each tick, at tickedS.
	tickedS           float64
	lead              vector
	leak              float64
	noiseMV, offsetMV float64
	// The motion voltage runs from motionFromMV to motionToMV during the tick.
	motionFromMV, motionToMV float64

	// The amplifier loses overloadMV with the time constant recoveryS.
	blockedMV, overloadMV, recoveryS float64
}

func newSeatElectrodes(seed uint64, who *person, rateHz float64) *seatElectrodes {
	r := newRandom(seed, contactStream)
	sign := r.sign()
	return &seatElectrodes{
		contact:   r,
		amplifier: newRandom(seed, amplifierStream),
		who:       who,
		periodS:   1 / rateHz,
		hum:       newHum(r),
		static:    newStatic(r, who),
		// What the two have in common cancels, but they are never quite alike.
		chargeShare: [...]float64{sign, -sign * r.between(0.5, 0.75)},
		exposure:    r.scale(0.1, 1),
		damp:        newSwing(0.002, 0.01),
		floating:    newSwing(0.4, 2.5),
		recoveryS:   0.5,
	}
}

func (*seatElectrodes) names() []string { return []string{"ECG"} }

func (e *seatElectrodes) tick(t float64, a Activity, b *body, m *mishaps) {
	r := e.contact
	cloth := b.posture.fit * (1 + 0.3*dsp.Clamp(e.damp.tick(r)/3, -1, 1)) / e.who.clothing
	if b.span.Movement == Luggage {
		cloth *= strayCapacitance // a bag presses on the electrodes, but is no conductor as a body is
	}
	motionMV := e.static.tick(t, b)
	var sides [2]float64
	for side := range sides {
		// Pressure squeezes the cloth, which brings skin and electrode closer.
		squeeze := math.Sqrt((b.forceN[2*side] + b.forceN[2*side+1]) / 2 / usualForceN)
		sides[side] = squeeze * cloth * m.coupling[side]
		// A fixed charge on a changing capacitance is a changing voltage.
		motionMV += e.chargeShare[side] * e.who.staticMV * squeeze
	}
	if b.contact < 1 {
		// With no back to hold it, the input picks up whatever moves nearby.
		motionMV += (1 - b.contact) * 8 * e.floating.tick(r)
	}
	e.motionFromMV, e.motionToMV = e.motionToMV, motionMV
	if t == 0 {
		e.motionFromMV, e.blockedMV = motionMV, motionMV
	}
	e.tickedS, e.offsetMV = t, m.offsetMV

	// The signal passes both electrodes in series, so the poorer one decides.
	e.couple(2/(1/sides[0]+1/sides[1]), a, b)
	e.discharge(b)
}

// couple sets all that follows from the capacitance: gain, corner, noise and hum.
func (e *seatElectrodes) couple(capacitance float64, a Activity, b *body) {
	gain := capacitance / (capacitance + inputCapacitance)
	// Breathing moves the heart against the electrodes.
	e.lead = polar(gain*(1-0.04*b.breath), seatLeadDeg+b.posture.turnDeg+3*b.breath)

	impedance := 1 / max(capacitance, strayCapacitance)
	e.leak = 1 - math.Exp(-2*math.Pi*e.periodS*usualCornerHz*impedance)
	pickup := mix(1, impedance, e.exposure)
	muscleMV := 0.07 * b.effort * b.contact
	e.noiseMV = 0.008*pickup + muscleMV
	e.hum.tick(a, pickup)
}

// discharge lets static charge jump as the back comes or goes, and now and then
// in a strong movement. Such a step holds the amplifier at its rail for seconds.
func (e *seatElectrodes) discharge(b *body) {
	r := e.contact
	jumpsPerS := 0.4*ramp((b.effort-0.6)/0.4)*b.contact + 8*b.contact*(1-b.contact)
	if r.chance(jumpsPerS * tickS) {
		e.blockedMV += r.sign() * r.scale(0.4, 1.6) * e.who.staticMV
		e.recoveryS = r.scale(0.3, 2.5)
	}
}

func (e *seatElectrodes) sample(leadsMV []float64, t float64, dipole vector) {
	motionMV := mix(e.motionFromMV, e.motionToMV, (t-e.tickedS)*tickHz)
	mv := dipole.along(e.lead) + motionMV + e.static.slip.at(t) - e.blockedMV
	e.blockedMV += e.leak * mv

	if excess := mv - dsp.Clamp(mv, -railMV, railMV); excess != 0 {
		e.overloadMV = dsp.Clamp(e.overloadMV+excess*e.periodS/overloadS, -mostOverloadMV, mostOverloadMV)
	} else if math.Abs(e.overloadMV) > voltageStepMV/10 {
		e.overloadMV -= e.overloadMV * e.periodS / e.recoveryS
	}
	leadsMV[0] = mv + e.overloadMV + e.offsetMV + e.hum.at(t) + e.noiseMV*e.amplifier.NormFloat64()
}
