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
	"github.com/seatecg/seatecg/internal/lab/testenv"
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
	if testing.Short() {
		t.Skip("plays half an hour")
	}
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

// heapGauge looks at the heap whenever it is written to.
type heapGauge struct {
	// peakMiB includes garbage, and liveMiB is what each look left of it.
	peakMiB float64
	liveMiB []float64
}

func (g *heapGauge) Write(p []byte) (int, error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	runtime.GC()
	runtime.ReadMemStats(&after)
	g.peakMiB = max(g.peakMiB, float64(before.HeapInuse)/(1<<20))
	g.liveMiB = append(g.liveMiB, float64(after.HeapAlloc)/(1<<20))
	return len(p), nil
}

// A leak shows as a slope long before it would fill the memory of a 12 h flight.
func TestLongDemoStaysSmall(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates 2 hours")
	}
	runtime.GC()
	dir := t.TempDir()
	var gauge heapGauge
	mustRun(t, &gauge, "demo", "--duration", "2h", "--data-dir", dir, "--json")
	n := len(gauge.liveMiB)
	if n < 20 {
		t.Fatalf("only %d looks at the heap", n)
	}
	// The second and fourth quarters lie an hour apart. The last look comes after the flight.
	growthMiB := slices.Min(gauge.liveMiB[3*n/4:n-1]) - slices.Min(gauge.liveMiB[n/4:n/2])
	t.Logf("at most %.1f MiB of heap in %d looks, growing by %.2f MiB an hour", gauge.peakMiB, n, growthMiB)
	if gauge.peakMiB >= 32 || growthMiB >= 1 {
		t.Error("want less than 32 MiB, and less than 1 MiB an hour")
	}
	if got := onlyFlight(t, dir).DurationS; math.Abs(got-2*3600) > 0.15 {
		t.Errorf("stored %g s, want 2 h", got)
	}
}
