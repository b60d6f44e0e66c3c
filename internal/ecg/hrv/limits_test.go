package hrv

import "testing"

func TestTenPairsAreEnough(t *testing.T) {
	for pairs, want := range map[int]bool{9: false, 10: true} {
		if _, ok := Measure(swing(60, 0.1)[:pairs+1]); ok != want {
			t.Errorf("%d pairs: measured is %t, want %t", pairs, ok, want)
		}
	}
}
