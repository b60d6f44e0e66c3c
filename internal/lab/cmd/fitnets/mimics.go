package main

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/lab/corpus"
)

// mimic may add what looks like ventricular waves while the heart beats as before.
func (s *scene) mimic(m *material) {
	switch u := s.rng.Float64(); {
	case u < 0.25:
		s.addSteps(m)
	case u < 0.45:
		s.addTremor()
	case u < 0.65:
		s.addRecoil()
	}
}

// addTremor adds the waves of a shaking limb, through which the beats march.
func (s *scene) addTremor() {
	from := s.uniform(-20, 60)
	x, wave := s.during(from, from+s.uniform(20, 100)), s.drawnWave()
	added := make([]float64, len(x))
	for i := range added {
		added[i] = wave(float64(i) / s.rateHz)
	}
	addAtRMS(x, added, s.height*s.logUniform(0.1, 1.2))
}

// addRecoil adds the ringing of the body after each beat, which a charged
// capacitive electrode may hear far better than the ECG.
func (s *scene) addRecoil() {
	hz, decayS, delayS := s.logUniform(2, 6), s.logUniform(0.2, 0.8), s.uniform(0.05, 0.2)
	secondHz, secondShare := hz*s.uniform(1.3, 2.5), s.uniform(0, 0.6)
	breathHz, breathDepth := s.uniform(0.15, 0.35), s.uniform(0.05, 0.5)
	added := make([]float64, len(s.ecg))
	for _, b := range s.beats {
		gain := 1 + breathDepth*math.Sin(2*math.Pi*breathHz*b.T) + 0.1*s.rng.NormFloat64()
		ring := added[min(int((b.T+delayS)*s.rateHz), len(added)):]
		for k := range min(int(5*decayS*s.rateHz), len(ring)) {
			t := float64(k) / s.rateHz
			envelope := gain * min(t/0.08, 1) * math.Exp(-t/decayS)
			ring[k] += envelope * (math.Sin(2*math.Pi*hz*t) + secondShare*math.Sin(2*math.Pi*secondHz*t))
		}
	}
	addAtRMS(s.ecg, added, s.height*s.logUniform(0.2, 6))
}

// addSteps adds an artifact that repeats, as walking, running or a tremor gives:
// one piece of recorded noise, over and over.
func (s *scene) addSteps(m *material) {
	periodS, pieceS, speed := 1/s.uniform(1.2, 3.3), s.uniform(0, m.Motion.DurationS()), s.logUniform(0.7, 2)
	from := s.uniform(-20, 60)
	x := s.during(from, from+s.uniform(20, 100))
	added := make([]float64, len(x))
	for start := 0.0; int(start*s.rateHz) < len(x); start += periodS * (1 + 0.04*s.rng.NormFloat64()) {
		gain, step := 1+0.25*s.rng.NormFloat64(), added[int(start*s.rateHz):]
		for k := range min(int(2*periodS*s.rateHz), len(step)) {
			t := float64(k) / s.rateHz
			step[k] += gain * math.Pow(math.Sin(math.Pi*t/(2*periodS)), 2) * (m.Motion.At(pieceS+speed*t) - m.Motion.At(pieceS+speed*periodS))
		}
	}
	highPass(added, s.rateHz, 0.7)
	addAtRMS(x, added, s.height*s.logUniform(0.15, 2.5))
}

// addAtRMS adds a signal to x, scaled to a root mean square.
func addAtRMS(x, added []float64, rms float64) {
	square := 1e-30 // keeps the gain finite for a flat one
	for _, v := range added {
		square += v * v / float64(len(added))
	}
	floats.AddScaled(x, rms/math.Sqrt(square), added)
}

// flatLine takes the heart out of a scene, and leaves a baseline that drifts.
func (s *scene) flatLine(m *material) {
	s.excerpt(&m.long[s.rng.IntN(len(m.long))])
	s.height = corpus.QRSHeight(s.ecg, s.rateHz, s.beats)
	s.erase(s.uniform(-20, 40), s.durationS())
	drift, cornerHz := make([]float64, len(s.ecg)), s.logUniform(0.1, 0.8)
	for i := range drift {
		drift[i] = s.rng.NormFloat64()
	}
	for range 2 + s.rng.IntN(3) {
		lowPass(drift, s.rateHz, cornerHz)
	}
	if s.chance(0.3) {
		for i := range drift {
			drift[i] = math.Sin(2 * math.Pi * cornerHz * float64(i) / s.rateHz)
		}
	}
	addAtRMS(s.ecg, drift, s.height*s.logUniform(0.05, 2))
	s.addHiss(s.height * s.logUniform(0.002, 0.05))
}
