package qrs

import (
	"math"
	"slices"
)

// MatchS is the window of ANSI/AAMI EC57, within which a detection is a true positive.
const MatchS = 0.15

// Pair gives each true beat the nearest detection that is still free. It returns
// the time at which each was found, or NaN, and the detections that are left.
// The times must be in order.
func Pair(trueBeats, detected []float64) (found, falsePositives []float64) {
	found = make([]float64, len(trueBeats))
	taken := make([]bool, len(detected))
	for i, t := range trueBeats {
		best := -1
		j, _ := slices.BinarySearch(detected, t-MatchS)
		for ; j < len(detected) && detected[j] <= t+MatchS; j++ {
			if !taken[j] && (best < 0 || math.Abs(detected[j]-t) < math.Abs(detected[best]-t)) {
				best = j
			}
		}
		found[i] = math.NaN()
		if best >= 0 {
			found[i], taken[best] = detected[best], true
		}
	}
	for j, t := range detected {
		if !taken[j] {
			falsePositives = append(falsePositives, t)
		}
	}
	return found, falsePositives
}
