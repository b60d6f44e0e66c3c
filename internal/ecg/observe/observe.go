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

	"github.com/seatecg/seatecg/internal/dsp"
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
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
	OnRaw     func(ecg []float64) // valid during the call
	OnFrame   func(*Frame)        // the same
	OnStep    func(*Step)         // the same
	OnContact func(t float64, on bool)
	OnGap     func(start, end float64)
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

// An Observer observes the first lead of one recording.
type Observer struct {
	opts        Options
	rateHz      float64
	conditioner *condition.Conditioner
	detector    *qrs.Detector
	pressure    pressure
	stepper     stepper
	frame       Frame

	ecg      []float64 // of the frame being filled
	last     float64   // sample taken
	next     int64     // index of the next sample
	frames   int64     // filled
	gapStart int64     // -1 outside a gap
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
	o := &Observer{
		opts:        opts,
		rateHz:      info.RateHz,
		conditioner: condition.New(info.ECG[0], info.RateHz),
		detector:    qrs.New(),
		pressure:    newPressure(info, opts),
		stepper:     newStepper(opts.OnStep),
		ecg:         make([]float64, 0, int(info.RateHz*condition.FrameS)+2),
		gapStart:    -1,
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
		o.take(c.ECG[0][from:to])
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
	whole := len(c.Force) == o.pressure.sensors
	for _, force := range c.Force {
		whole = whole && len(force) == c.Len()
	}
	if !whole {
		return fmt.Errorf("the chunk at sample %d does not hold %d forces of %d samples each; size it with Chunk.Resize", c.Start, o.pressure.sensors, c.Len())
	}
	return nil
}

// frameEnd returns the first sample after the frame being filled.
func (o *Observer) frameEnd() int64 {
	return int64(math.Ceil(float64(o.frames+1) * condition.FrameLen * o.rateHz / condition.RateHz))
}

func (o *Observer) takeLost(n int) {
	lost := o.ecg[len(o.ecg):][:n]
	for i := range lost {
		lost[i] = sensors.Lost()
	}
	o.pressure.addLost()
	o.take(lost)
}

// take appends samples that do not pass the end of the frame.
func (o *Observer) take(ecg []float64) {
	for i, v := range ecg {
		if lost := condition.IsLost(v); lost != (o.gapStart >= 0) {
			o.toggleGap(o.next + int64(i))
		}
	}
	o.ecg = append(o.ecg, ecg...)
	o.last, o.next = ecg[len(ecg)-1], o.next+int64(len(ecg))
	if o.next == o.frameEnd() {
		o.finishFrame()
	}
}

func (o *Observer) toggleGap(at int64) {
	if o.gapStart < 0 {
		o.gapStart = at
		return
	}
	if o.opts.OnGap != nil {
		// The gap ends no later than the frame of its last sample.
		frames := o.frames + min(at-o.next+int64(len(o.ecg)), 1)
		o.opts.OnGap(float64(o.gapStart)/o.rateHz, min(float64(at)/o.rateHz, float64(frames)*condition.FrameS))
	}
	o.gapStart = -1
}

func (o *Observer) finishFrame() {
	o.stepper.addPressure(o.pressure.finish(float64(o.frames) * condition.FrameS))
	o.frames++
	if o.opts.OnRaw != nil {
		o.opts.OnRaw(o.ecg)
	}
	if f := o.conditioner.Push(o.ecg); f != nil {
		marks := o.detector.Push(f)
		levels := o.detector.Levels()
		if o.opts.OnFrame != nil {
			index := o.frames - 1 - condition.Delay
			o.frame = Frame{index, f, levels, &o.stepper.pressure.At(index).Pressure, marks, min(float64(o.next)/o.rateHz, o.stepper.endS)}
			o.opts.OnFrame(&o.frame)
		}
		o.stepper.addECG(f, levels, marks)
	}
	o.ecg = o.ecg[:0]
}

// Close gives the last steps. It holds the last sample for as long as the
// stages need to give up what they have.
func (o *Observer) Close() {
	if o.gapStart >= 0 {
		o.toggleGap(o.next)
	}
	o.stepper.endS = float64(o.next) / o.rateHz
	for !o.stepper.done() {
		for ; o.next < o.frameEnd(); o.next++ {
			o.ecg = append(o.ecg, o.last)
		}
		o.finishFrame()
	}
}

// log2Ratio returns the binary logarithm of a over b, within limits.
func log2Ratio(a, b, lo, hi float64) float64 { return dsp.Clamp(dsp.Log2(a)-dsp.Log2(b), lo, hi) }
