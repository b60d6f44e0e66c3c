package passenger

import (
	"math"
	"strconv"
)

const (
	// StandardLeads is the value of Options.Leads for a 12-lead ECG.
	StandardLeads = 12
	// MaxArrayLeads is the largest for an array of electrodes in the seat.
	MaxArrayLeads = 8
)

// ValidLeads reports whether Options.Leads may be n.
func ValidLeads(n int) bool { return n >= 1 && n <= MaxArrayLeads || n == StandardLeads }

// A pickup turns the heart's dipole into the voltages of the leads.
type pickup interface {
	names() []string
	tick(t float64, a Activity, b *body, m *mishaps)
	// sample fills mv with the leads, before they are limited to the rails.
	sample(mv []float64, t float64, dipole vector)
}

func newPickup(opts Options, who *person) pickup {
	switch {
	case opts.Leads == StandardLeads:
		return newPatch(opts)
	case opts.Leads > 1:
		return newArray(opts)
	}
	return newSeatElectrodes(opts.Seed, who, opts.RateHz)
}

// An electrode is one of several, each with a noise and troubles of its own.
type electrode struct {
	// contact is drawn from on ticks, and amplifier on samples.
	contact, amplifier random
	// at is the direction in which it sees the dipole, and its gain.
	at                  vector
	quietMV             float64
	drift, sway, tremor swing

	// The latest disturbance.
	fromS, toS, sizeMV float64
	lifted             bool

	// What follows is set on each tick, at tickedS.
	tickedS, gain, noiseMV, humMV float64
	motionFromMV, motionToMV      float64
}

func newElectrode(seed uint64, index int, at vector, quietMV float64) electrode {
	stream := firstElectrodeStream + 2*uint64(index)
	return electrode{
		contact: newRandom(seed, stream), amplifier: newRandom(seed, stream+1), at: at, quietMV: quietMV,
		drift: newSwing(0.15, 0.2), sway: newSwing(1.2, 2), tremor: newSwing(9, 10),
	}
}

// disturb lifts the electrode, which then hears no heart, or buries it in artifact.
func (e *electrode) disturb(fromS, toS float64) {
	e.fromS, e.toS, e.lifted, e.sizeMV = fromS, toS, e.contact.chance(0.4), e.contact.scale(0.6, 1.6)
}

func (e *electrode) tick(t float64, b *body, motionMV float64) {
	const edgeS = 0.1
	r := e.contact
	trouble := ramp((t-e.fromS)/edgeS) * ramp((e.toS-t)/edgeS)
	e.tickedS, e.gain, e.humMV = t, 1-0.03*b.breath, 0
	if e.lifted {
		e.gain, e.humMV = e.gain*(1-trouble), 0.3*trouble
	}
	sizeMV := trouble*e.sizeMV + motionMV
	e.noiseMV = e.quietMV + 0.015*b.effort + 0.15*sizeMV
	e.motionFromMV = e.motionToMV
	e.motionToMV = 0.03*e.drift.tick(r) + sizeMV*(e.sway.tick(r)+0.5*e.tremor.tick(r))
}

func (e *electrode) sample(t float64, dipole vector) float64 {
	const outletHz = 60
	mv := e.gain*dipole.along(e.at) + e.motionFromMV + (e.motionToMV-e.motionFromMV)*(t-e.tickedS)*tickHz
	if e.humMV > 0 {
		mv += e.humMV * tone(outletHz*t)
	}
	return mv + e.noiseMV*e.amplifier.NormFloat64()
}

// A patch is the nine electrodes of the standard leads: right arm, left arm,
// left leg and six on the chest. Now and then one of them is disturbed.
type patch struct {
	random     random
	electrodes []electrode
	nextS      float64
}

// firstTroubleS leaves every lead clean for a while, as when the electrodes have just been checked.
const firstTroubleS = 30

