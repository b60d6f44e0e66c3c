// Package posture finds changes of posture. One turns the heart against the
// electrodes, which moves QRS and ST together in a step, whereas ischaemia moves
// ST alone and slowly. It also moves weight between the backrest's sensors.
//
// The detector compares the means of the beats before and after each beat, on
// Karhunen-Loève coefficients of QRS and of ST, and on the balance of the forces.
// Its windows count beats, so they bridge the unusable seconds of the movement
// itself. A change is told two windows after it happened, if it has lasted.
package posture

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// windowBeats spans several breaths, which turn the heart too.
	windowBeats = 16
	// backBeats show whether a new shape has lasted until its change is told.
	backBeats = windowBeats / 2
	// longestStillS is the longest time between two beats that suggests no movement.
	longestStillS = 3
	// longestBridgeS is the time without beats after which a change may as well
	// have been slow.
	longestBridgeS = 180

	// leastShapeStep is the step of QRS and ST together that makes a change, and
	// leastQRSStep what QRS must give to it. Both are shares of the QRS's size.
	leastShapeStep, leastQRSStep = 0.2, 0.15
	// leastSTStep is the least ST shift worth telling, over the root mean square of
	// the QRS. It is about 20 µV under an R wave of 1 mV.
	leastSTStep = 0.05
	// leastBalanceStep is the share of the weight that must go to other sensors.
	leastBalanceStep = 0.03
	// leastContrast is the size of a step over the scatter on either side of it.
	leastContrast = 2
)

// A Change is a step from one posture to another.
type Change struct {
	// Start is the last beat in the old posture, and End the first in the new.
	Start, End float64
	// ByShape and ByBalance say what showed it.
	ByShape, ByBalance bool
	// QRSStep is the change of the QRS, as a share of its size.
	QRSStep float64
	// BalanceStep is the share of the weight that moved, or NaN without forces.
	BalanceStep float64
	// STShift is the change of the ST level, in the lead's unit. STShifted says
	// that it stands out from the level's scatter.
	STShift   float64
	STShifted bool
}

// A Detector watches one recording.
type Detector struct {
	emit    func(Change)
	beats   dsp.History[beat]
	first   int64 // the earliest beat that a window may hold
	qrs, st basis
	cuts    [2 * windowBeats]waves.Beat // a ring of the signals that the latest beats point to
	aligned [2 * windowBeats]beat       // room in which compare's beats are aligned

	// best is the largest step not yet told, if its size is above 0.
	best     Change
	bestSize float64
	bestAt   int64 // the first beat after it
	// oldQRS is the mean of the window before it.
	oldQRS segment
}

// NewDetector returns a detector that calls emit with each change, in order of time.
func NewDetector(emit func(Change)) *Detector {
	return &Detector{emit: emit, beats: dsp.NewHistory[beat](2 * windowBeats)}
}

// Add takes the next normal beat of usable time: the time of its R wave, the
// signal around it, and the forces, which are all 0 where they are not known.
func (d *Detector) Add(t float64, cut *waves.Beat, forceN [sensors.ForceSensors]float64) {
	if end := d.beats.End(); end > d.first && t-d.beats.At(end-1).t > longestBridgeS {
		d.Break()
	}
	kept := &d.cuts[d.beats.End()%int64(len(d.cuts))]
	*kept = *cut
	b := d.beats.Next()
	b.set(t, kept, forceN)
	d.qrs.learn(&b.qrs)
	d.st.learn(&b.st)

	at := d.beats.End() - windowBeats
	if d.bestSize > 0 && at-d.bestAt >= windowBeats {
		d.tell()
	}
	if at-windowBeats < d.first {
		return
	}
	beats := d.beats.Slice(at-windowBeats, at+windowBeats)
	if !d.meansDiffer(beats) {
		return
	}
	if _, size := d.compare(beats); size == 0 {
		return // this spares a wavering shape the cost of aligning
	}
	copy(d.aligned[:], beats)
	realign(d.aligned[:])
	if c, size := d.compare(d.aligned[:]); size > d.bestSize {
		d.best, d.bestSize, d.bestAt = c, size, at
		d.oldQRS = meanQRS(d.aligned[:windowBeats])
	}
}

// Break tells what is pending, and lets no window reach back across this
// moment. It is for a gap, and for the end of the recording.
func (d *Detector) Break() {
	if d.bestSize > 0 {
		d.tell()
	}
	d.first = d.beats.End()
}

