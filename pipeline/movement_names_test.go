package pipeline

import (
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/movement"
)

func TestPromisedClassesAreThoseOfTheModels(t *testing.T) {
	if MovementRest != movement.Rest || MovementUnknown != movement.Unknown {
		t.Errorf("the models say %q and %q", movement.Rest, movement.Unknown)
	}
}
