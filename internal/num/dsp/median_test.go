package dsp_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

func TestMedianIsTheMiddleOfTheSortedValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		distinct := rapid.SampledFrom([]int{0, 3, 1000}).Draw(t, "distinct")
		x := rapid.SliceOfN(rapid.IntRange(0, distinct), 1, 200).Draw(t, "x")
		sorted := slices.Sorted(slices.Values(x))
		if got, want := dsp.Median(x), sorted[len(x)/2]; got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
		if slices.Sort(x); !slices.Equal(x, sorted) {
			t.Fatalf("the values became %v", x)
		}
	})
}