func (d *Detector) tell() {
	d.first, d.bestSize = d.bestAt, 0
	moved := d.best.ByBalance || d.best.End-d.best.Start > longestStillS
	if !moved && d.shapeIsBack() {
		d.first = d.beats.End() - backBeats // the way back is no change either
		return
	}
	d.emit(d.best)
}

// shapeIsBack reports whether the latest beats have the QRS from before the best step
// again. Conduction changes like that for a while, as after a run or with the rate.
func (d *Detector) shapeIsBack() bool {
	now := meanQRS(d.beats.Slice(d.beats.End()-backBeats, d.beats.End()))
	return floats.Distance(now[:], d.oldQRS[:], 2) < d.best.QRSStep/2*floats.Norm(d.oldQRS[:], 2)
}

func meanQRS(beats []beat) (mean segment) {
	share := 1 / float64(len(beats))
	for i := range beats {
		for k, v := range &beats[i].qrs {
			mean[k] += v * share
		}
	}
	return mean
}

// meansDiffer reports whether two windows are far enough apart for a change, whatever
// their scatter. That is quick to tell, and seldom so.
func (d *Detector) meansDiffer(beats []beat) bool {
	moved := 0.0
	for k := range sensors.ForceSensors {
		by := 0.0
		for i := range windowBeats {
			by += beats[windowBeats+i].balance[k] - beats[i].balance[k]
		}
		moved += math.Abs(by) / windowBeats / 2
	}
	first, second := meanQRS(beats[:windowBeats]), meanQRS(beats[windowBeats:])
	before, after := d.qrs.project(&first), d.qrs.project(&second)
	var step2, size2 float64
	for k := range components {
		step2 += (after[k] - before[k]) * (after[k] - before[k])
		size2 += (before[k]*before[k] + after[k]*after[k]) / 2
	}
	return moved >= leastBalanceStep || math.Sqrt(step2/size2) >= leastQRSStep
}

// compare describes the step in the middle of two windows. Its size is 0 if it is no change.
func (d *Detector) compare(beats []beat) (c Change, size float64) {
	var qrs, st, balance, level windows
	for i := range beats {
		b := &beats[i]
		qrs[i], st[i] = d.qrs.project(&b.qrs), d.st.project(&b.st)
		copy(balance[i][:], b.balance[:])
		level[i][0] = b.stLevel
	}
	q, s, w, l := qrs.step(), st.step(), balance.step(), level.step()
	c = Change{
		Start: beats[windowBeats-1].t, End: beats[windowBeats].t,
		QRSStep:     q.length / q.size,
		BalanceStep: w.sum / 2,
		STShift:     l.by[0],
		STShifted:   l.length > l.scatter && l.length >= leastSTStep*q.size/math.Sqrt(segmentLen),
	}
	shapeStep := math.Hypot(q.length, s.length) / q.size
	c.ByShape = q.clear() && c.QRSStep >= leastQRSStep && shapeStep >= leastShapeStep
	if c.ByShape {
		size += shapeStep / leastShapeStep
	}
	c.ByBalance = w.clear() && c.BalanceStep >= leastBalanceStep
	if c.ByBalance {
		size += c.BalanceStep / leastBalanceStep
	}
	return c, size
}

// windows holds a vector for each beat before a moment, and then for each after it.
type windows [2 * windowBeats]coefficients

// A step is the difference between the means of two windows.
type step struct {
	by coefficients
	// length is that of by, and sum that of its magnitudes.
	length, sum float64
	// size is the root mean square length of the two means, and scatter that of a
	// vector's distance from its own.
	size, scatter float64
}

func (w *windows) step() (s step) {
	for k := range components {
		var means [2]float64
		for i := range w {
			means[i/windowBeats] += w[i][k] / windowBeats
		}
		for i := range w {
			off := w[i][k] - means[i/windowBeats]
			s.scatter += off * off / float64(len(w))
		}
		s.by[k] = means[1] - means[0]
		s.length += s.by[k] * s.by[k]
		s.sum += math.Abs(s.by[k])
		s.size += (means[0]*means[0] + means[1]*means[1]) / 2
	}
	s.length, s.size, s.scatter = math.Sqrt(s.length), math.Sqrt(s.size), math.Sqrt(s.scatter)
	return s
}

func (s step) clear() bool { return s.length > leastContrast*s.scatter }
