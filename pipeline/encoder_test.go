package pipeline_test

import (
	"bytes"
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

// A foreignEvent is an event of another program's own.
type foreignEvent struct {
	Text string `json:"text,omitempty"`
}

func (foreignEvent) Type() string { return `my "note"` }

func TestEncoderRefusesWhatIsNoObject(t *testing.T) {
	var out strings.Builder
	j := pipeline.NewEncoder(&out)
	j.Encode(bareNumber(3))
	if err := j.Flush(); err == nil || out.Len() > 0 {
		t.Errorf("a number gave the output %q and the error %v", &out, err)
	}
}

type bareNumber int

func (bareNumber) Type() string { return "count" }

func TestEncoder(t *testing.T) {
	var out strings.Builder
	j := pipeline.NewEncoder(&out)
	j.Encode(pipeline.Quality{End: 0.8, P: 0.25, Reason: pipeline.ReasonNoise})
	j.Encode(pipeline.Beat{T: 43200.0625, Kind: pipeline.BeatNormal})
	j.Encode(pipeline.Contact{T: 2, State: pipeline.ContactOn})
	j.Encode(pipeline.Breathing{Start: 3, End: 31.5, RatePerMin: 14.2})
	j.Encode(foreignEvent{Text: `a"b`})
	j.Encode(foreignEvent{})
	if err := j.Flush(); err != nil {
		t.Fatal(err)
	}
	want := `{"type":"quality","start":0,"end":0.8,"usable":false,"p":0.25,"reason":"noise"}
{"type":"beat","t":43200.0625,"kind":"normal"}
{"type":"contact","t":2,"state":"on"}
{"type":"breathing","start":3,"end":31.5,"rate_per_min":14.2}
{"type":"my \"note\"","text":"a\"b"}
{"type":"my \"note\""}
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
	name := rapid.StringMatching(`[a-z_"\\\n]{0,9}`)
	events := rapid.MakeCustom[E](rapid.MakeConfig{Types: map[reflect.Type]*rapid.Generator[any]{
		reflect.TypeFor[pipeline.Reason]():   rapid.Map(name, func(s string) pipeline.Reason { return pipeline.Reason(s) }).AsAny(),
		reflect.TypeFor[pipeline.BeatKind](): rapid.Map(name, func(s string) pipeline.BeatKind { return pipeline.BeatKind(s) }).AsAny(),
	}})
	rapid.Check(t, func(t *rapid.T) {
		event := events.Draw(t, "event")
		var out bytes.Buffer
		j := pipeline.NewEncoder(&out)
		j.Encode(event)
		if err := j.Flush(); err != nil {
			t.Fatal(err)
		}
		line := out.Bytes()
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

func TestEncoderKeepsFirstError(t *testing.T) {
	var out strings.Builder
	j := pipeline.NewEncoder(&out)
	j.Encode(pipeline.Beat{T: math.NaN()})
	j.Encode(pipeline.Beat{T: 1})
	if err := j.Flush(); err == nil || out.Len() > 0 {
		t.Errorf("NaN gave the output %q and the error %v", &out, err)
	}

	r, w := io.Pipe()
	full := errors.New("disk full")
	r.CloseWithError(full)
	j = pipeline.NewEncoder(w)
	j.Encode(pipeline.Beat{T: 1})
	if err := j.Flush(); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
}

var frequentEvents = []pipeline.Event{
	pipeline.Quality{Start: 20000.8, End: 20001.6, Usable: true, P: 0.987},
	pipeline.Beat{T: 20001.2345, Kind: pipeline.BeatNormal},
}

func TestFrequentEventsAllocateNothing(t *testing.T) {
	j := pipeline.NewEncoder(io.Discard)
	for _, e := range frequentEvents {
		if n := testing.AllocsPerRun(100, func() { j.Encode(e) }); n > 0 {
			t.Errorf("a %s event takes %g allocations", e.Type(), n)
		}
	}
}

func BenchmarkEncoder(b *testing.B) {
	j := pipeline.NewEncoder(io.Discard)
	for _, e := range frequentEvents {
		b.Run(e.Type(), func(b *testing.B) {
			for b.Loop() {
				j.Encode(e)
			}
		})
	}
}
