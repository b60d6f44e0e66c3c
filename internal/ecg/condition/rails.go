package condition

import (
	"cmp"
	"math"

	"github.com/seatecg/seatecg/internal/dsp"
)

const (
	railParts = 5 // of a frame: 40 ms each
	// As shares of the signal's range:
	railWidth    = 0.025 // how near its extreme a plateau lies
	railFlatness = 0.007 // how much a part of it may vary
	railDistance = 0.3   // how far it lies from the signal's usual level
	// railApproach is how far off a whole part lay within 0.2 s before it. No
	// wave of the heart is both that large and that long.
	railApproach = 0.22
)

// frameParts are the extremes of each part of a frame.
type frameParts [railParts]struct{ low, high float64 }

// measure also returns the extremes of the whole, as dsp.Range does.
func (p *frameParts) measure(frame []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for i := range p {
		l, h := dsp.Range(frame[i*len(frame)/railParts : (i+1)*len(frame)/railParts])
		p[i].low, p[i].high = l, h
		low, high = min(low, l), max(high, h)
	}
	return low, high
}

// A railFinder notices clipping at rails that nobody stated, such as those of
// an amplifier before the converter: the signal runs into its extreme, and
// stops dead there. A flat baseline or a slow wave does not count.
type railFinder struct {
	low, high float64
	level     float64
	lively    float64 // how far the signal moves in a part that holds a beat
	frames    float64
	before    frameParts // the last parts, by their place in a frame
	pinned    bool
}

func newRailFinder() railFinder { return railFinder{low: math.Inf(1), high: math.Inf(-1)} }

// inspect returns the share of a frame that lies on a rail, and how far the
// signal moves in its calmest part.
func (r *railFinder) inspect(parts *frameParts) (share, swing float64) {
	pinned, middle, swing := 0, 0.0, math.Inf(1)
	for i, p := range parts {
		pinned += r.pinnedParts(p.low, p.high)
		r.before[i] = p
		swing = min(swing, p.high-p.low)
		middle += p.low + p.high
	}
	share, middle = float64(pinned)/railParts, middle/(2*railParts)
	r.frames++
	r.level += dsp.Max(0.04, 1/r.frames) * (middle - r.level)
	return dsp.Min(share, 1), swing
}

// pinnedParts takes the next part, and returns how many parts that shows to be pinned.
func (r *railFinder) pinnedParts(low, high float64) int {
	r.low, r.high = dsp.Min(r.low, low), dsp.Max(r.high, high)
	span := r.high - r.low
	// After a large step of the baseline a whole ECG is flat by the range, so a
	// beat must also end a plateau.
	if high-low >= dsp.Min(railFlatness*span, r.lively/4) || dsp.Min(r.high-low, high-r.low) >= railWidth*span {
		r.lively = dsp.Clamp(high-low, 0.995*r.lively, cmp.Or(1.3*r.lively, math.Inf(1)))
		r.pinned = false
		return 0
	}
	if r.pinned {
		return 1
	}
	for _, p := range r.before {
		r.pinned = r.pinned || dsp.Max(p.low-high, low-p.high) > railApproach*span
	}
	if r.pinned = r.pinned && r.frames > 0 && math.Abs(low-r.level) > railDistance*span; r.pinned {
		return 2 // its two ends lie in parts that are not flat throughout
	}
	return 0
}
