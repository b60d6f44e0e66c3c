package main

import (
	"testing"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
)

func TestAChangeMeetsAMovementWithinTwoSeconds(t *testing.T) {
	movement := passenger.MovementSpan{Start: 10, End: 20}
	for startS, want := range map[float64]bool{6.9: false, 7.1: true, 15: true, 21.9: true, 22.1: false} {
		if got := meets(pipeline.Posture{Start: startS, End: startS + 1}, movement); got != want {
			t.Errorf("a change of 1 s from %g s: %t, want %t", startS, got, want)
		}
	}
}
