package rhythm

import (
	"math"

	"github.com/seatecg/seatecg/internal/dsp"
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

const (
	keepFrames = int(MaxAsystoleS/condition.FrameS) + 3*qrs.DelayFrames
	// A beat's own waves, and the filters' ringing, reach this far from its R wave.
	beforeBeatS, afterBeatS = 0.15, 0.45
	// A frame counts as lost or saturated from these shares on. No beat hides in less.
	lostShare, saturatedShare = 0.15, 0.45
	// quietShare of a beat's energy is the most that a silent stretch may hold.
	quietShare = 0.2
	// creepShare of a beat's height is the most that its baseline may move.
	creepShare = 0.7
	// upsetFactor times the height of a beat is more than any heart gives.
	upsetFactor = 4
)

// A trace remembers the recent frames.
type trace struct {
	frames dsp.History[frame]
	// lastUpsetS is the end of the last frame that was lost, stuck, saturated or huge.
	lastUpsetS float64
	// beatHeight is what huge is measured against, or 0.
	beatHeight float64
}

type frame struct {
	size
	typical  condition.Sample // binary logarithm of each band's energy
	peak     condition.Sample
	baseline float64
	obstacle State
}

// size is how large the signal gets in some stretch.
type size struct {
	sharp, whole float64 // energy in 8–31 Hz and in 4–31 Hz
	height       float64
}

func (s *size) widen(o *size) {
	*s = size{dsp.Max(s.sharp, o.sharp), dsp.Max(s.whole, o.whole), dsp.Max(s.height, o.height)}
}

func newTrace() trace { return trace{frames: dsp.NewHistory[frame](keepFrames)} }

func (t *trace) push(f *observe.Frame, obstacle State) {
	peak := f.Levels.Peak
	next := t.frames.Next()
	*next = frame{size: size{sharp: peak[1] + peak[2], whole: peak[1] + peak[2] + peak[3]}, typical: *f.Levels.Typical, peak: *peak, baseline: f.ECG.Baseline}
	low, high := dsp.Range(f.ECG.ECG[:])
	next.height = max(-low, high)
	switch {
	case f.ECG.Lost > lostShare:
		obstacle = SensorFault
	case f.ECG.Saturated > saturatedShare:
		obstacle = max(obstacle, Saturated)
	case next.height == 0 && obstacle != NoContact: // no amplifier on a body gives one value for a whole second
		obstacle = SensorFault
	}
	next.obstacle = obstacle
	endS := float64(f.Index+1) * condition.FrameS
	if endS <= f.NowS && (obstacle >= Saturated || t.beatHeight > 0 && next.height > upsetFactor*t.beatHeight) {
		t.lastUpsetS = endS
	}
}

func (t *trace) latest() *frame { return t.frames.At(t.frames.End() - 1) }

// last returns the latest n frames.
func (t *trace) last(n int) []frame { return t.frames.Slice(t.frames.End()-int64(n), t.frames.End()) }

// between returns the remembered frames that touch a stretch of time.
func (t *trace) between(fromS, toS float64) []frame {
	end := min(int64(math.Ceil(toS/condition.FrameS-1e-6)), t.frames.End())
	first := max(int64(fromS/condition.FrameS), t.frames.End()-int64(keepFrames), 0)
	if first >= end {
		return nil
	}
	return t.frames.Slice(first, end)
}

// worst returns the gravest obstacle in a stretch, or Watching.
func (t *trace) worst(fromS, toS float64) (worst State) {
	frames := t.between(fromS, toS)
	for i := range frames {
		worst = max(worst, frames[i].obstacle)
	}
	return worst
}

// largest returns the size of the frames that touch a stretch.
func (t *trace) largest(fromS, toS float64) (s size) {
	frames := t.between(fromS, toS)
	for i := range frames {
		s.widen(&frames[i].size)
	}
	return s
}

// within narrows a stretch to the frames that lie wholly in it.
const within = condition.FrameS - 1e-3

// quiet reports whether a beat of that size would have stood out in a stretch.
func (t *trace) quiet(fromS, toS float64, beat *size) bool {
	s := t.largest(fromS+within, toS-within)
	return s.sharp < quietShare*beat.sharp && s.whole < quietShare*beat.whole && s.height < 2*beat.height
}

// creeps reports whether the baseline moves far in a stretch. An amplifier that
// was overdriven passes nothing while it creeps back.
func (t *trace) creeps(fromS, toS float64, beat *size) bool {
	frames := t.between(fromS+within, toS-within)
	return len(frames) > 0 && math.Abs(frames[len(frames)-1].baseline-frames[0].baseline) > creepShare*beat.height
}
