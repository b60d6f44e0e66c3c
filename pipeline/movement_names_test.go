package pipeline

import (
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/motion"
)

func TestPromisedClassesAreThoseOfTheModels(t *testing.T) {
	if MovementRest != motion.Rest || MovementUnknown != motion.Unknown {
		t.Errorf("the models say %q and %q", motion.Rest, motion.Unknown)
	}
}
