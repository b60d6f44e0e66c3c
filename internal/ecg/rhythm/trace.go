package rhythm

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/lifesigns"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	keepFrames = int((MaxAsystoleS+overtimeS)/condition.FrameS) + 3*qrs.DelayFrames
	// A beat's own waves, and the filters' ringing, reach this far from its R wave.
	beforeBeatS, afterBeatS = 0.15, 0.45
	// A frame counts as lost or saturated from these shares on. No beat hides in less.
	lostShare, saturatedShare = 0.15, 0.45
	// quietShare of a beat's energy is the most that a silent stretch may hold.
	quietShare = 0.2
)

// A trace remembers the recent frames.
type trace struct {
	frames dsp.History[frame]
	// settledHum is the mean of the last 4 s or so.
	settledHum float64
}

type frame struct {
	size
	typical  condition.Sample // binary logarithm of each band's energy
	peak     condition.Sample
	baseline float64
	hum      float64
	// moved says that the forces did, even if too slowly to be an obstacle.
	moved    bool
	obstacle State
	// blind says that the signal cannot be the heart's, as it may be in a movement.
	blind bool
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

func (t *trace) push(f *frontend.Frame, signs *lifesigns.Signs) {
	peak, obstacle := f.Levels.Peak, stanceStates[signs.Stance]
	low, high := dsp.Range(f.ECG.ECG[:])
	t.settledHum += 0.05 * (f.ECG.Hum - t.settledHum)
	next := t.frames.Next()
	*next = frame{
		size:     size{sharp: peak[1] + peak[2], whole: peak[1] + peak[2] + peak[3], height: max(-low, high)},
		typical:  *f.Levels.Typical,
		peak:     *peak,
		baseline: f.ECG.Baseline,
		hum:      f.ECG.Hum,
		moved:    obstacle != Watching || signs.Shifted,
		obstacle: obstacle,
	}
	switch {
	case f.ECG.Lost > lostShare:
		next.obstacle = SensorFault
	case f.ECG.Saturated > saturatedShare:
		next.obstacle = max(obstacle, Saturated)
	case next.height == 0 && obstacle != NoContact: // no amplifier on a body gives one value for a whole second
		next.obstacle = SensorFault
	}
	next.blind = next.obstacle >= NoContact || f.ECG.Saturated > saturatedShare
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
func (t *trace) largest(fromS, toS float64) size { return widest(t.between(fromS, toS)) }

func widest(frames []frame) (s size) {
	for i := range frames {
		s.widen(&frames[i].size)
	}
	return s
}

const (
	// margin keeps a time on a frame's edge out of the frame beside it.
	margin = 1e-3
	// within narrows a stretch to the frames that lie wholly in it.
	within = condition.FrameS - margin
)

// blind reports whether the lead was in any frame that touches a stretch.
func (t *trace) blind(fromS, toS float64) bool {
	return slices.ContainsFunc(t.between(fromS, toS), func(f frame) bool { return f.blind })
}

// moved reports whether the body did in any frame that touches a stretch.
func (t *trace) moved(fromS, toS float64) bool {
	return slices.ContainsFunc(t.between(fromS, toS), func(f frame) bool { return f.moved })
}

// quiet reports whether a beat of that size would have stood out in a stretch.
func (t *trace) quiet(fromS, toS float64, beat *size) bool {
	s := t.largest(fromS+within, toS-within)
	return s.cannotHide(beat)
}

func (s *size) cannotHide(beat *size) bool {
	return s.sharp < quietShare*beat.sharp && s.whole < quietShare*beat.whole && s.height < 2*beat.height
}

// quietFor returns for how long before time t the line has been quiet and in
// plain sight, back to the beat at lastBeatT at most.
func (t *trace) quietFor(toS, lastBeatT float64, beat *size) float64 {
	frames := t.between(lastBeatT, toS)
	startS := math.Ceil(toS/condition.FrameS-1e-6) * condition.FrameS
	for i := len(frames) - 1; i >= 0; i-- {
		endS := startS
		startS -= condition.FrameS
		nearBeat := startS < lastBeatT+afterBeatS || endS > toS-beforeBeatS
		if frames[i].obstacle != Watching || !nearBeat && !frames[i].cannotHide(beat) {
			return toS - endS
		}
	}
	return toS - max(startS, lastBeatT)
}

// creeps reports whether the baseline moves far in a stretch. An amplifier that
// was overdriven passes nothing while it creeps back.
func (t *trace) creeps(fromS, toS, restingSwing float64) bool {
	frames := t.between(fromS+within, toS-within)
	return len(frames) > 0 && math.Abs(frames[len(frames)-1].baseline-frames[0].baseline) > restingSwing
}
