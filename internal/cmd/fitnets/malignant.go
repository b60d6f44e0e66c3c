package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/corpus"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/recording"
)

// A malignantLead has rhythms marked in place of beats. Its Unscored time is
// whatever may pass for fibrillation, the fibrillation itself included.
type malignantLead struct {
	lead
	fibrillation corpus.Spans
}

func loadMalignant(ctx context.Context, dir string) (leads []malignantLead, err error) {
	paths, err := filepath.Glob(filepath.Join(dir, "vfdb", "*.hea"))
	if len(paths) == 0 || err != nil {
		return nil, fmt.Errorf("no records in %s; name the folder that holds it with -data", filepath.Join(dir, "vfdb"))
	}
	for i := range 2 * len(paths) {
		path, opts := paths[i/2], recording.Options{Channel: strconv.Itoa(i % 2)}
		l := malignantLead{lead: lead{person: i / 2, first: i%2 == 0}}
		l.Recording = &corpus.Recording{Name: filepath.Base(path), Open: func() (corpus.Source, error) { return recording.Open(path, opts) }}
		if l.ecg, l.rateHz, err = l.ReadECG(ctx, math.Inf(1)); err != nil {
			return nil, err
		}
		notes, err := wfdb.ReadAnnotations(strings.TrimSuffix(path, "hea")+"atr", l.rateHz)
		if err != nil {
			return nil, err
		}
		notes = append(notes, wfdb.Annotation{T: float64(len(l.ecg)) / l.rateHz})
		for k, next := range notes[1:] {
			switch strings.Trim(notes[k].Aux, "(\x00") {
			case "VF", "VFIB", "VFL":
				l.fibrillation = l.fibrillation.Add(notes[k].T, next.T)
				fallthrough
			case "VT", "HGEA", "ASYS", "NOISE":
				l.Unscored = l.Unscored.Add(notes[k].T, next.T)
			}
		}
		leads = append(leads, l)
	}
	return leads, nil
}

// newMalignantScene returns a scene with the time in which it fibrillates.
func newMalignantScene(m *material, rng *rand.Rand) (s *scene, fibrillation corpus.Spans) {
	if rng.Float64() < 0.5 {
		if s = newScene(m, rng); s.chance(0.4) {
			s.addSteps(m)
		}
		return s, nil
	}
	s = &scene{rng: rng}
	if s.chance(0.2) { // a trunk that shakes, where no pressure tells of it
		s.excerpt(&m.simulated[rng.IntN(len(m.simulated))])
		return s, nil
	}
	if s.chance(0.4) {
		l := &m.malignant[rng.IntN(len(m.malignant))]
		startS := s.excerpt(&l.lead)
		for _, span := range l.fibrillation {
			fibrillation = fibrillation.Add(span.Start-startS, span.End-startS)
		}
	} else {
		s.excerpt(&m.long[rng.IntN(len(m.long))])
		s.height = corpus.QRSHeight(s.ecg, s.rateHz, s.beats)
		from := max(0, s.uniform(-5, 30))
		for ; from < sceneS-20; from += 40 {
			fibrillation = fibrillation.Add(from, from+20)
			s.fibrillate(m, from, from+20)
		}
		if s.chance(0.3) {
			s.addNoise(m, 0, sceneS, s.uniform(14, 30))
		}
	}
	highPass(s.ecg, s.rateHz, s.logUniform(0.1, 3))
	return s, fibrillation
}

// fibrillate replaces a stretch by someone's fibrillation at another speed and
// size, or by a drawn one.
func (s *scene) fibrillate(m *material, from, to float64) {
	s.erase(from, to)
	x, wave := s.during(from, to), s.drawnWave()
	if s.chance(0.75) {
		wave = s.recordedWave(m)
	}
	added := make([]float64, len(x))
	for i := range added {
		added[i] = wave(float64(i) / s.rateHz)
	}
	highPass(added, s.rateHz, 0.3)
	addAtRMS(x, added, s.height*s.logUniform(0.05, 0.6))
}

// recordedWave picks among people first, so that one long episode does not stand for all.
func (s *scene) recordedWave(m *material) func(t float64) float64 {
	const shortestS = 6
	for {
		l := &m.malignant[s.rng.IntN(len(m.malignant))]
		spans := slices.DeleteFunc(slices.Clone(l.fibrillation), func(e corpus.Span) bool { return e.End-e.Start < shortestS })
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

// addSteps adds an artifact that repeats, as walking, running or a tremor gives:
// one piece of recorded noise, over and over.
func (s *scene) addSteps(m *material) {
	periodS, pieceS, speed := 1/s.uniform(1.2, 3.3), s.uniform(0, m.motion.DurationS()), s.logUniform(0.7, 2)
	from := s.uniform(-20, 60)
	x := s.during(from, from+s.uniform(20, 100))
	added := make([]float64, len(x))
	for start := 0.0; int(start*s.rateHz) < len(x); start += periodS * (1 + 0.04*s.rng.NormFloat64()) {
		gain, step := 1+0.25*s.rng.NormFloat64(), added[int(start*s.rateHz):]
		for k := range min(int(2*periodS*s.rateHz), len(step)) {
			t := float64(k) / s.rateHz
			step[k] += gain * math.Pow(math.Sin(math.Pi*t/(2*periodS)), 2) * (m.motion.At(pieceS+speed*t) - m.motion.At(pieceS+speed*periodS))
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
	gain := rms / math.Sqrt(square)
	for i, v := range added {
		x[i] += gain * v
	}
}
