package reconstruction

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// A beat's mark may lie alignViews view samples from that of an earlier beat of
	// its shape, which may have come from another lead. It is tried at alignSteps
	// places in each.
	alignViews, alignSteps = 12, 4
	// qrsViews is the reach of a QRS complex on each side of R, in view samples.
	qrsViews = 12
	// Below a misfit of sameShape no better match is sought, and below knownShape
	// a wave is taken for a QRS complex.
	sameShape, knownShape = 0.1, 0.2
)

// An outline holds the slopes of a lead around a mark, at alignSteps to a view sample.
type outline [2*(alignViews+qrsViews)*alignSteps + 1]float64

// align returns the place near r where the lead is most like its average beat
// or, failing that, like an odd one. So each family of beats has its own mark,
// whichever lead it is found in.
func (rc *Reconstructor) align(r float64, lead int) float64 {
	step := rc.info.RateHz / viewHz
	var o outline
	o.trace(&rc.ecg[lead], r, step)
	shift, misfit := rc.recognise(&o, lead)
	// The latest beats are not remembered yet.
	for _, b := range rc.recent[len(rc.recent)-lookAhead-1:] {
		if misfit < sameShape || b.blank || b.broken.has(lead) {
			continue
		}
		if s, m := o.match(&b.views[lead]); m < misfit/2 {
			shift, misfit = s, m
		}
	}
	return r + shift*step
}

// recognise matches an outline with the lead's average beat and its odd ones.
func (rc *Reconstructor) recognise(o *outline, lead int) (shift, misfit float64) {
	shift, misfit = o.match(&rc.judge.habits[lead].average)
	if misfit < sameShape {
		return shift, misfit
	}
	// The average is preferred, since marks that are handed on would drift.
	needed := misfit / 2
	for _, e := range rc.memory.examples {
		if !e.odd || !e.detected || !e.clean.has(lead) {
			continue
		}
		if s, m := o.match(&e.views[lead]); m < needed {
			shift, misfit, needed = s, m, m
		}
	}
	return shift, misfit
}

// overlooked returns the time of the first beat of a known shape between two
// others, or toS if there is none. An ectopic beat can be too small or too slow in
// one lead for its detector.
func (rc *Reconstructor) overlooked(fromS, toS float64, lead int) float64 {
	const reachS = float64(alignViews) / viewHz
	var o outline
	for t := fromS + sameBeatS + reachS; t < toS-sameBeatS; t += 1.5 * reachS {
		o.trace(&rc.ecg[lead], t*rc.info.RateHz, rc.info.RateHz/viewHz)
		shift, misfit := rc.recognise(&o, lead)
		if foundS := t + shift/viewHz; misfit < knownShape && foundS < toS-sameBeatS {
			return foundS
		}
	}
	return toS
}

// trace fills the outline around the sample r, with step samples to a view sample.
func (o *outline) trace(ecg *dsp.History[float64], r, step float64) {
	// level is the mean over one view sample, as in a view.
	level := func(place float64) (mean float64) {
		for k := range alignSteps {
			at := place + ((float64(k)+0.5)/alignSteps-0.5)*step
			i := math.Floor(at)
			x := ecg.Slice(int64(i), int64(i)+2)
			mean += (x[0] + (at-i)*(x[1]-x[0])) / alignSteps
		}
		return mean
	}
	var levels [len(o) + 2*alignSteps]float64
	for i := range levels {
		levels[i] = level(r + float64(i-len(levels)/2)*step/alignSteps)
	}
	for i := range o {
		o[i] = levels[i+2*alignSteps] - levels[i]
	}
}

// match returns the shift, in view samples, at which the outline is most like
// the QRS complex of v. The misfit there is 0 for the same shape and 1 for an
// unrelated one.
func (o *outline) match(v *view) (shift, misfit float64) {
	var slopes [2*qrsViews + 1]float64
	for k := range slopes {
		slopes[k] = v[viewR-qrsViews+k+1] - v[viewR-qrsViews+k-1]
	}
	var products [2*alignViews*alignSteps + 1]float64
	best := len(products) / 2
	for i := range products {
		for k, slope := range slopes {
			products[i] += slope * o[i+k*alignSteps]
		}
	}
	for i, product := range products {
		if product > products[best] {
			best = i
		}
	}
	if !(products[best] > 0) {
		return 0, 1
	}
	energy := dsp.Dot(slopes[:], slopes[:])
	for k := range slopes {
		energy += o[best+k*alignSteps] * o[best+k*alignSteps]
	}
	shift = float64(best - len(products)/2)
	if best > 0 && best < len(products)-1 {
		if vertex := dsp.Vertex(products[best-1], products[best], products[best+1]); !math.IsNaN(vertex) {
			shift += vertex
		}
	}
	return shift / alignSteps, 1 - 2*products[best]/energy
}
