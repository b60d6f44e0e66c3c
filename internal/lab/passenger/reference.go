package passenger

// wetLeadDeg is the direction of lead II.
const wetLeadDeg = 60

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
