package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

// newWavesScene returns a scene with the time in which its rhythm is ventricular.
func newWavesScene(m *material, rng *rand.Rand) (s *scene, ventricular timespan.Spans) {
	s = &scene{rng: rng}
	switch u := rng.Float64(); {
	case u < 0.06:
		s.flatLine(m)
		return s, nil
	case u < 0.42:
		s = newScene(m, rng)
		s.mimic(m)
		return s, nil
	case u < 0.5:
		s.excerpt(&m.simulated[rng.IntN(len(m.simulated))])
		return s, nil
	case u < 0.58:
		strip := &m.handheld[rng.IntN(len(m.handheld))]
		s.ecg, s.rateHz = slices.Clone(strip.ecg), strip.rateHz
		return s, nil
	case u < 0.82:
		ventricular = s.recordedArrest(m)
	default:
		ventricular = s.madeUpArrests(m)
	}
	if s.chance(0.3) {
		s.addNoise(m, 0, s.durationS(), s.uniform(14, 30))
	}
	if s.chance(0.1) {
		s.addPacing()
	}
	if s.chance(0.6) {
		highPass(s.ecg, s.rateHz, s.logUniform(0.1, 3))
	}
	return s, ventricular
}

// recordedArrest takes the scene from a malignant lead, most often so that it
// holds the onset of an episode.
func (s *scene) recordedArrest(m *material) (ventricular timespan.Spans) {
	l := &m.malignant[s.rng.IntN(len(m.malignant))]
	episodes := timespan.Union(l.fibrillation, l.tachycardia)
	startS := s.uniform(0, float64(len(l.ecg))/l.rateHz)
	if len(episodes) > 0 && s.chance(0.65) {
		startS = episodes[s.rng.IntN(len(episodes))].Start - s.uniform(-10, 80)
	}
	startS = s.excerptAt(&l.lead, startS)
	factor := s.logUniform(0.8, 1.15)
	s.stretch(factor)
	for _, span := range episodes {
		ventricular = ventricular.Add(factor*(span.Start-startS), factor*(span.End-startS))
	}
	if s.chance(0.4) {
		gain := s.logUniform(0.5, 3)
		for _, span := range ventricular {
			s.scale(span.Start, span.End, gain)
		}
	}
	s.height = 4 * stat.StdDev(s.ecg, nil)
	return ventricular
}

// madeUpArrests puts fibrillation or tachycardia into an ordinary ECG, 20 s at a time.
func (s *scene) madeUpArrests(m *material) (ventricular timespan.Spans) {
	s.excerpt(&m.long[s.rng.IntN(len(m.long))])
	s.height = corpus.QRSHeight(s.ecg, s.rateHz, s.beats)
	for from := max(0, s.uniform(-5, 30)); from < sceneS-20; from += 40 {
		ventricular = ventricular.Add(from, from+20)
		s.erase(from, from+20)
		if s.chance(0.7) {
			s.fibrillate(m, from, from+20)
			continue
		}
		wide, rrS := s.strangeShape(m, s.height), s.uniform(0.24, 0.4)
		for t := from + 0.1; t < from+20; t += rrS * (1 + 0.02*s.rng.NormFloat64()) {
			s.paste(wide, t, rrS)
		}
	}
	return ventricular
}

// fibrillate adds someone's fibrillation at another speed and size, or a drawn one.
func (s *scene) fibrillate(m *material, from, to float64) {
	x, wave := s.during(from, to), s.drawnWave()
	if s.chance(0.75) {
		wave = s.recordedWave(m)
	}
	added := make([]float64, len(x))
	for i := range added {
		added[i] = wave(float64(i) / s.rateHz)
	}
	highPass(added, s.rateHz, 0.3)
	addAtRMS(x, added, s.height*s.logUniform(0.04, 1.3))
}

// recordedWave picks among people first, so that one long episode does not stand for all.
func (s *scene) recordedWave(m *material) func(t float64) float64 {
	const shortestS = 6
	for {
		l := &m.malignant[s.rng.IntN(len(m.malignant))]
		spans := slices.DeleteFunc(slices.Clone(l.fibrillation), func(e timespan.Span) bool { return e.End-e.Start < shortestS })
		if len(spans) == 0 {
			continue
		}
		span := spans[s.rng.IntN(len(spans))]
		episode := corpus.Noise{Samples: l.ecg[int((span.Start+0.3)*l.rateHz):int((span.End-0.3)*l.rateHz)], RateHz: l.rateHz}
		startS, speed := s.uniform(0, episode.DurationS()), s.logUniform(0.72, 1.5)
		return func(t float64) float64 { return episode.At(startS + speed*t) }
	}
}

// drawnWave returns a wave that ranges from regular flutter to coarse fibrillation.
func (s *scene) drawnWave() func(t float64) float64 {
	type tone struct{ hz, size, phase float64 }
	centreHz, spread, overtone, overtonePhase := s.logUniform(2.8, 8), s.uniform(0, 0.22), s.uniform(0, 0.4), s.uniform(0, 7)
	tones := make([]tone, 8)
	for i := range tones {
		tones[i] = tone{centreHz * (1 + spread*s.rng.NormFloat64()), 1 / float64(1+i), s.uniform(0, 7)}
	}
	return func(t float64) float64 {
		var re, im float64
		for _, k := range tones {
			sin, cos := math.Sincos(2*math.Pi*k.hz*t + k.phase)
			re, im = re+k.size*cos, im+k.size*sin
		}
		return re + overtone*math.Hypot(re, im)*math.Cos(2*math.Atan2(im, re)+overtonePhase)
	}
}
