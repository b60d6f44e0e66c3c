package condition

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	railParts = 5 // a frame is cut into parts of 40 ms
	// These three are shares of the signal's range.
	railWidth    = 0.025 // how near its extreme a plateau lies
	railFlatness = 0.007 // how much a part of it may vary
	railDistance = 0.3   // how far it lies from the signal's usual level
	// railApproach is how far off a whole part lay within 0.2 s before it. No
	// wave of the heart is both that large and that long.
	railApproach = 0.22
	// ringContrast is how much further ringing swings than it moves a part's
	// mean. At 60 Hz, the worse case, that is about 8 times.
	ringContrast = 5
)

// A part is 40 ms of signal. That is whole cycles of 50 Hz and nearly so of
// 60 Hz, so its mean is free of mains, and of the ringing of a mains filter.
type part struct{ low, high, mean float64 }

type frameParts [railParts]part

// measure also returns the extremes of the whole, as dsp.Range does.
func (p *frameParts) measure(frame []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range p {
		x := frame[i*len(frame)/railParts : (i+1)*len(frame)/railParts]
		l, h := dsp.Range(x)
		p[i] = part{l, h, floats.Sum(x) / float64(len(x))}
		low, high = min(low, l), max(high, h)
	}
	return low, high
}

// A railFinder notices clipping at rails that nobody stated, such as those of
// an amplifier before the converter: the signal runs into its extreme, and
// stops dead there. A flat baseline or a slow wave does not count.
//
// A filter after the amplifier rings at each edge and overshoots the rail, so
// the extremes are those of the parts' means.
type railFinder struct {
	seen   extent // the range of all samples so far
	means  extent // the range of the parts' means
	rails  extent // where the last plateau on each side lay
	level  float64
	lively float64 // how far the signal moves in a part that holds a beat
	frames float64
	before frameParts // the last parts, by their place in a frame
	pinned bool
	stayed bool // the signal has kept to its extreme since the last plateau

	ceiling, floor limitFinder
}

type extent struct{ low, high float64 }

func (e *extent) include(low, high float64) {
	e.low, e.high = dsp.Min(e.low, low), dsp.Max(e.high, high)
}

func newRailFinder() railFinder {
	empty := extent{math.Inf(1), math.Inf(-1)}
	return railFinder{seen: empty, means: empty, rails: empty}
}

// inspect returns the share of a frame that lies on a rail, and how far the
// signal moves in its calmest part.
func (r *railFinder) inspect(parts *frameParts) (share, swing float64) {
	pinned, middle, swing := 0, 0.0, math.Inf(1)
	for i, p := range parts {
		pinned += r.pinnedParts(p, i)
		r.before[i] = p
		swing = min(swing, p.high-p.low)
		middle += p.low + p.high
	}
	share, middle = float64(pinned)/railParts, middle/(2*railParts)
	r.frames++
	r.level += dsp.Max(0.04, 1/r.frames) * (middle - r.level)
	return dsp.Min(share, 1), swing
}

// pinnedParts takes the next part and its place in the frame, and returns how
// many parts that shows to be pinned.
func (r *railFinder) pinnedParts(p part, place int) int {
	r.seen.include(p.low, p.high)
	r.means.include(p.mean, p.mean)
	span, swing := r.seen.high-r.seen.low, p.high-p.low
	atExtreme := dsp.Min(r.means.high-p.mean, p.mean-r.means.low) < railWidth*span
	r.stayed = r.stayed && atExtreme
	// After a large step of the baseline a whole ECG is flat by the range, so a
	// beat must also end a plateau.
	flat := swing < dsp.Min(railFlatness*span, r.lively/4)
	if !atExtreme || !flat && !r.rings(p, place, span) {
		r.lively = dsp.Clamp(swing, 0.995*r.lively, cmp.Or(1.3*r.lively, math.Inf(1)))
		r.pinned = false
		return 0
	}
	if r.pinned {
		return 1
	}
	ranInto := false
	for _, b := range r.before {
		ranInto = ranInto || dsp.Max(b.low-p.high, p.low-b.high) > railApproach*span
	}
	rail := &r.rails.low
	if p.mean > r.level {
		rail = &r.rails.high
	}
	// A rail that is known need not be run into again: charge may creep up to it.
	// A level that the signal has not left since may be a new baseline.
	known := !r.stayed && math.Abs(p.mean-*rail) < railFlatness*span
	r.pinned = (ranInto || known) && r.frames > 0 && math.Abs(p.mean-r.level) > railDistance*span
	if !r.pinned {
		return 0
	}
	*rail, r.stayed = p.mean, true
	return 2 // a plateau's two ends lie in parts that are not flat throughout
}

// rings reports whether a part ends three that swing about one level, by less
// and less. The crest of a wave moves its mean about as far as it swings.
func (r *railFinder) rings(p part, place int, span float64) bool {
	last, first := r.before[(place+railParts-1)%railParts], r.before[(place+railParts-2)%railParts]
	moved := max(p.mean, last.mean, first.mean) - min(p.mean, last.mean, first.mean)
	swung := first.high - first.low
	return moved < dsp.Min(railFlatness*span, swung/ringContrast) && p.high-p.low < swung
}
