package text

import (
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"
)

var beatName = regexp.MustCompile(`(?i)^(r-?ri?|nn|ibi|hr|heart.?rate|bpm|pulse)([^a-z]|$)|interval`)

// looksLikeIntervals reports whether values could well be the times between
// beats, in seconds or milliseconds. An ECG in counts can have their range, but
// its slope carries over from one sample to the next, or repeats with the mains.
func looksLikeIntervals(values []float64) bool {
	const fewest, longestHum = 30, 25
	if len(values) < fewest {
		return false
	}
	low, high := slices.Min(values), slices.Max(values)
	if low == high || !(low >= 250 && high <= 3000 || low >= 0.25 && high <= 3) {
		return false
	}
	slopes := differences(values)
	likeness := func(lag int) float64 { return stat.Correlation(slopes[lag:], slopes[:len(slopes)-lag], nil) }
	for lag := 2; lag <= min(longestHum, len(slopes)/4); lag++ {
		if likeness(lag) > 0.8 {
			return false
		}
	}
	return likeness(1) < 0.25
}
