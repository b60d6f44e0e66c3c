package movement

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// The resting beat reaches from 0.3 s before R to 0.5 s after it. It is a mean,
	// which has no noise of its own to add.
	restBefore, restAfter = 300 * RateHz / 1000, 500 * RateHz / 1000
	lmsTaps               = 16
	// lmsStep is the step size times the power in the taps. It is small, since a
	// quick filter would learn the artifact too, and below 2·lmsTaps/windowLen,
	// so that no update overshoots even if all of a window's power is in the taps.
	lmsStep = 0.003
)

// lms is the adaptive-filter method of Darji and Kher.
type lms struct {
	RestBeat []float64 `json:"rest_beat"`
	gaborNet
}

func (m *lms) fit(l lesson) error {
	if !slices.Contains(l.classes, Rest) {
		return fmt.Errorf("lms needs the person's resting ECG; add a span of the class %q", Rest)
	}
	m.RestBeat = make([]float64, restBefore+restAfter)
	n := 0.0
	for _, r := range l.runs {
		if l.classes[r.class] != Rest {
			continue
		}
		for _, w := range r.windows {
			for _, at := range w.Beats {
				if max(w.From, restBefore) <= at && at < min(w.To, len(w.ECG)-restAfter) {
					floats.Add(m.RestBeat, w.ECG[at-restBefore:at+restAfter])
					n++
				}
			}
		}
	}
	if n == 0 {
		return fmt.Errorf("class %q has no beats, and lms needs the resting ECG; check its spans and the channel", Rest)
	}
	floats.Scale(1/n, m.RestBeat)
	floats.AddConst(-m.RestBeat[0], m.RestBeat)
	return m.fitOn(l, &lmsExtractor{restBeat: m.RestBeat})
}

func (m *lms) check(classes int) error {
	if len(m.RestBeat) != restBefore+restAfter {
		return fmt.Errorf("its resting beat has %d samples, not %d", len(m.RestBeat), restBefore+restAfter)
	}
	return m.gaborNet.check(classes)
}

func (m *lms) newScorer() scorer { return m.scorerOn(&lmsExtractor{restBeat: m.RestBeat}) }

type lmsExtractor struct {
	restBeat []float64
	padded   [windowLen + lmsTaps]float64 // the reference, with half the taps on each side
	weights  [lmsTaps]float64
	errors   [windowLen]float64
}

// artifact is the error of an LMS filter that turns the resting ECG into the
// window's. The filter starts each window by passing the resting ECG unchanged.
func (e *lmsExtractor) artifact(w *Window) []float64 {
	clear(e.padded[:])
	reference := e.padded[lmsTaps/2:][:len(w.ECG)]
	layBeats(reference, e.restBeat, w.Beats)
	mean, power := stat.PopMeanVariance(reference, nil)
	floats.AddConst(-mean, reference)
	step := 0.0
	if power > 0 {
		step = lmsStep / (lmsTaps * power)
	}
	e.weights = [lmsTaps]float64{lmsTaps / 2: 1}
	level := stat.Mean(w.ECG, nil)
	for i, v := range w.ECG {
		taps := e.padded[i : i+lmsTaps]
		e.errors[i] = v - level - floats.Dot(e.weights[:], taps)
		floats.AddScaled(e.weights[:], step*e.errors[i], taps)
	}
	return e.errors[:len(w.ECG)]
}

// layBeats puts a mean beat on each R wave. Beats that would overlap share
// their interval in the proportion of the mean beat's two sides.
func layBeats(dst, beat []float64, beats []int) {
	for i, r := range beats {
		before := min(restBefore, r)
		if i > 0 {
			before = min(before, (r-beats[i-1])*restBefore/len(beat))
		}
		copy(dst[r-before:], beat[restBefore-before:])
	}
}
