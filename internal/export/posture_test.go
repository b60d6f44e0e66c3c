package export

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestPostureChangesAreAnnotated(t *testing.T) {
	s := eventful()
	s.events = append(s.events, pipeline.Posture{Start: 1, End: 2, STPostural: true}, pipeline.Posture{Start: 12, End: 14})
	flight := s.store(t)
	for _, name := range []string{"edf", "wfdb"} {
		for fromS, want := range map[float64][2]int{0: {2, 1}, 10: {1, 0}} {
			file, _ := written(t, formats[name], flight, Options{FromS: fromS})
			if got := [2]int{strings.Count(file, "posture change"), strings.Count(file, "postural ST shift")}; got != want {
				t.Errorf("%s from %g s has %v changes and shifts, want %v", name, fromS, got, want)
			}
		}
	}
}
