package timespan

import (
	"slices"
	"testing"
)

func TestSpans(t *testing.T) {
	s := Spans{}.Add(1, 3).Add(2, 2.5).Add(3, 4).Add(6, 7)
	if want := (Spans{{Start: 1, End: 4}, {Start: 6, End: 7}}); !slices.Equal(s, want) {
		t.Fatalf("spans are %v, want %v", s, want)
	}
	for at, want := range map[float64]bool{0.9: false, 1: true, 2.7: true, 4: true, 5: false, 6.5: true, 7.1: false} {
		if s.Contains(at) != want {
			t.Errorf("Contains(%g) is %t", at, !want)
		}
	}
}
