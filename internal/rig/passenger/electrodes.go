package passenger

import "math"

const (
	// seatLeadDeg and wetLeadDeg are the directions of the two leads. The
	// reference is lead II.
	seatLeadDeg, wetLeadDeg = 30, 60

	// Capacitances are given against that of usual clothing under usualForceN.
	usualForceN = 9
	// inputCapacitance divides the signal with the electrode's own.
	inputCapacitance = 0.35
	// usualCornerHz is the high-pass that the electrode forms with its bias resistor.
	usualCornerHz = 0.45

	// An overloaded amplifier stores charge, which it loses over recoveryS.
	overloadS, recoveryS = 0.06, 0.45
)

// seatElectrodes is the pair of capacitive electrodes with their amplifier.
type seatElectrodes struct {
	// contact is drawn from on ticks, and amplifier on samples.
	contact, amplifier random
	who                person
	periodS            float64
	hum                hum
	// chargeMV is the static charge under the left and the right electrode.
	chargeMV [2]float64
	floating swing

	// What follows is set on each tick, at tickedS.
	tickedS float64
	lead    vector
	leak    float64
	noiseMV float64
	// The motion voltage runs from motionFromMV to motionToMV during the tick.
	motionFromMV, motionToMV float64
	slip                     slip

	blockedMV, overloadMV float64
}

// A slip is cloth jerking over an electrode. It is as brief as a QRS complex,
// and is what a detector takes for one.
type slip struct{ atS, widthS, sizeMV, rebound float64 }

const slipReach = 5 // widths

func (s slip) at(t float64) float64 {
	if math.Abs(t-s.atS) >= slipReach*s.widthS {
		return 0
	}
	x := (t - s.atS) / s.widthS
	return s.sizeMV * (1 - s.rebound*x) * bell(x)
}

func newSeatElectrodes(seed uint64, who person, rateHz float64) *seatElectrodes {
	r := newRandom(seed, contactStream)
	chargeMV := r.sign() * who.staticMV
	return &seatElectrodes{
		contact:   r,
		amplifier: newRandom(seed, amplifierStream),
		who:       who,
		periodS:   1 / rateHz,
		hum:       newHum(r),
		// What the two have in common cancels, but they are never quite alike.
		chargeMV: [...]float64{chargeMV, chargeMV * r.between(0.5, 0.75)},
		floating: newSwing(0.4, 2.5),
	}
}

func (e *seatElectrodes) tick(t float64, a Activity, b *body) {
	r := e.contact
	var gain, capacitance, motionMV float64
	for side, polarity := range [...]float64{1, -1} {
		// Pressure squeezes the cloth, which brings skin and electrode closer.
		c := math.Sqrt((b.forceN[2*side]+b.forceN[2*side+1])/2/usualForceN) / e.who.clothing
		share := c / (c + inputCapacitance)
		gain, capacitance = gain+share/2, capacitance+c/2
		// A fixed charge on a changing capacitance is a changing voltage.
		motionMV += polarity * e.chargeMV[side] * c * e.who.clothing
	}
	// With no back to hold it, the input picks up whatever moves nearby.
	away := 1 - b.contact
	motionMV += away * 5 * e.floating.tick(r)

	e.motionFromMV, e.motionToMV = e.motionToMV, motionMV
	if t == 0 {
		e.motionFromMV, e.blockedMV = motionMV, motionMV
	}
	e.tickedS = t
	// Breathing moves the heart against the electrodes.
	e.lead = polar(gain*(1-0.04*b.breath), seatLeadDeg+b.posture.turnDeg+3*b.breath)
	e.leak = 1 - math.Exp(-2*math.Pi*e.periodS*usualCornerHz/max(capacitance, 0.3))
	e.noiseMV = 0.008/max(capacitance, 0.15) + 0.07*b.effort*b.contact // the latter from muscles
	e.hum.tick(a, 1/max(capacitance, 0.12))
	e.rub(t, b)
}

