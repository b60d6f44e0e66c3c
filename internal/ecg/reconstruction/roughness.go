package reconstruction

import (
	"math"
	"slices"
)

const (
	// A lead's unrest is its roughness over its usual one, and in most clean beats
	// is below usualUnrest. It is calm below calmUnrest, as nearly all ectopic
	// beats of ludb are, and restless above restlessUnrest, as nearly all are in
	// recorded electrode motion.
	usualUnrest, calmUnrest, restlessUnrest = 1.3, 2.5, 3.5
	// A beat's end is endViews view samples, 0.14 s. So few tell less, and must be
	// below calmEndUnrest.
	endViews, calmEndUnrest = 18, 2
)

// unrest returns a roughness as a multiple of the usual one.
func (h *habit) unrest(roughness float64) float64 {
	if h.beats == 0 {
		return 1
	}
	// A share of the size is added, since a clean lead may hardly bend at all.
	return roughness / (h.roughness + 0.01*h.size + tiny)
}

// roughness returns the lower quartile of how sharply x bends within 32 ms, with
// hum smoothed away. A beat of any shape is smooth for much of its length, and
// noise is not, so this tells them apart without knowing the shape.
func roughness(x []float64) float64 {
	var scratch view
	bends := scratch[:0]
	for ; len(x) >= 7; x = x[1:] {
		bends = append(bends, math.Abs(x[0]+2*x[1]-x[2]-4*x[3]-x[4]+2*x[5]+x[6])/4)
	}
	if len(bends) == 0 {
		return 0
	}
	slices.Sort(bends)
	return bends[len(bends)/4]
}

// calm reports whether the lead is about as smooth as usual in b.
func (b *beat) calm(lead int) bool {
	return !b.blank && !b.broken.has(lead) && b.measures[lead].unrest < calmUnrest
}
