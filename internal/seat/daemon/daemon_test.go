package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"go.uber.org/goleak"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const rateHz = 125

// pulse is the test signal at sample n: a spike and a T wave every 0.8 s.
func pulse(n int64) float64 {
	phase := float64(n % 100)
	qrs, t := (phase-30)/1.5, (phase-60)/6
	return math.Round(200*math.Exp(-qrs*qrs)+40*math.Exp(-t*t)+float64(n*n%3)) / 200
}

// source gives samples of pulse in chunks, and then err or io.EOF.
type source struct {
	samples, chunk int64
	// paced makes it take the time that its samples last, on synctest's clock.
	paced  bool
	onRead func(next int64)
	err    error
	next   int64
}

func (s *source) Info() sensors.Info {
	return sensors.Info{RateHz: rateHz, ECG: []sensors.Signal{{Name: "ECG", Unit: "mV", Resolution: 0.005}}}
}

func (s *source) Read(ctx context.Context, c *sensors.Chunk) error {
	if s.onRead != nil {
		s.onRead(s.next)
	}
	n := min(s.chunk, s.samples-s.next)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case n == 0 && s.err != nil:
		return s.err
	case n == 0:
		return io.EOF
	case s.paced:
		time.Sleep(time.Duration(n) * time.Second / rateHz)
	}
	c.Start = s.next
	c.Resize(s.Info(), int(n))
	for i := range c.ECG[0] {
		c.ECG[0][i] = pulse(s.next + int64(i))
	}
	s.next += n
	return nil
}

// disk stands in for a flight's file, and checks the samples that it is given.
type disk struct {
	t        *testing.T
	onCommit func() error
	kept     int64 // samples that are not lost
	end      int64
	ends     []int64 // at each commit
	events   []pipeline.Event
	closed   bool
}

func (d *disk) AddSamples(c *sensors.Chunk) error {
	if c.Start < d.end {
		d.t.Errorf("chunk at %d after sample %d", c.Start, d.end)
	}
	for i, v := range c.ECG[0] {
		if n := c.Start + int64(i); v == pulse(n) {
			d.kept++
		} else if !math.IsNaN(v) {
			d.t.Errorf("sample %d is %v, want %v", n, v, pulse(n))
		}
	}
	d.end = c.End()
	return nil
}

func (d *disk) AddEvent(e pipeline.Event) error { d.events = append(d.events, e); return nil }
func (d *disk) Close() error                    { d.closed = true; return nil }

func (d *disk) Commit() error {
	d.ends = append(d.ends, d.end)
	if d.onCommit != nil {
		return d.onCommit()
	}
	return nil
}

func (d *disk) record(src *source, opts Options) (Result, error) {
	r, err := newRecording(src, opts)
	testenv.Must(d.t, err)
	return r.run(d.t.Context(), d)
}

func same[T any](t *testing.T, name string, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateApprox(0, 1e-3)); diff != "" {
		t.Errorf("%s (-want +got):\n%s", name, diff)
	}
}

func TestEveryEndingStoresTheWholeFlight(t *testing.T) {
	const samples = 61 * rateHz
	unplugged := errors.New("unplugged")
	for _, ending := range []string{"end of source", "cancelled", "source fails"} {
		t.Run(ending, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			src := &source{samples: samples, chunk: 25}
			switch ending {
			case "cancelled":
				src.samples, src.onRead = math.MaxInt64, func(next int64) {
					if next == samples {
						cancel()
					}
				}
			case "source fails":
				src.err = unplugged
			}
			var told, stored []pipeline.Event
			opts := Options{DataDir: t.TempDir(), Settings: "a = 1", Unpaced: true, OnEvent: func(e pipeline.Event) { told = append(told, e) }}
			result, err := Run(ctx, src, opts)
			if !errors.Is(err, src.err) {
				t.Fatalf("got %v, want %v", err, src.err)
			}
			same(t, "duration", 61, result.Summary.DurationS)

			f, err := store.Open(opts.DataDir, result.ID)
			testenv.Must(t, err)
			defer func() { testenv.Must(t, f.Close()) }()
			same(t, "complete", true, f.Entry().Complete)
			same(t, "summary", result.Summary, f.Entry().Summary)
			same(t, "settings", opts.Settings, f.Header().Settings)
			same(t, "model is JSON", true, json.Valid(f.Header().Model))
			for e, err := range f.Events() {
				testenv.Must(t, err)
				stored = append(stored, e)
			}
			same(t, "events", told, stored)
			d := &disk{t: t}
			for c, src := new(sensors.Chunk), f.Samples(); src.Read(t.Context(), c) == nil; {
				testenv.Must(t, d.AddSamples(c))
			}
			same(t, "samples", samples, d.kept)
		})
	}
}

func TestCommitsAre4SecondsApartForAnyChunks(t *testing.T) {
	for _, chunk := range []int64{1, 7, 500, 1300} {
		d := &disk{t: t}
		_, err := d.record(&source{samples: 1600, chunk: chunk}, Options{Unpaced: true})
		testenv.Must(t, err)
		same(t, "commits", []int64{500, 1000, 1500, 1600}, d.ends)
	}
}

