// Package observe turns samples into steps of 0.8 s, each with its beats and the
// features that its quality is judged by. The pipeline and the fitting of its
// models both see the signal through it, so they cannot disagree.
//
// All work is done on frames of 0.2 s, which are cut by the sample counter. How
// the samples were chunked therefore leaves no trace.
package observe

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// The sample rates that can be observed. The margins let a clock be a little off.
const (
	MinRateHz = 100
	MaxRateHz = 2000
	rateSlack = 0.03
)

// The summed forces at which contact usually begins and ends. A seated back
// gives 8 N or more.
const (
	DefaultContactOnN  = 4
	DefaultContactOffN = 2
)

// maxJumpS bounds the work that one wrong sample index can cause.
const maxJumpS = 7 * 24 * 3600

// Options set the contact limits, and name what is told of each result. A
// function that is nil is not called.
type Options struct {
	// ContactOnN and ContactOffN are the summed forces at which contact begins
	// and ends. Zero means the default.
	ContactOnN, ContactOffN float64

	// OnRaw is given the samples of each frame as they came, before anything
	// else is told of them. After the end of a recording they are padding.
	OnRaw   func(ecg []float64) // valid during the call
	OnFrame func(*Frame)        // the same
	OnStep  func(*Step)         // the same
	// Those three tell of the first lead. These two tell of every lead, after
	// them; without either, the other leads are not looked at.
	OnFrames func([]Frame)
	OnSteps  func([]*Step)

	OnContact func(t float64, on bool)
	// OnGap is told where every lead that is looked at was lost.
	OnGap func(start, end float64)
}

// A Frame is what is known of 0.2 s as soon as it is conditioned, for stages
// that cannot wait for a Step.
type Frame struct {
	// Index counts the frames from 0.
	Index    int64
	ECG      *condition.Frame
	Levels   qrs.Levels
	Pressure *Pressure
	// Marks are the decisions that this frame completed. With them, all is
	// decided up to the end of frame Index-qrs.DelayFrames.
	Marks []qrs.Mark
	// NowS is the end of the samples taken so far. After the end of a recording
	// it stands still, and what lies beyond it is padding.
	NowS float64
}

// An Observer observes one recording.
type Observer struct {
	opts     Options
	rateHz   float64
	pressure pressure
	leads    []lead
	frames   []Frame // the latest of each lead
	steps    []*Step // the same

	next     int64 // index of the next sample
	filled   int64 // frames
	gapStart int64 // -1 outside a gap
	endS     float64
}

// A lead is the stages that each lead has to itself.
type lead struct {
	conditioner *condition.Conditioner
	detector    *qrs.Detector
	stepper     stepper
	ecg         []float64 // of the frame being filled
	last        float64   // sample taken
}

// Check reports whether the signals that info describes can be observed.
func Check(info sensors.Info) error {
	if !(info.RateHz >= MinRateHz*(1-rateSlack) && info.RateHz <= MaxRateHz*(1+rateSlack)) {
		return fmt.Errorf("the sample rate is %g Hz, and must be from %d to %d Hz; check the rate, or resample the signal", info.RateHz, MinRateHz, MaxRateHz)
	}
	if len(info.ECG) == 0 || len(info.Force) != 0 && len(info.Force) != sensors.ForceSensors {
		return fmt.Errorf("there are %d ECG leads and %d forces; give at least one lead, and %d forces or none", len(info.ECG), len(info.Force), sensors.ForceSensors)
	}
	return nil
}

// New returns an observer for the signals that info describes.
func New(info sensors.Info, opts Options) (*Observer, error) {
	if err := Check(info); err != nil {
		return nil, err
	}
	signals := info.ECG
	if opts.OnFrames == nil && opts.OnSteps == nil {
		signals = signals[:1]
	}
	o := &Observer{
		opts: opts, rateHz: info.RateHz, pressure: newPressure(info, opts), gapStart: -1, endS: math.Inf(1),
		leads: make([]lead, len(signals)), frames: make([]Frame, len(signals)),
	}
	for i, signal := range signals {
		o.leads[i] = lead{
			conditioner: condition.New(signal, info.RateHz), detector: qrs.New(), stepper: newStepper(),
			ecg: make([]float64, 0, int(info.RateHz*condition.FrameS)+2),
		}
		o.steps = append(o.steps, &o.leads[i].stepper.step)
	}
	return o, nil
}

// Push takes the next samples.
func (o *Observer) Push(c *sensors.Chunk) error {
	if err := o.check(c); err != nil || c.Len() == 0 {
		return err
	}
	for o.next < c.Start {
		o.takeLost(int(min(c.Start, o.frameEnd()) - o.next))
	}
	for from := 0; from < c.Len(); {
		to := from + int(min(c.End(), o.frameEnd())-o.next)
		o.pressure.add(c.Force, from, to)
		for i := range o.leads {
			o.leads[i].ecg = append(o.leads[i].ecg, c.ECG[i][from:to]...)
		}
		o.took(to - from)
		from = to
	}
	return nil
}

