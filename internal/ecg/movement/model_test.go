package movement_test

import (
	"bytes"
	"flag"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

const fixture = "testdata/forest-v2.json"

var writeFixture = flag.Bool("write-fixture", false, "write "+fixture)

// jogging is an ECG that is shaken from fromS to toS.
func jogging(seconds, fromS, toS float64) *ecgtest.Trace {
	return ecgtest.Clean(seconds, 250, ecgtest.Steady(seconds, 70)).Noise(0, seconds, 0.01).
		Map(fromS, toS, func(t, mv float64) float64 { return mv + 0.5*math.Sin(2*math.Pi*2.7*t) })
}

func trainer(t *testing.T, trace *ecgtest.Trace, spans ...movement.Span) *movement.Trainer {
	t.Helper()
	trainer, err := movement.NewTrainer("")
	testenv.Must(t, err)
	_, err = trainer.Add(t.Context(), &played{Trace: trace}, spans)
	testenv.Must(t, err)
	return trainer
}

var restThenJog = []movement.Span{{End: 30, Class: movement.Rest}, {Start: 30, End: 60, Class: "jog"}}

// classify returns the stretches of one class.
func classify(t *testing.T, m *movement.Model, trace *ecgtest.Trace) (spans []movement.Span) {
	t.Helper()
	c := m.NewClassifier(func(start, end float64, class string) {
		if len(spans) == 0 || spans[len(spans)-1].Class != class {
			spans = append(spans, movement.Span{Start: start, Class: class})
		}
		spans[len(spans)-1].End = end
	})
	testenv.Must(t, movement.Cut(t.Context(), &played{Trace: trace}, func(w *movement.Window) bool { c.Push(w); return true }))
	c.Close()
	return spans
}

func TestChangesKeepTheirTimes(t *testing.T) {
	fitted, err := trainer(t, jogging(60, 30, 60), restThenJog...).Fit("a drawn ECG")
	testenv.Must(t, err)
	if *writeFixture {
		var text bytes.Buffer
		testenv.Must(t, fitted.Write(&text))
		testenv.Must(t, os.WriteFile(fixture, text.Bytes(), 0o600))
	}
	stored, err := movement.Load(fixture)
	testenv.Must(t, err)
	released, err := movement.Load("testdata/forest-v1.json")
	testenv.Must(t, err)
	trace := jogging(70, 20, 40).Set(52.1, 54.3, sensors.Lost())
	want := []movement.Span{{End: 20, Class: "rest"}, {End: 40, Class: "jog"}, {End: 52, Class: "rest"}, {End: 54.4, Class: "unknown"}, {End: 70, Class: "rest"}}
	for _, m := range []*movement.Model{fitted, stored, released} {
		got := classify(t, m, trace)
		for i, w := range want {
			if len(got) != len(want) || got[i].Class != w.Class || math.Abs(got[i].End-w.End) > 1 {
				t.Fatalf("got %v, want the ends and classes of %v", got, want)
			}
		}
	}
}

// If the last third of a class looks like the other class, only fitting on it could class it rightly.
func TestValidationHoldsOutTheLastThird(t *testing.T) {
	table, err := trainer(t, jogging(60, 19, 60), restThenJog...).Validate()
	testenv.Must(t, err)
	if rest, jog := table.Seconds[0], table.Seconds[1]; rest[0] != 0 || math.Abs(rest[1]-10) > 1 || math.Abs(jog[1]-10) > 1 {
		t.Errorf("seconds of %v were classed as %v", table.Classes, table.Seconds)
	}
}

func TestWindowsHoldTheLeadAndStopAtAGap(t *testing.T) {
	for _, rateHz := range []float64{100, 360, 500, 2000} {
		level := func(t float64) float64 { return math.Sin(2*math.Pi*t) + 50*math.Floor(t/10) }
		trace := ecgtest.Flat(19.9, rateHz).Map(0, 20, func(t, _ float64) float64 { return level(t) }).Set(9.7, 10.4, sensors.Lost())
		empty := 0
		testenv.Must(t, movement.Cut(t.Context(), &played{Trace: trace}, func(w *movement.Window) bool {
			if len(w.ECG) == 0 {
				empty++
			}
			for i, mv := range w.ECG {
				if at := float64(w.First+int64(i)) / movement.RateHz; !(math.Abs(mv-level(at)) < 0.07) {
					t.Fatalf("%g Hz: %g mV at %g s, want %g", rateHz, mv, at, level(at))
				}
			}
			return true
		}))
		if empty != 1 {
			t.Errorf("%g Hz: %d windows are empty, want that from 9.6 to 10.4 s", rateHz, empty)
		}
	}
}

func TestClassifyingAllocatesNothing(t *testing.T) {
	trace := jogging(60, 20, 40).Press(func(float64) float64 { return 30 })
	onECG, err := movement.Load(fixture)
	testenv.Must(t, err)
	ignore := func(_, _ float64, _ string) {}
	seat, other := movement.Seat().NewClassifier(ignore), onECG.NewClassifier(ignore)
	cutter := movement.NewCutter(trace.RateHz, func(w *movement.Window) { seat.Push(w); other.Push(w) })
	frames, leads, chunk := frontend.NewCutter(trace.Info(), frontend.Contact{}), frontend.NewLeads(trace.Info()), trace.Whole()
	minute := func() {
		testenv.Must(t, frames.Load(chunk))
		for raw := frames.Next(); raw != nil; raw = frames.Next() {
			cutter.Raw(raw.ECG[0])
			if each := leads.Push(raw); each != nil {
				cutter.Frame(&each[0])
			}
		}
		chunk.Start = chunk.End()
	}
	if n := testing.AllocsPerRun(2, minute); n > 0 {
		t.Errorf("%g allocations a minute", n)
	}
}

func TestDamagedModelsAreRefused(t *testing.T) {
	good, err := os.ReadFile(fixture)
	testenv.Must(t, err)
	for _, c := range []struct{ old, with, want string }{
		{`{`, `[`, "train movement"},
		{`seatecg-movement`, `other`, `"format"`},
		{`"version":2`, `"version":3,"new":0`, "version 3"},
		{`"version":2`, `"version":1`, `"linear"`},
		{`"method":"forest"`, `"method":"oak"`, `no method "oak"`},
		{`"jog"`, `"rest"`, "twice"},
		{`"jog"`, `"a\u001b[2J"`, "control character"},
		{`"jog"`, `"jog","run"`, `"linear"`},
		{`"feature":[`, `"feature":[0,`, "tree 1"},
		{`"next":[`, `"next":[-`, "tree 1"},
		{`"trees"`, `"shrubs"`, "shrubs"},
	} {
		path := filepath.Join(t.TempDir(), "bad.json")
		testenv.Must(t, os.WriteFile(path, bytes.Replace(good, []byte(c.old), []byte(c.with), 1), 0o600))
		if _, err := movement.Load(path); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("with %s: %v, want %s", c.with, err, c.want)
		}
	}
}
