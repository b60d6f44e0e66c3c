package dsp

import (
	"cmp"
	"slices"
)

// Median sorts x and returns its middle value: the upper of two, or zero of none.
func Median[T cmp.Ordered](x []T) (middle T) {
	if len(x) == 0 {
		return middle
	}
	slices.Sort(x)
	return x[len(x)/2]
}