func newPatch(opts Options) *patch {
	// Einthoven's triangle, of a size that gives the leads I, II and III a gain of 1.
	const corner = 0.57735
	places := []vector{
		polar(corner, -150), polar(corner, -30), polar(corner, 90),
		{-0.45, 0.05, 0.95}, {0.05, 0.05, 1.4}, {0.7, 0.2, 1.1}, {1.15, 0.3, 0.5}, {1.15, 0.25, 0}, {0.9, 0.2, -0.3},
	}
	p := &patch{random: newRandom(opts.Seed, troubleStream)}
	for i, at := range places {
		p.electrodes = append(p.electrodes, newElectrode(opts.Seed, i, at, 0.004))
	}
	p.nextS = firstTroubleS + p.random.between(0, 30)
	return p
}

// names begins with lead II, since waves and posture are measured on the first lead.
func (*patch) names() []string {
	return []string{"II", "I", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"}
}

func (p *patch) tick(t float64, _ Activity, b *body, _ *mishaps) {
	const meanWaitS = 40
	if r := p.random; t >= p.nextS {
		if e := &p.electrodes[r.IntN(len(p.electrodes))]; t >= e.toS {
			e.disturb(t, t+r.scale(4, 25))
		}
		p.nextS = t + meanWaitS*r.ExpFloat64()
	}
	for i := range p.electrodes {
		p.electrodes[i].tick(t, b, 0.04*b.effort+0.1*b.shake.sizeMV*math.Abs(b.shake.value))
	}
}

func (p *patch) sample(mv []float64, t float64, dipole vector) {
	right, left, foot := p.electrodes[0].sample(t, dipole), p.electrodes[1].sample(t, dipole), p.electrodes[2].sample(t, dipole)
	mv[0], mv[1], mv[2] = foot-right, left-right, foot-left
	mv[3], mv[4], mv[5] = right-(left+foot)/2, left-(right+foot)/2, foot-(right+left)/2
	wilson := (right + left + foot) / 3
	for i := 3; i < len(p.electrodes); i++ {
		mv[3+i] = p.electrodes[i].sample(t, dipole) - wilson
	}
}

// An array is electrodes across the backrest, each a lead against a common
// reference. They take turns at having poor contact.
type array struct {
	random     random
	electrodes []electrode
	poor       int
	nextS      float64
}

func newArray(opts Options) *array {
	a := &array{random: newRandom(opts.Seed, troubleStream), poor: opts.Leads - 1}
	for i := range opts.Leads {
		// They fan out from lead II, alternately to either side and further back.
		side := float64(1 - 2*(i%2))
		at := polar(0.8, 50+side*60*math.Ceil(float64(i)/2)/float64(max(opts.Leads, 3)))
		at.z = -0.25 * float64(i%3)
		a.electrodes = append(a.electrodes, newElectrode(opts.Seed, i, at, 0.01))
	}
	return a
}

func (a *array) names() []string {
	names := make([]string, len(a.electrodes))
	for i := range names {
		names[i] = "ECG" + strconv.Itoa(i+1)
	}
	return names
}

func (a *array) tick(t float64, _ Activity, b *body, m *mishaps) {
	if r, n := a.random, len(a.electrodes); t >= a.nextS {
		a.poor, a.nextS = (a.poor+1+r.IntN(n-1))%n, t+r.scale(15, 45)
		a.electrodes[a.poor].disturb(t, a.nextS)
	}
	for i := range a.electrodes {
		e := &a.electrodes[i]
		e.tick(t, b, 0.7*b.effort+1.5*(1-b.contact))
		// The electrodes lie on the left and on the right by turns.
		coupling := m.coupling[i%2]
		e.gain *= b.contact * coupling * (1 + inputCapacitance) / (coupling + inputCapacitance)
		e.motionToMV += m.offsetMV + b.shake.sizeMV*b.shake.value
	}
}

func (a *array) sample(mv []float64, t float64, dipole vector) {
	for i := range a.electrodes {
		mv[i] = a.electrodes[i].sample(t, dipole)
	}
}
