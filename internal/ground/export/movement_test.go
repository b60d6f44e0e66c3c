package export

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestMovementsAreAnnotatedOnce(t *testing.T) {
	s := eventful()
	s.events = append(s.events,
		pipeline.Movement{End: 1, Class: pipeline.MovementRest},
		pipeline.Movement{Start: 1, End: 2, Class: "zügig", Usable: true},
		pipeline.Movement{Start: 2, End: 4, Class: "zügig"})
	flight := s.store(t)
	for name, want := range map[string]string{"edf": "movement: zügig", "wfdb": "movement begins: zügig"} {
		if file, _ := written(t, formats[name], flight, Options{}); strings.Count(file, want) != 1 || strings.Contains(file, ": rest") {
			t.Errorf("%s does not hold %q once, or marks rest", name, want)
		}
	}
}
