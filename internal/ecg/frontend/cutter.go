package frontend

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// The sample rates that can be analysed. The slack lets a clock be a little off.
const (
	MinRateHz = 100
	MaxRateHz = 2000
	rateSlack = 0.03
)

const (
	// maxJumpS bounds the work that one wrong sample index can cause.
	maxJumpS = 7 * 24 * 3600
	// paddingFrames after the end of a recording bring its last sample through the
	// slowest stage, which is the appraisal.
	paddingFrames = 22
)

// Raw is a frame of samples as they came.
type Raw struct {
	// ECG holds the samples of each lead. After the end of a recording they are padding.
	ECG      [][]float64
	Pressure Pressure
	// ContactChanged says that Pressure.Contact differs from that before StartS.
	ContactChanged bool
	// Gaps are the stretches with every lead lost that have ended since the frame before.
	Gaps   []Gap
	StartS float64
	// NowS is the end of the samples taken so far, and EndS that of the recording,
	// which is infinite until it is known.
	NowS, EndS float64
}

// A Gap is a stretch of lost samples.
type Gap struct{ StartS, EndS float64 }

// A Cutter cuts one recording into frames.
type Cutter struct {
	rateHz float64
	forces forceMeter
	raw    Raw
	given  bool      // raw is with the caller, and is to be emptied before it is filled
	last   []float64 // sample of each lead

	chunk    *sensors.Chunk
	next     int64 // index of the next sample
	filled   int64 // frames
	gapStart int64 // or -1 outside a gap
}

// Check reports whether the signals that info describes can be analysed.
func Check(info sensors.Info) error {
	if !(info.RateHz >= MinRateHz*(1-rateSlack) && info.RateHz <= MaxRateHz*(1+rateSlack)) {
		return fmt.Errorf("the sample rate is %g Hz, and must be from %d to %d Hz; check the rate, or resample the signal", info.RateHz, MinRateHz, MaxRateHz)
	}
	if len(info.ECG) == 0 || len(info.Force) != 0 && len(info.Force) != sensors.ForceSensors {
		return fmt.Errorf("there are %d ECG leads and %d forces; give at least one lead, and %d forces or none", len(info.ECG), len(info.Force), sensors.ForceSensors)
	}
	return nil
}

// NewCutter returns a cutter for signals that have passed Check.
func NewCutter(info sensors.Info, contact Contact) *Cutter {
	frameLen := int(info.RateHz*condition.FrameS) + 2
	c := &Cutter{
		rateHz:   info.RateHz,
		forces:   newForceMeter(len(info.Force), frameLen, contact),
		raw:      Raw{EndS: math.Inf(1)},
		last:     make([]float64, len(info.ECG)),
		gapStart: -1,
	}
	for range info.ECG {
		c.raw.ECG = append(c.raw.ECG, make([]float64, 0, frameLen))
	}
	return c
}

// Load takes the next samples. They must stay as they are until Next has returned nil.
func (c *Cutter) Load(chunk *sensors.Chunk) error {
	if chunk.Len() == 0 {
		return nil
	}
	if chunk.Start < c.next {
		return fmt.Errorf("a chunk starts at sample %d, but those before %d were already given; give samples in order, and once", chunk.Start, c.next)
	}
	if jumpS := float64(chunk.Start-c.next) / c.rateHz; jumpS > maxJumpS {
		return fmt.Errorf("a gap of %.0f s at sample %d is longer than the limit of 7 days; split the recording there", jumpS, c.next)
	}
	leads, forces := len(c.raw.ECG), len(c.forces.samples)
	ragged := func(x []float64) bool { return len(x) != chunk.Len() }
	if len(chunk.ECG) < leads || len(chunk.Force) != forces || slices.ContainsFunc(chunk.ECG, ragged) || slices.ContainsFunc(chunk.Force, ragged) {
		return fmt.Errorf("the chunk at sample %d does not hold %d leads and %d forces of %d samples each; size it with Chunk.Resize", chunk.Start, leads, forces, chunk.Len())
	}
	c.chunk = chunk
	return nil
}

