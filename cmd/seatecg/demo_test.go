package main

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// mustRun runs a command line in this process.
func mustRun(t testing.TB, stdout io.Writer, args ...string) {
	t.Helper()
	if status := execute(t.Context(), args, stdout, t.Output()); status != exitDone {
		t.Fatalf("seatecg %q: exit status %d", args, status)
	}
}

// printed returns the events of one type among JSON Lines.
func printed[E pipeline.Event](t *testing.T, lines []byte) []E {
	t.Helper()
	var events []E
	for line := range bytes.Lines(lines) {
		var e E
		if bytes.HasPrefix(line, []byte(`{"type":"`+e.Type()+`"`)) {
			if err := json.Unmarshal(line, &e); err != nil {
				t.Fatalf("%s: %v", line, err)
			}
			events = append(events, e)
		}
	}
	return events
}

func onlyFlight(t *testing.T, dir string) flightEvent {
	t.Helper()
	var out bytes.Buffer
	mustRun(t, &out, "flights", "--data-dir", dir, "--json")
	flights := printed[flightEvent](t, out.Bytes())
	if len(flights) != 1 || flights[0].State != flightComplete {
		t.Fatalf("want one complete flight, got %s", &out)
	}
	return flights[0]
}

func TestDemoOfARealECG(t *testing.T) {
	const annotatedBeats, windowS = 1865, 0.15
	truth, err := wfdb.ReadAnnotations(testenv.Recording(t, "mitdb/101.atr"), 360)
	if err != nil {
		t.Fatal(err)
	}
	truth = slices.DeleteFunc(truth, func(a wfdb.Annotation) bool { return !a.IsBeat() })
	if len(truth) != annotatedBeats {
		t.Fatalf("the record has %d beats, want %d", len(truth), annotatedBeats)
	}

	dir := t.TempDir()
	var out bytes.Buffer
	mustRun(t, &out, "demo", "--record", testenv.Recording(t, "mitdb/101.hea"), "--data-dir", dir, "--json")
	beats, blocks := printed[pipeline.Beat](t, out.Bytes()), printed[pipeline.Block](t, out.Bytes())
	found := 0
	for _, a := range truth {
		if slices.ContainsFunc(beats, func(b pipeline.Beat) bool { return math.Abs(b.T-a.T) <= windowS }) {
			found++
		}
	}
	t.Logf("found %d of %d beats, and %d others; %d blocks", found, annotatedBeats, len(beats)-found, len(blocks))
	if 100*found < 97*annotatedBeats || 100*found < 99*len(beats) {
		t.Error("want 97 % of the beats found, and 99 % of the found ones true")
	}

	flight := onlyFlight(t, dir)
	if flight.Blocks == 0 || flight.Blocks != len(blocks) || flight.Beats != len(beats) || math.Abs(flight.DurationS-650000.0/360) > 0.1 {
		t.Errorf("stored %+v; want the whole record, with its %d beats and %d blocks", flight.Summary, len(beats), len(blocks))
	}
}

// heapGauge looks at the heap, garbage included, whenever it is written to.
type heapGauge struct {
	looks     int
	peakBytes uint64
}

func (g *heapGauge) Write(p []byte) (int, error) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	g.looks, g.peakBytes = g.looks+1, max(g.peakBytes, stats.HeapInuse)
	return len(p), nil
}

func TestLongDemoStaysSmall(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates 12 hours")
	}
	runtime.GC()
	dir := t.TempDir()
	var gauge heapGauge
	mustRun(t, &gauge, "demo", "--duration", "12h", "--data-dir", dir, "--json")
	t.Logf("at most %.1f MiB of heap in %d looks", float64(gauge.peakBytes)/(1<<20), gauge.looks)
	if gauge.looks < 50 || gauge.peakBytes >= 64<<20 {
		t.Error("want less than 64 MiB in 50 looks or more")
	}
	if got := onlyFlight(t, dir).DurationS; math.Abs(got-12*3600) > 1 {
		t.Errorf("stored %g s, want 12 h", got)
	}
}
