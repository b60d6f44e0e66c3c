package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

const (
	sceneS = 120
	// capacitiveShare of the scenes have the noise of capacitive electrodes, in
	// place of that recorded from wet ones.
	capacitiveShare = 0.3
)

// A scene is two minutes of a real or simulated ECG, altered at random so that
// a few people stand for many.
type scene struct {
	ecg      []float64
	rateHz   float64
	beats    []corpus.Beat
	unscored timespan.Spans
	height   float64
	rng      *rand.Rand
}

func newScene(m *material, rng *rand.Rand) *scene {
	s := &scene{rng: rng}
	long := &m.long[rng.IntN(len(m.long))]
	if !long.first && s.chance(0.4) {
		long = &m.long[rng.IntN(len(m.long))] // first leads are more like what is met
	}
	switch u := rng.Float64(); {
	case u < 0.05:
		s.excerpt(&m.simulated[rng.IntN(len(m.simulated))])
		return s
	case u < 0.09:
		s.compose(m, s.drawnLead())
	case u < 0.5:
		s.excerpt(long)
	case u < 0.66:
		s.excerpt(long)
		s.implant(m)
	case u < 0.76:
		s.compose(m, long)
	default:
		s.compose(m, &m.short[rng.IntN(len(m.short))])
	}
	if s.chance(0.7) {
		s.stretch(s.logUniform(0.72, 1.35))
	}
	capacitive := s.chance(capacitiveShare)
	if capacitive && s.chance(0.6) || s.chance(0.05) {
		s.sharpen()
	}
	s.reshape()
	s.height = corpus.QRSHeight(s.ecg, s.rateHz, s.beats)
	if s.chance(0.05) { // nobody is there, at least at first
		s.erase(-1, s.uniform(10, 200))
	}
	if capacitive {
		corpus.NewElectrodes(s.rateHz, s.height, s.beats, s.rng).Pass(s.ecg)
		return s
	}
	s.disturb(m)
	return s
}

func (s *scene) chance(p float64) bool          { return s.rng.Float64() < p }
func (s *scene) uniform(lo, hi float64) float64 { return lo + (hi-lo)*s.rng.Float64() }
func (s *scene) logUniform(lo, hi float64) float64 {
	return math.Exp(s.uniform(math.Log(lo), math.Log(hi)))
}
func (s *scene) durationS() float64 { return float64(len(s.ecg)) / s.rateHz }

// during returns the samples between two times.
func (s *scene) during(from, to float64) []float64 {
	index := func(t float64) int { return min(max(int(t*s.rateHz), 0), len(s.ecg)) }
	return s.ecg[index(from):max(index(from), index(to))]
}

// excerpt takes the scene from anywhere in a lead.
func (s *scene) excerpt(l *lead) {
	first := s.rng.IntN(len(l.ecg) - int(sceneS*l.rateHz))
	s.excerptAt(l, (float64(first)+0.5)/l.rateHz)
}

// excerptAt takes the scene from a lead as near to a time as it fits, and
// returns where it starts.
func (s *scene) excerptAt(l *lead, wantedS float64) (start float64) {
	n := int(sceneS * l.rateHz)
	first := min(max(int(wantedS*l.rateHz), 0), len(l.ecg)-n)
	s.ecg, s.rateHz = slices.Clone(l.ecg[first:first+n]), l.rateHz
	start = float64(first) / l.rateHz
	s.takeTruth(l.Beats, l.Unscored, start)
	return start
}

// cut returns a part of the scene as one of its own.
func (s *scene) cut(fromS, toS float64) *scene {
	part := &scene{ecg: s.during(fromS, toS), rateHz: s.rateHz, height: s.height, rng: s.rng}
	part.takeTruth(s.beats, s.unscored, math.Floor(fromS*s.rateHz)/s.rateHz)
	return part
}

// takeTruth takes over what is known of the signal from which the scene was cut at startS.
func (s *scene) takeTruth(beats []corpus.Beat, unscored timespan.Spans, startS float64) {
	for _, b := range beats {
		b.T -= startS
		if b.T > 0 && b.T < s.durationS() {
			s.beats = append(s.beats, b)
		}
	}
	for _, span := range unscored {
		s.unscored = s.unscored.Add(span.Start-startS, span.End-startS)
	}
}

// stretch makes everything last factor times as long.
func (s *scene) stretch(factor float64) {
	s.rateHz /= factor
	for i := range s.beats {
		s.beats[i].T *= factor
	}
	for i := range s.unscored {
		s.unscored[i].Start *= factor
		s.unscored[i].End *= factor
	}
}