// Close ends the recording. From then on Next repeats the last sample, for as
// long as the stages need to give up what they hold.
func (c *Cutter) Close() {
	c.empty()
	if c.gapStart >= 0 {
		c.endGap(c.next, len(c.raw.ECG[0]) > 0)
	}
	c.raw.EndS = float64(c.next) / c.rateHz
}

// Next returns the next frame, which is valid until the next call, or nil if it
// needs more samples.
func (c *Cutter) Next() *Raw {
	c.empty()
	for frameEnd := c.frameEnd(); c.next < frameEnd; {
		switch {
		case c.chunk != nil && c.next < c.chunk.Start:
			c.takeLost(int(min(c.chunk.Start, frameEnd) - c.next))
		case c.chunk != nil:
			c.take(int(min(c.chunk.End(), frameEnd) - c.next))
		case c.needsPadding():
			c.pad(int(frameEnd - c.next))
		default:
			return nil
		}
	}
	r := &c.raw
	r.StartS = float64(c.filled) * condition.FrameS
	r.NowS = min(float64(c.next)/c.rateHz, r.EndS)
	r.ContactChanged = c.forces.finish(&r.Pressure)
	c.filled++
	c.given = true
	return r
}

func (c *Cutter) empty() {
	if !c.given {
		return
	}
	for i := range c.raw.ECG {
		c.raw.ECG[i] = c.raw.ECG[i][:0]
	}
	c.raw.Gaps, c.given = c.raw.Gaps[:0], false
}

// frameEnd returns the first sample after the frame being filled.
func (c *Cutter) frameEnd() int64 {
	return int64(math.Ceil(float64(c.filled+1) * condition.FrameLen * c.rateHz / condition.RateHz))
}

func (c *Cutter) take(n int) {
	from := int(c.next - c.chunk.Start)
	c.forces.add(c.chunk.Force, from, from+n)
	for i, ecg := range c.raw.ECG {
		c.raw.ECG[i] = append(ecg, c.chunk.ECG[i][from:from+n]...)
	}
	c.took(n)
	if c.next == c.chunk.End() {
		c.chunk = nil
	}
}

func (c *Cutter) takeLost(n int) {
	for i := range c.raw.ECG {
		c.repeat(i, sensors.Lost(), n)
	}
	c.forces.addLost()
	c.took(n)
}

func (c *Cutter) needsPadding() bool {
	endS := c.raw.EndS
	return endS > 0 && !math.IsInf(endS, 1) && float64(c.filled) < endS/condition.FrameS+paddingFrames
}

func (c *Cutter) pad(n int) {
	for i, v := range c.last {
		c.repeat(i, v, n)
	}
	c.next += int64(n)
}

func (c *Cutter) repeat(lead int, v float64, n int) {
	for range n {
		c.raw.ECG[lead] = append(c.raw.ECG[lead], v)
	}
}

// took looks for gaps in the n samples that each lead has just got.
func (c *Cutter) took(n int) {
	first := c.raw.ECG[0]
	from := len(first) - n
	low, high := dsp.Range(first[from:])
	if c.gapStart >= 0 || condition.IsLost(low) || condition.IsLost(high) {
		for i := from; i < len(first); i++ {
			c.followGap(i, c.next+int64(i-from))
		}
	}
	for i, ecg := range c.raw.ECG {
		c.last[i] = ecg[len(ecg)-1]
	}
	c.next += int64(n)
}

// followGap takes the sample with that place in the frame and that index.
func (c *Cutter) followGap(place int, index int64) {
	lost := !slices.ContainsFunc(c.raw.ECG, func(ecg []float64) bool { return !condition.IsLost(ecg[place]) })
	switch {
	case lost && c.gapStart < 0:
		c.gapStart = index
	case !lost && c.gapStart >= 0:
		c.endGap(index, place > 0)
	}
}

// endGap ends a gap no later than the frame of its last sample.
func (c *Cutter) endGap(index int64, midFrame bool) {
	frames := c.filled
	if midFrame {
		frames++
	}
	endS := min(float64(index)/c.rateHz, float64(frames)*condition.FrameS)
	c.raw.Gaps = append(c.raw.Gaps, Gap{float64(c.gapStart) / c.rateHz, endS})
	c.gapStart = -1
}
