package reconstruction

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// finderLagS is the time after which every detector has decided on a beat.
	finderLagS = (condition.Delay + qrs.DelayFrames + 1) * condition.FrameS
	// A lead is rated by its beats from rateBeforeS before the latest beat to
	// rateAfterS after it.
	rateBeforeS, rateAfterS = 0.5, 2.6
	// sameBeatS covers the distance between one beat's marks in different leads.
	sameBeatS = 0.24
)

// A finder runs a detector on each lead, and takes each beat from the lead
// whose beats around it are the clearest and most familiar. Ectopic beats are
// neither, so a lead's unrest counts against it too.
type finder []leadFinder

type leadFinder struct {
	conditioner *condition.Conditioner
	detector    *qrs.Detector
	beats       []qrs.Mark
}

func newFinder(info sensors.Info) finder {
	f := make(finder, len(info.ECG))
	for i, signal := range info.ECG {
		f[i] = leadFinder{conditioner: condition.New(signal, info.RateHz), detector: qrs.New()}
	}
	return f
}

// push takes the samples of the next frame.
func (f *leadFinder) push(samples []float64) {
	if frame := f.conditioner.Push(samples); frame != nil {
		for _, m := range f.detector.Push(frame) {
			if m.Beat {
				f.beats = append(f.beats, m)
			}
		}
	}
}

// next returns the first beat after afterS with its lead, which is -1 if there
// is none within rateAfterS.
func (f finder) next(afterS float64, unrest [MaxLeads]float64) (t float64, lead int) {
	lead, best := -1, math.Inf(-1)
	for i := range f {
		firstS, rating := f[i].rate(afterS)
		rating -= math.Log2(max(unrest[i]/calmUnrest, 1)) / 2
		if rating > best && !math.IsInf(firstS, 1) {
			t, lead, best = firstS, i, rating
		}
	}
	return t, lead
}

// rate returns the time of the lead's first beat after afterS, or infinity, and
// how clear and familiar the beats around it are.
func (f *leadFinder) rate(afterS float64) (firstS, rating float64) {
	f.beats = slices.DeleteFunc(f.beats, func(m qrs.Mark) bool { return m.T < afterS-rateBeforeS })
	// Half a poor beat is added, so that a lead does not win by having few.
	firstS, sum, n := math.Inf(1), 0.3, 0.5
	for _, m := range f.beats {
		if m.T > afterS+rateAfterS {
			break
		}
		if m.T > afterS+sameBeatS {
			firstS = min(firstS, m.T)
		}
		sum += dsp.Clamp(m.Familiarity, 0, 1) + dsp.Clamp(m.Clarity, 0, 8)/10
		n++
	}
	return firstS, sum / n
}
