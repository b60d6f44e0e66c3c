package eval

import (
	"math"
	"testing"
)

func TestSpreadOf(t *testing.T) {
	people := map[string]float64{"a": 3, "b": 9, "c": 1, "d": math.NaN(), "e": 9, "f": 2, "g": math.Inf(1)}
	own := func(v float64) float64 { return v }
	for better, want := range map[Better]Spread{Higher: {5, 2, 3, 9, 1, "c"}, Lower: {5, 2, 3, 9, 9, "b"}} {
		if got := SpreadOf(people, own, better); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	if got := SpreadOf(map[string]float64{"d": math.NaN()}, own, Higher); got.People != 0 || !math.IsNaN(got.Median) {
		t.Errorf("with nobody who has the figure, got %+v", got)
	}
}
