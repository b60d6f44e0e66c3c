package movement

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	stepFrames   = 4
	frameLen     = stepLen / stepFrames
	marginFrames = marginLen / frameLen
	// keepFrames covers a window, and the wait for its last beat.
	keepFrames = stepFrames + 2*marginFrames + qrs.DelayFrames + 2*condition.Delay
	keepBeats  = 64
	// shortestStepS is the precision of the times that are reported.
	shortestStepS = 1e-4
)

// A Cutter cuts one recording into windows, which tile it as the front end's
// steps do. Its methods Raw and Frame are the front end's hooks. A window is
// given 4.4 s after the end of its step.
type Cutter struct {
	emit      func(*Window)
	resampler *dsp.Resampler // nil if the lead comes at RateHz
	raw, ecg  dsp.History[float64]
	frames    dsp.History[frame]
	beats     dsp.History[qrs.Mark]
	meter     meter
	// pressureOnly gives only the features of the forest that has pressure, and zeros for Window.ECG.
	pressureOnly bool

	held   float64 // the last sample that was not lost
	lost   int     // samples since then
	nowS   float64
	steps  int64 // given
	window Window
}

// NewCutter returns a cutter for a lead at a rate that the front end accepts.
// A window is valid during the call of emit.
func NewCutter(rateHz float64, emit func(*Window)) *Cutter {
	c := &Cutter{
		emit:   emit,
		raw:    dsp.NewHistory[float64](int(2 * rateHz)),
		ecg:    dsp.NewHistory[float64](keepFrames * frameLen),
		frames: dsp.NewHistory[frame](keepFrames),
		beats:  dsp.NewHistory[qrs.Mark](keepBeats),
		window: Window{Beats: make([]int, 0, keepBeats)},
	}
	if rateHz != RateHz {
		c.resampler = dsp.NewResampler(rateHz, RateHz, 7)
		c.lost = c.resampler.Reach() // the start is like the end of a gap
	}
	return c
}

// NewCutter is like the function, but its windows hold only what the model reads.
func (m *Model) NewCutter(rateHz float64, emit func(*Window)) *Cutter {
	c := NewCutter(rateHz, emit)
	c.pressureOnly = m.Method == forestOnPressure
	return c
}

// Raw takes the samples of the next frame.
func (c *Cutter) Raw(ecg []float64) {
	if c.pressureOnly {
		return
	}
	for _, v := range ecg {
		if condition.IsLost(v) {
			c.lost++
			c.raw.Append(c.held)
			continue
		}
		if c.lost > 0 && c.resampler != nil {
			// The resampler must see nothing of the level before the gap.
			lead := c.raw.Slice(c.raw.End()-int64(min(c.lost, c.resampler.Reach())), c.raw.End())
			dsp.Fill(lead, v)
		}
		c.held, c.lost = v, 0
		c.raw.Append(v)
	}
}

// Frame takes the next conditioned frame.
func (c *Cutter) Frame(f *frontend.Frame) {
	measured, ecg := c.meter.measure(f), c.ecg.Extend(frameLen)
	if !c.pressureOnly {
		c.resample(ecg, f.Index*frameLen)
		measured.measureNoise(ecg)
	}
	c.frames.Append(measured)
	for _, m := range f.Marks {
		if m.Beat {
			c.beats.Append(m)
		}
	}
	c.nowS = f.NowS
	if c.frames.End() >= (c.steps+1)*stepFrames+marginFrames+qrs.DelayFrames && !c.done() {
		c.cut()
	}
}

// resample fills dst with the lead at RateHz, from index first on.
func (c *Cutter) resample(dst []float64, first int64) {
	if c.resampler == nil {
		copy(dst, c.raw.Slice(first, first+frameLen))
		return
	}
	c.resampler.Read(dst, first, &c.raw)
}

// Close gives the last windows. The padding must have been given.
func (c *Cutter) Close() {
	for !c.done() {
		c.cut()
	}
}

func stepStart(step int64) float64 { return float64(step*stepLen) / RateHz }

func (c *Cutter) done() bool { return stepStart(c.steps) >= c.nowS-shortestStepS }

func (c *Cutter) cut() {
	w := &c.window
	*w = Window{Start: stepStart(c.steps), End: min(stepStart(c.steps+1), c.nowS), Beats: w.Beats[:0]}
	c.fill(w, c.steps*stepFrames)
	c.steps++
	c.emit(w)
}

// fill gives a window its signal, unless its step, which begins with frame from, has a gap.
func (c *Cutter) fill(w *Window, from int64) {
	samples := max(int64(math.Round(c.nowS*RateHz)), from*frameLen+1)
	frames := min((samples+frameLen-1)/frameLen, c.frames.End())
	to := min(from+stepFrames, frames)
	lo, hi := from, from
	for hi < min(to+marginFrames, frames) && !c.frames.At(hi).lost {
		hi++
	}
	if hi < to {
		return
	}
	for lo > max(from-marginFrames, 0) && !c.frames.At(lo-1).lost {
		lo--
	}
	w.First = lo * frameLen
	w.ECG = c.ecg.Slice(w.First, min(hi*frameLen, samples))
	w.From, w.To = int(from-lo)*frameLen, min(int(to-lo)*frameLen, len(w.ECG))

	last := c.beats.End()
	for i := max(c.beats.End()-keepBeats, 0); i < c.beats.End(); i++ {
		if at := int64(math.Round(c.beats.At(i).T*RateHz)) - w.First; at >= 0 && at < int64(len(w.ECG)) {
			w.Beats, last = append(w.Beats, int(at)), i+1
		}
	}
	beats := c.beats.Slice(last-int64(len(w.Beats)), last)
	around, rhythm := c.frames.Slice(lo, hi), describeBeats(beats)
	w.features.describePressure(around, int(from-lo), int(to-lo), rhythm)
	if !c.pressureOnly {
		w.features.describeECG(near(around, int(from-lo), int(to-lo)), rhythm)
	}
}
