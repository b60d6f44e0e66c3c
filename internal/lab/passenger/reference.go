package passenger

// wetLead has the direction of lead II.
var wetLead = polar(1, 60)

// wetElectrodes is the reference: gel electrodes on the chest, which move with
// the skin and hear little but the muscles beneath it.
type wetElectrodes struct{ random random }

func (e wetElectrodes) sample(dipole vector, b *body) float64 {
	return dipole.along(wetLead)*(1-0.03*b.breath) + 0.04*b.breath + (0.005+0.015*b.effort)*e.random.NormFloat64()
}