// rub makes the sudden artifacts of cloth on cloth.
func (e *seatElectrodes) rub(t float64, b *body) {
	const slipsPerS = 5 // at an effort of 1
	r := e.contact
	if t >= e.slip.atS+slipReach*e.slip.widthS && r.chance(slipsPerS*tickS*math.Sqrt(b.effort)*b.contact) {
		widthS := r.scale(0.008, 0.022)
		e.slip = slip{
			atS: t + slipReach*widthS, widthS: widthS, rebound: r.between(-0.8, 0.8),
			sizeMV: r.sign() * r.scale(0.6, 3) * (0.5 + b.effort),
		}
	}
	// Static charge jumps as the back comes or goes, and now and then in a
	// strong movement. Such a step drives the amplifier to its rail.
	jumpsPerS := 0.4*ramp((b.effort-0.6)/0.4)*b.contact + 8*b.contact*(1-b.contact)
	if r.chance(jumpsPerS * tickS) {
		e.blockedMV += r.sign() * r.scale(0.4, 1.6) * e.who.staticMV
	}
}

func (*seatElectrodes) names() []string { return []string{"ECG"} }

func (e *seatElectrodes) sample(leadsMV []float64, t float64, dipole vector) {
	motionMV := e.motionFromMV + (e.motionToMV-e.motionFromMV)*(t-e.tickedS)*tickHz
	mv := dipole.along(e.lead) + motionMV + e.slip.at(t) - e.blockedMV
	e.blockedMV += e.leak * mv

	if excess := mv - clamp(mv, -railMV, railMV); excess != 0 {
		e.overloadMV = clamp(e.overloadMV+excess*e.periodS/overloadS, -3*railMV, 3*railMV)
	} else if math.Abs(e.overloadMV) > voltageStepMV/10 {
		e.overloadMV -= e.overloadMV * e.periodS / recoveryS
	}
	leadsMV[0] = mv + e.overloadMV + e.hum.at(t) + e.noiseMV*e.amplifier.NormFloat64()
}

// hum is what the electrodes pick up from the aircraft's 400 Hz supply and
// from the seat's power outlet. Nothing filters it before it is sampled, so
// the former folds down to wherever the sample rate puts it.
type hum struct {
	aircraftHz, aircraftMV float64
	outletHz, outletMV     float64
	pickup, outletLoad     float64
}

func newHum(r random) hum {
	return hum{
		aircraftHz: r.between(398, 402), aircraftMV: r.scale(0.008, 0.03),
		outletHz: 55 + 5*r.sign() + r.between(-0.1, 0.1), outletMV: r.scale(0.008, 0.03),
		outletLoad: 1,
	}
}

func (h *hum) tick(a Activity, pickup float64) {
	load := 1.0
	if a == Work { // on a laptop that is plugged in
		load = 3
	}
	h.pickup, h.outletLoad = pickup, approach(h.outletLoad, load, 1)
}

func (h *hum) at(t float64) float64 {
	return h.pickup * (h.aircraftMV*tone(h.aircraftHz*t) + h.outletLoad*h.outletMV*tone(h.outletHz*t))
}

func tone(cycles float64) float64 { return math.Sin(2 * math.Pi * (cycles - math.Floor(cycles))) }

// wetElectrodes is the reference: gel electrodes on the chest, which move with
// the skin and hear little but the muscles beneath it.
type wetElectrodes struct {
	random random
	lead   vector
}

func newWetElectrodes(seed uint64) *wetElectrodes {
	return &wetElectrodes{random: newRandom(seed, referenceStream), lead: polar(1, wetLeadDeg)}
}

func (e *wetElectrodes) sample(dipole vector, b *body) float64 {
	return dipole.along(e.lead)*(1-0.03*b.breath) + 0.04*b.breath + (0.005+0.015*b.effort)*e.random.NormFloat64()
}