func TestSlowAnalysisLeavesAGap(t *testing.T) {
	const samples = 120 * rateHz
	for name, stall := range map[string]time.Duration{"for a while": 30 * time.Second, "to the end": time.Hour} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				start, d := time.Now(), &disk{t: t}
				src := &source{samples: samples, chunk: 5, paced: true, onRead: func(next int64) {
					same(t, "time of a read", time.Duration(next)*time.Second/rateHz, time.Since(start))
				}}
				result, err := d.record(src, Options{OnEvent: func(pipeline.Event) { time.Sleep(stall); stall = 0 }})
				testenv.Must(t, err)
				if result.DroppedSamples < 15*rateHz {
					t.Fatalf("dropped only %d samples", result.DroppedSamples)
				}
				same(t, "kept", samples-result.DroppedSamples, d.kept)
				same(t, "end", samples, d.end)
				same(t, "gap", float64(result.DroppedSamples)/rateHz, result.Summary.GapS)
			})
		})
	}
}

func TestStalledDiskDelaysNoEvent(t *testing.T) {
	const samples = 200 * rateHz
	for name, tc := range map[string]struct {
		stall    time.Duration
		unstored int64
	}{
		// 4 s are being committed, and 64 s fit the queue.
		"within the queue": {50 * time.Second, 0},
		"beyond it":        {98 * time.Second, 32 * rateHz},
		"to the end":       {time.Hour, 132 * rateHz},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				start := time.Now()
				d := &disk{t: t, onCommit: func() error { time.Sleep(tc.stall); tc.stall = 0; return nil }}
				var told []pipeline.Event
				result, err := d.record(&source{samples: samples, chunk: 5, paced: true}, Options{OnEvent: func(e pipeline.Event) {
					told = append(told, e)
					if q, ok := e.(pipeline.Quality); ok && time.Since(start).Seconds() > q.End+15 {
						t.Errorf("the verdict on %v s came after %v", q.End, time.Since(start))
					}
				}})
				testenv.Must(t, err)
				same(t, "result", Result{Summary: result.Summary, UnstoredSamples: tc.unstored}, result)
				same(t, "kept", samples-tc.unstored, d.kept)
				same(t, "end", samples, d.end)
				checkStoredEvents(t, told, d.events, tc.unstored)
			})
		})
	}
}

func TestHeldEventsAreBounded(t *testing.T) {
	src := &source{samples: math.MaxInt64, chunk: commitS * rateHz}
	b := newBatcher(src.Info(), false)
	var c sensors.Chunk
	for range queuedBatches + 3 {
		for range maxHeldEvents / 2 {
			b.addEvent(pipeline.Beat{})
		}
		testenv.Must(t, src.Read(t.Context(), &c))
		b.addSamples(&c)
	}
	same(t, "held", maxHeldEvents, len(b.open.events))
	same(t, "dropped", maxHeldEvents/2, b.health().UnstoredEvents)
}

func TestUnpacedSourceWaitsForTheDisk(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := &disk{t: t, onCommit: func() error { time.Sleep(time.Hour); return nil }}
		_, err := d.record(&source{samples: 200 * rateHz, chunk: 5}, Options{Unpaced: true})
		testenv.Must(t, err)
		same(t, "kept", 200*rateHz, d.kept)
	})
}

func TestFailingDiskEndsAnUnpacedRun(t *testing.T) {
	full := errors.New("full")
	d := &disk{t: t, onCommit: func() error { return full }}
	if _, err := d.record(&source{samples: math.MaxInt64, chunk: 5}, Options{Unpaced: true}); !errors.Is(err, full) || !d.closed {
		t.Errorf("got %v, closed %v", err, d.closed)
	}
}

func TestUnusableFolderIsNamed(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	testenv.Must(t, os.WriteFile(file, nil, 0o600))
	if _, err := Run(t.Context(), &source{}, Options{DataDir: file, Unpaced: true}); err == nil || !strings.Contains(err.Error(), file) {
		t.Errorf("got %v", err)
	}
}

func TestHeapIsFlatOver12Hours(t *testing.T) {
	if testing.Short() {
		t.Skip("records 12 h")
	}
	const hour = 3600 * rateHz
	var heapMiB []float64
	src := &source{samples: 12 * hour, chunk: 25, onRead: func(next int64) {
		if next > 0 && next%hour == 0 {
			var m runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&m)
			heapMiB = append(heapMiB, float64(m.HeapAlloc)/(1<<20))
		}
	}}
	_, err := Run(t.Context(), src, Options{DataDir: t.TempDir(), Unpaced: true})
	testenv.Must(t, err)
	t.Logf("live heap by the hour: %.1f MiB", heapMiB)
	if slices.Min(heapMiB[9:]) > slices.Max(heapMiB[:3])+1 || slices.Max(heapMiB) > 16 {
		t.Error("want it to grow by less than 1 MiB, and to stay under 16")
	}
}