// reshape changes what the heart and the electrodes give.
func (s *scene) reshape() {
	highPass(s.ecg, s.rateHz, 0.15)
	if s.chance(0.12) {
		s.addWaves(s.uniform(0.4, 1.5), s.uniform(0.22, 0.38), s.uniform(0.033, 0.065)) // tall T
	}
	if s.chance(0.12) {
		s.addWaves(s.uniform(0.15, 0.6), s.uniform(-0.28, -0.15), s.uniform(0.015, 0.03)) // peaked P
	}
	if s.chance(0.15) {
		highPass(s.ecg, s.rateHz, s.logUniform(1, 10)) // as capacitive coupling does
	}
	if s.chance(0.12) {
		lowPass(s.ecg, s.rateHz, s.logUniform(12, 40))
	}
	if s.chance(0.2) {
		start := s.uniform(5, 100)
		s.scale(start, start+s.uniform(5, 100), s.logUniform(0.12, 5))
	}
	if s.chance(0.15) {
		s.arrest(s.uniform(-10, 100), s.logUniform(3, 60))
	}
}

// sharpen gives each beat that is not ventricular the narrow tip of a young
// heart, which the tape recorders of the long records have rounded off.
func (s *scene) sharpen() {
	sigmaS := s.uniform(0.003, 0.007)
	size := corpus.QRSHeight(s.ecg, s.rateHz, s.beats) * s.logUniform(0.2, 1.5) * float64(1-2*s.rng.IntN(2))
	for _, b := range s.beats {
		if b.Symbol != 'V' && b.Symbol != '/' {
			s.addBell(b.T, sigmaS, size)
		}
	}
}

func (s *scene) addBell(t, sigmaS, size float64) {
	wave := s.during(t-4*sigmaS, t+4*sigmaS)
	for k := range wave {
		z := float64(k)/s.rateHz/sigmaS - 4
		wave[k] += size * math.Exp(-z*z/2)
	}
}

// addWaves adds a bell of some share of the QRS height to each beat that has room for it.
func (s *scene) addWaves(share, delayS, sigmaS float64) {
	size := corpus.QRSHeight(s.ecg, s.rateHz, s.beats) * share
	for i, b := range s.beats {
		neighbour := i + int(math.Copysign(1, delayS))
		if neighbour < 0 || neighbour >= len(s.beats) || math.Abs(s.beats[neighbour].T-b.T) < math.Abs(delayS)+0.15 {
			continue
		}
		s.addBell(b.T+delayS, sigmaS, size)
	}
}

func (s *scene) scale(from, to, gain float64) {
	x := s.during(from, to)
	for i := range x {
		x[i] *= 1 + (gain-1)*min(1, float64(min(i, len(x)-i))/(0.3*s.rateHz))
	}
}

// arrest takes the beats out of a stretch. Half the time the P waves go on.
func (s *scene) arrest(start, lengthS float64) {
	first, _ := slices.BinarySearchFunc(s.beats, start, compareTime)
	end, _ := slices.BinarySearchFunc(s.beats, start+lengthS, compareTime)
	if first >= end || end >= len(s.beats) {
		return
	}
	beats := slices.Clone(s.beats[first : end+1])
	if s.chance(0.5) {
		s.erase(beats[0].T-0.09, beats[len(beats)-1].T-0.09)
		return
	}
	for i, b := range beats[1:] {
		s.erase(beats[i].T-0.09, max(b.T-0.25, beats[i].T+0.1))
	}
}

// erase draws a line through a stretch, and forgets its beats.
func (s *scene) erase(from, to float64) {
	x := s.during(from, to)
	for k := range x {
		x[k] = x[0] + (x[len(x)-1]-x[0])*float64(k)/float64(len(x))
	}
	s.beats = slices.DeleteFunc(s.beats, func(b corpus.Beat) bool { return b.T > from && b.T < to })
}

func compareTime(b corpus.Beat, t float64) int { return cmp.Compare(b.T, t) }

func lowPass(x []float64, rateHz, cornerHz float64) {
	k, y := 1-math.Exp(-2*math.Pi*cornerHz/rateHz), 0.0
	for i, v := range x {
		y += k * (v - y)
		x[i] = y
	}
}

func highPass(x []float64, rateHz, cornerHz float64) {
	k, y := 1-math.Exp(-2*math.Pi*cornerHz/rateHz), x[0]
	for i, v := range x {
		y += k * (v - y)
		x[i] = v - y
	}
}