func (o *Observer) check(c *sensors.Chunk) error {
	if c.Len() == 0 {
		return nil
	}
	if c.Start < o.next {
		return fmt.Errorf("a chunk starts at sample %d, but those before %d were already given; give samples in order, and once", c.Start, o.next)
	}
	if jumpS := float64(c.Start-o.next) / o.rateHz; jumpS > maxJumpS {
		return fmt.Errorf("a gap of %.0f s at sample %d is longer than the limit of 7 days; split the recording there", jumpS, o.next)
	}
	ragged := func(x []float64) bool { return len(x) != c.Len() }
	if len(c.ECG) < len(o.leads) || len(c.Force) != o.pressure.sensors || slices.ContainsFunc(c.ECG, ragged) || slices.ContainsFunc(c.Force, ragged) {
		return fmt.Errorf("the chunk at sample %d does not hold %d leads and %d forces of %d samples each; size it with Chunk.Resize", c.Start, len(o.leads), o.pressure.sensors, c.Len())
	}
	return nil
}

// frameEnd returns the first sample after the frame being filled.
func (o *Observer) frameEnd() int64 {
	return int64(math.Ceil(float64(o.filled+1) * condition.FrameLen * o.rateHz / condition.RateHz))
}

func (o *Observer) takeLost(n int) {
	for i := range o.leads {
		o.leads[i].repeat(sensors.Lost(), n)
	}
	o.pressure.addLost()
	o.took(n)
}

func (l *lead) repeat(v float64, n int) {
	for range n {
		l.ecg = append(l.ecg, v)
	}
}

// took goes on from n samples that were appended to each lead, and do not pass
// the end of the frame.
func (o *Observer) took(n int) {
	first := o.leads[0].ecg
	before := len(first) - n
	if low, high := dsp.Range(first[before:]); o.gapStart >= 0 || condition.IsLost(low) || condition.IsLost(high) {
		for i, v := range first[before:] {
			if lost := condition.IsLost(v) && o.othersLost(before+i); lost != (o.gapStart >= 0) {
				o.toggleGap(o.next+int64(i), before+i > 0)
			}
		}
	}
	for i := range o.leads {
		o.leads[i].last = o.leads[i].ecg[len(first)-1]
	}
	if o.next += int64(n); o.next == o.frameEnd() {
		o.finishFrame()
	}
}

func (o *Observer) othersLost(at int) bool {
	for i := 1; i < len(o.leads); i++ {
		if !condition.IsLost(o.leads[i].ecg[at]) {
			return false
		}
	}
	return true
}

func (o *Observer) toggleGap(at int64, midFrame bool) {
	if o.gapStart < 0 {
		o.gapStart = at
		return
	}
	if o.opts.OnGap != nil {
		// The gap ends no later than the frame of its last sample.
		frames := o.filled
		if midFrame {
			frames++
		}
		o.opts.OnGap(float64(o.gapStart)/o.rateHz, min(float64(at)/o.rateHz, float64(frames)*condition.FrameS))
	}
	o.gapStart = -1
}

func (o *Observer) finishFrame() {
	pressure := o.pressure.finish(float64(o.filled) * condition.FrameS)
	o.filled++
	tell(o.opts.OnRaw, o.leads[0].ecg)
	index, nowS, stepped := o.filled-1-condition.Delay, min(float64(o.next)/o.rateHz, o.endS), false
	for i := range o.leads {
		l := &o.leads[i]
		*l.stepper.pressure.Next() = *pressure
		if f := l.conditioner.Push(l.ecg); f != nil {
			frame := &o.frames[i]
			frame.Index, frame.NowS, frame.ECG, frame.Pressure = index, nowS, f, &l.stepper.pressure.At(index).Pressure
			frame.Marks = l.detector.Push(f)
			frame.Levels = l.detector.Levels()
			stepped = l.stepper.addECG(f, &frame.Levels, frame.Marks, o.endS)
		}
		l.ecg = l.ecg[:0]
	}
	if index >= 0 {
		tell(o.opts.OnFrame, &o.frames[0])
		tell(o.opts.OnFrames, o.frames)
	}
	if stepped {
		tell(o.opts.OnStep, o.steps[0])
		tell(o.opts.OnSteps, o.steps)
	}
}

func tell[T any](listener func(T), v T) {
	if listener != nil {
		listener(v)
	}
}

// Close gives the last steps. It holds the last sample for as long as the
// stages need to give up what they have.
func (o *Observer) Close() {
	if o.gapStart >= 0 {
		o.toggleGap(o.next, len(o.leads[0].ecg) > 0)
	}
	o.endS = float64(o.next) / o.rateHz
	for !o.leads[0].stepper.reached(o.endS) {
		for i := range o.leads {
			o.leads[i].repeat(o.leads[i].last, int(o.frameEnd()-o.next))
		}
		o.next = o.frameEnd()
		o.finishFrame()
	}
}

// log2Ratio returns the binary logarithm of a over b, within limits.
func log2Ratio(a, b, lo, hi float64) float64 { return dsp.Clamp(dsp.Log2(a)-dsp.Log2(b), lo, hi) }
