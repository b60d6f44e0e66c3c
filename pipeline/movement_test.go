package pipeline_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
)

func TestMovementsTileTheSteps(t *testing.T) {
	t.Parallel()
	model, err := pipeline.LoadMovementModel("../internal/ecg/movement/testdata/forest-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		steps, at := []pipeline.Quality(nil), 0.0
		for _, e := range analyze(t, troubledTrace(t), pipeline.Options{Movement: model}).events {
			switch e := e.(type) {
			case pipeline.Quality:
				steps = append(steps, e)
			case pipeline.Movement:
				last := slices.IndexFunc(steps, func(q pipeline.Quality) bool { return q.End == e.End })
				if e.Start != at || last < 0 {
					t.Fatalf("%+v does not run from %g to the end of a step", e, at)
				}
				for _, q := range steps[:last+1] {
					if q.Usable != e.Usable || (q.Reason == pipeline.ReasonGap) != (e.Class == pipeline.MovementUnknown) {
						t.Fatalf("%+v holds %+v", e, q)
					}
				}
				steps, at = steps[last+1:], e.End
			}
		}
		if len(steps) > 0 {
			t.Fatalf("no class from %g s on", at)
		}
	})
}

// The model was fitted on other people, and at another rate.
func TestTheSeatsModelKnowsASimulatedPassenger(t *testing.T) {
	t.Parallel()
	names := map[passenger.Movement]string{
		passenger.Still: "rest", passenger.Small: "small movements", passenger.Shifting: "shifting", passenger.Leaning: "leaning forward",
	}
	var truth []passenger.MovementSpan
	who := passenger.New(passenger.Options{
		Seed: 5, Duration: 5 * time.Minute, Scenario: passenger.Restless,
		OnMovement: func(m passenger.MovementSpan) { truth = append(truth, m) },
	})
	rightS := 0.0
	err := pipeline.Run(t.Context(), who, pipeline.Options{SeatMovement: true}, func(e pipeline.Event) {
		m, _ := e.(pipeline.Movement)
		for _, span := range truth {
			if m.SimulatedModel && m.Class == names[span.Movement] {
				rightS += max(min(m.End, span.End)-max(m.Start, span.Start), 0)
			}
		}
	})
	if err != nil || rightS < 0.85*300 {
		t.Errorf("%.0f of 300 s are classed rightly; error %v", rightS, err)
	}
}
