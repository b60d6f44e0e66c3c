package condition

import "math"

const (
	// ExcursionsPerFrame is the number of excursions in a Frame, one for each 40 ms.
	ExcursionsPerFrame = railParts
	// An extreme is taken for a limit once the signal has come to it limitVisits
	// times, within limitWidth of its range. The tips of steady beats pass for one too.
	limitVisits, limitWidth = 3, 0.02
	// nearLimitShare is how much of the way from the usual level to an extreme
	// counts as near it. From 0.6 to 0.8, the public recordings fare much the same.
	nearLimitShare = 0.65
)

// An Excursion tells how far 40 ms of the unfiltered signal went from its usual level.
type Excursion struct {
	// Size is in the unit of the input, and negative below that level.
	Size float32
	// NearLimit says that it went most of the way to the extreme of a signal that
	// keeps to a limit. Unlike Saturated, it needs no plateau: an amplifier bends
	// a wave before it clips it, and a brief artifact is gone before it lies flat.
	NearLimit bool
}

// A limitFinder follows one extreme of a signal, and how often it has been met.
type limitFinder struct {
	extreme float64
	visits  int
	there   bool // the latest part lay at the extreme
}

// add takes how far a part went towards this extreme, with upwards as positive.
func (l *limitFinder) add(v, span float64) {
	width := limitWidth * span
	switch {
	case l.visits == 0 || v > l.extreme+width:
		l.extreme, l.visits, l.there = v, 1, true
	case v < l.extreme-width:
		l.there = false
	case l.there:
		l.extreme = max(l.extreme, v)
	default:
		l.extreme, l.visits, l.there = max(l.extreme, v), min(l.visits+1, limitVisits), true
	}
}

// excursions measures the parts that the finder has just inspected.
func (r *railFinder) excursions(dst *[ExcursionsPerFrame]Excursion, parts *frameParts) {
	span := r.seen.high - r.seen.low
	for i, p := range parts {
		r.ceiling.add(p.high, span)
		r.floor.add(-p.low, span)
		size, room := p.high-r.level, r.ceiling.extreme-r.level
		if r.level-p.low > size {
			size, room = p.low-r.level, -r.floor.extreme-r.level
		}
		// An amplifier with a limit on one side has one on the other.
		limited := r.ceiling.visits == limitVisits || r.floor.visits == limitVisits
		dst[i] = Excursion{float32(size), limited && math.Abs(size) > nearLimitShare*math.Abs(room)}
	}
}
