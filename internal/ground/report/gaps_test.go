package report

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/seatecg/seatecg/pipeline"
)

func TestLostTimeIsNeitherUsableNorWatched(t *testing.T) {
	good := func(s float64) pipeline.Event { return pipeline.Quality{Start: s, End: s + 0.8, Usable: true} }
	gap := func(s float64) pipeline.Event {
		return pipeline.Quality{Start: s, End: s + 0.8, Reason: pipeline.ReasonGap}
	}
	watching := func(s float64) pipeline.Event { return pipeline.Watch{T: s, State: pipeline.WatchWatching} }
	blind := func(s float64) pipeline.Event { return pipeline.Watch{T: s, State: pipeline.WatchSensorFault} }
	stored := func(yield func(pipeline.Event, error) bool) {
		for _, e := range []pipeline.Event{watching(0), good(0), good(0.8), good(2.4)} {
			yield(e, nil)
		}
	}
	// The samples are lost from 1 s, the verdict on 1.6 s too, and so is the end.
	var got []pipeline.Event
	for e, err := range WithGaps(stored, []pipeline.Gap{{Start: 1, End: 2.4}, {Start: 3.2, End: 4}}) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, e)
	}
	want := []pipeline.Event{watching(0), good(0), blind(0.8), gap(0.8), gap(1.6), watching(2.4), good(2.4), blind(3.2), gap(3.2)}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Error(diff)
	}
}
