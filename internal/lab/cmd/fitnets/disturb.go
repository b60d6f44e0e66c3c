package main

import (
	"math"

	"github.com/seatecg/seatecg/internal/lab/corpus"
)

// disturb adds what does not come from the heart.
func (s *scene) disturb(m *material) {
	size := s.height * s.logUniform(0.001, 0.03)
	if s.chance(0.25) {
		size /= 1000
	}
	s.addHiss(size)
	if s.chance(0.15) {
		s.addHum()
	}
	if s.chance(0.15) {
		s.addNoise(m, 0, s.durationS(), s.uniform(0, 24))
	}
	if s.chance(0.65) {
		for t := s.uniform(-8, 50); t < s.durationS(); t += s.logUniform(3, 60) {
			end := t + s.logUniform(1.5, 70)
			s.addNoise(m, t, end, s.uniform(-15, 12))
			t = end
		}
	}
	if s.chance(0.06) {
		s.addPacing()
	}
	if s.chance(0.15) {
		for range 1 + s.rng.IntN(8) {
			s.addPop(max(0, s.uniform(-10, s.durationS())))
		}
	}
}

func (s *scene) addHiss(size float64) {
	for i := range s.ecg {
		s.ecg[i] += size * s.rng.NormFloat64()
	}
}

// addNoise adds recorded noise. Playing it at another speed, or backwards, makes
// half an hour of it go further.
func (s *scene) addNoise(m *material, from, to, snrDB float64) {
	noise := m.Motion
	switch u := s.rng.Float64(); {
	case m.artifact.Samples != nil && s.chance(0.45):
		noise = m.artifact
	case u < 0.3:
		noise = m.Muscle
	case u < 0.36:
		noise, snrDB = m.Baseline, snrDB-6
	}
	size, speed := corpus.NoiseSize(s.height, snrDB), s.logUniform(0.75, 1.35)
	if s.chance(0.5) {
		size = -size
	}
	if s.chance(0.25) {
		speed = -speed
	}
	x, start := s.during(from, to), s.uniform(0, noise.DurationS())
	level := noise.At(start)
	for i := range x {
		ramp := min(1, float64(min(i, len(x)-i))/(0.2*s.rateHz))
		x[i] += ramp * size * (noise.At(start+speed*float64(i)/s.rateHz) - level)
	}
}

// addHum adds mains, or an alias of aircraft power.
func (s *scene) addHum() {
	hz, size := 50+10*float64(s.rng.IntN(2)), s.height*s.logUniform(0.02, 2)
	if s.chance(0.4) {
		hz, size = s.uniform(22, 48), s.height*s.logUniform(0.02, 0.4)
	}
	for i := range s.ecg {
		s.ecg[i] += size * math.Sin(2*math.Pi*hz*float64(i)/s.rateHz)
	}
}

// addPacing adds the spikes of a pacemaker that the heart does not follow.
func (s *scene) addPacing() {
	size := s.height * s.logUniform(0.5, 10)
	for t, periodS := s.uniform(0, 1), s.uniform(0.6, 1.2); t < s.durationS(); t += periodS {
		s.addJump(t, size, 0.0015)
		s.addJump(t+0.004, -size/40, 0.02) // the electrode recharges
	}
}

// addPop adds a static discharge.
func (s *scene) addPop(t float64) {
	s.addJump(t, s.height*s.logUniform(0.5, 100)*float64(1-2*s.rng.IntN(2)), s.logUniform(0.003, 0.6))
}

func (s *scene) addJump(t, size, decayS float64) {
	x := s.during(t, t+12*decayS)
	for i := range x {
		x[i] += size * math.Exp(-float64(i)/s.rateHz/decayS)
	}
}
