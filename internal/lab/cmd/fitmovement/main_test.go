package main

import (
	"math"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// The floor lies just under the figure that -v prints.
func TestAccuracyOfMovementOnASimulatedFlight(t *testing.T) {
	const heldOutSeed, floorPercent = firstSeed + people, 99
	model := movement.Seat()
	table := movement.NewConfusion(model.Classes)
	testenv.Must(t, validate(t.Context(), model, heldOutSeed, table))
	rightS, totalS := table.Right()
	t.Logf("%.2f %% of the time is classed rightly", 100*rightS/totalS)
	if math.Abs(totalS-flight.Seconds()) > 0.01 || 100*rightS/totalS < floorPercent {
		t.Errorf("%.0f of %.0f s are right, want %d %% of the whole flight", rightS, totalS, floorPercent)
	}
}
