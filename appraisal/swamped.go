package appraisal

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	excursionS = condition.FrameS / condition.ExcursionsPerFrame
	// swampingNoise is the least noise in 8–16 Hz, in the octaves of its SQI, beside
	// which a large wave is put down to artifact. The T waves of a still body leave less.
	swampingNoise = 1.5
	// A swamping wave has swampingSize of the beats' height, and exceeds what the beat
	// before had in its place by unrepeatedSize. Both may move by 0.1 with little effect.
	swampingSize, unrepeatedSize = 0.7, 0.2
	// qrsReachS is how far from its R wave a QRS complex may still be large.
	qrsReachS = 0.09
)

// swamped reports whether artifact in those frames is about as large as the beats,
// and fills most of the amplifier's range. The detector often still finds the beats
// there, so a model that is fitted on its errors passes a waveform that is ruined.
func (s *Stepper) swamped(from, to int64, noise float64) bool {
	if noise < swampingNoise {
		return false
	}
	height := s.sqiMeter.height.median()
	for i := from * condition.ExcursionsPerFrame; i < to*condition.ExcursionsPerFrame; i++ {
		if e := s.excursions.At(i); e.NearLimit && math.Abs(float64(e.Size)) > swampingSize*height && s.isArtifact(i, height) {
			return true
		}
	}
	return false
}

// isArtifact reports whether an excursion is none of the heart's own waves.
func (s *Stepper) isArtifact(excursion int64, height float64) bool {
	t := (float64(excursion) + 0.5) * excursionS
	// A ventricular beat has large waves throughout, which the beat before it lacks.
	if t > s.ventricularT-beforeBeatS && t < s.ventricularT+afterBeatS {
		return false
	}
	last := s.beats.End() - 1
	for last > max(s.beats.End()-keepMarks, 0) && s.beats.At(last).T > t+qrsReachS {
		last--
	}
	if last < 1 || s.beats.At(last).T > t-qrsReachS {
		return false
	}
	rrS := dsp.Min(s.beats.At(last).T-s.beats.At(last-1).T, longestIntervalS)
	size, before := float64(s.excursions.At(excursion).Size), int64((t-rrS)/excursionS)
	for _, e := range s.excursions.Slice(before-1, before+2) {
		if math.Abs(size)-math.Copysign(1, size)*float64(e.Size) < unrepeatedSize*height {
			return false
		}
	}
	return true
}
