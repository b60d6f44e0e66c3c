package main

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/pipeline"
)

func TestJSONLines(t *testing.T) {
	var out strings.Builder
	j := newJSONLines(&out)
	j.print(pipeline.Quality{End: 0.8, P: 0.25, Reason: pipeline.ReasonNoise})
	j.print(pipeline.Beat{T: 43200.0625, Kind: pipeline.BeatNormal})
	j.print(pipeline.Contact{T: 2, State: pipeline.ContactOn})
	j.print(pipeline.Breathing{Start: 3, End: 31.5, RatePerMin: 14.2})
	j.print(flightEvent{ID: 3, Path: `a"b`, State: flightRecording})
	if err := j.flush(); err != nil {
		t.Fatal(err)
	}
	want := `{"type":"quality","start":0,"end":0.8,"usable":false,"p":0.25,"reason":"noise"}
{"type":"beat","t":43200.0625,"kind":"normal"}
{"type":"contact","t":2,"state":"on"}
{"type":"breathing","start":3,"end":31.5,"rate_per_min":14.2}
{"type":"flight","id":3,"path":"a\"b","size_bytes":0,"state":"recording"}
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

// The events are drawn by reflection, so a field that is added to one and
// forgotten in appendEvent fails this test.
func TestFastEventsReadBack(t *testing.T) {
	t.Run("quality", readsBack[pipeline.Quality])
	t.Run("beat", readsBack[pipeline.Beat])
	t.Run("block", readsBack[pipeline.Block])
}

func readsBack[E pipeline.Event](t *testing.T) {
	name := rapid.StringMatching(`[a-z_]{0,9}`)
	events := rapid.MakeCustom[E](rapid.MakeConfig{Types: map[reflect.Type]*rapid.Generator[any]{
		reflect.TypeFor[pipeline.Reason]():   rapid.Map(name, func(s string) pipeline.Reason { return pipeline.Reason(s) }).AsAny(),
		reflect.TypeFor[pipeline.BeatKind](): rapid.Map(name, func(s string) pipeline.BeatKind { return pipeline.BeatKind(s) }).AsAny(),
	}})
	rapid.Check(t, func(t *rapid.T) {
		event := events.Draw(t, "event")
		line, err := appendEvent(nil, event)
		if err != nil {
			t.Fatal(err)
		}
		var back E
		if err := json.Unmarshal(line, &back); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		got, _ := json.Marshal(back)
		want, _ := json.Marshal(event)
		if string(got) != string(want) {
			t.Fatalf("%s reads back as %s, want %s", line, got, want)
		}
	})
}

func TestJSONLinesKeepsFirstError(t *testing.T) {
	var out strings.Builder
	j := newJSONLines(&out)
	j.print(pipeline.Beat{T: math.NaN()})
	j.print(pipeline.Beat{T: 1})
	if err := j.flush(); err == nil || out.Len() > 0 {
		t.Errorf("NaN gave the output %q and the error %v", &out, err)
	}

	r, w := io.Pipe()
	full := errors.New("disk full")
	r.CloseWithError(full)
	j = newJSONLines(w)
	j.print(pipeline.Beat{T: 1})
	if err := j.flush(); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
}

var frequentEvents = []pipeline.Event{
	pipeline.Quality{Start: 20000.8, End: 20001.6, Usable: true, P: 0.987},
	pipeline.Beat{T: 20001.2345, Kind: pipeline.BeatNormal},
}

func TestFrequentEventsAllocateNothing(t *testing.T) {
	j := newJSONLines(io.Discard)
	for _, e := range frequentEvents {
		if n := testing.AllocsPerRun(100, func() { j.print(e) }); n > 0 {
			t.Errorf("a %s event takes %g allocations", e.Type(), n)
		}
	}
}

func BenchmarkJSONLines(b *testing.B) {
	j := newJSONLines(io.Discard)
	for _, e := range frequentEvents {
		b.Run(e.Type(), func(b *testing.B) {
			for b.Loop() {
				j.print(e)
			}
		})
	}
}
