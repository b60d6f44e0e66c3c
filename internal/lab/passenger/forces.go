package passenger

import "github.com/seatecg/seatecg/sensors"

// forceSensors reads the forces as force-sensing resistors do. Under a steady
// load the reading creeps up, and with none it is 0.
type forceSensors struct {
	random                     random
	noiseN, creepShare, creepS float64
	creepN, readingN           [sensors.ForceSensors]float64
}

func newForceSensors(seed uint64) *forceSensors {
	r := newRandom(seed, forceStream)
	return &forceSensors{random: r, noiseN: r.scale(0.004, 0.025), creepShare: r.between(0.02, 0.08), creepS: r.scale(60, 240)}
}

func (s *forceSensors) tick(b *body) {
	for i, forceN := range b.forceN {
		s.creepN[i] = approach(s.creepN[i], s.creepShare*forceN, s.creepS)
		errorN := min(forceN, 1) * (s.creepN[i] + s.noiseN*s.random.NormFloat64())
		s.readingN[i] = roundTo(min(forceN+errorN, heaviestN), forceStepN)
	}
}
