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
// whose beats around it are the clearest and most familiar.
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
func (f finder) next(afterS float64) (t float64, lead int) {
	lead, best := -1, math.Inf(-1)
	for i := range f {
		l := &f[i]
		l.beats = slices.DeleteFunc(l.beats, func(m qrs.Mark) bool { return m.T < afterS-rateBeforeS })
		// Half a poor beat is added, so that a lead does not win by having few.
		first, sum, n := math.Inf(1), 0.3, 0.5
		for _, m := range l.beats {
			if m.T > afterS+rateAfterS {
				break
			}
			if m.T > afterS+sameBeatS {
				first = min(first, m.T)
			}
			sum += dsp.Clamp(m.Familiarity, 0, 1) + dsp.Clamp(m.Clarity, 0, 8)/10
			n++
		}
		if sum/n > best && !math.IsInf(first, 1) {
			t, lead, best = first, i, sum/n
		}
	}
	return t, lead
}
