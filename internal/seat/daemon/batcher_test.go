package daemon

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// checkStoredEvents wants what was told, and gaps for the unstored samples.
func checkStoredEvents(t *testing.T, told, stored []pipeline.Event, unstored int64) {
	t.Helper()
	var gapS float64
	stored = slices.DeleteFunc(slices.Clone(stored), func(e pipeline.Event) bool {
		gap, ok := e.(pipeline.Gap)
		gapS += gap.End - gap.Start
		return ok
	})
	same(t, "gaps", float64(unstored)/rateHz, gapS)
	summary := told[len(told)-1].(pipeline.Summary)
	summary.GapS += gapS
	same(t, "events", append(slices.Clone(told[:len(told)-1]), summary), stored)
}

// readStored returns a flight's events, and how many samples it holds. Each must be right.
func readStored(t *testing.T, dir string, id int) (events []pipeline.Event, samples int64) {
	t.Helper()
	f, err := store.Open(dir, id)
	testenv.Must(t, err)
	defer func() { testenv.Must(t, f.Close()) }()
	for e, err := range f.Events() {
		testenv.Must(t, err)
		events = append(events, e)
	}
	d := &disk{t: t}
	for c, src := new(sensors.Chunk), f.Samples(); src.Read(t.Context(), c) == nil; {
		testenv.Must(t, d.AddSamples(c))
	}
	return events, d.kept
}

// recordThroughFault records 200 s with a fault from one second to another.
func recordThroughFault(t *testing.T, dir string, fromS, toS int64, fault func(on bool)) (unstored int64) {
	const samples = 200 * rateHz
	synctest.Test(t, func(t *testing.T) {
		if fromS == 0 {
			fault(true)
		}
		start := time.Now()
		src := &source{samples: samples, chunk: 25, paced: true, onRead: func(next int64) {
			if next > 0 && (next == fromS*rateHz || next == toS*rateHz) {
				synctest.Wait()
				fault(next == fromS*rateHz)
			}
		}}
		var told []pipeline.Event
		result, err := Run(t.Context(), src, Options{DataDir: dir, OnEvent: func(e pipeline.Event) {
			told = append(told, e)
			if q, ok := e.(pipeline.Quality); ok && time.Since(start).Seconds() > q.End+15 {
				t.Errorf("the verdict on %v s came after %v", q.End, time.Since(start))
			}
		}})
		testenv.Must(t, err)
		stored, kept := readStored(t, dir, result.ID)
		same(t, "id", 1, result.ID)
		same(t, "kept", samples-result.UnstoredSamples, kept)
		checkStoredEvents(t, told, stored, result.UnstoredSamples)
		unstored = result.UnstoredSamples
	})
	return unstored
}

func TestFlightIsCreatedOnceTheFolderCanBe(t *testing.T) {
	// A file in the folder's place refuses root too, as permissions would not.
	dir := filepath.Join(t.TempDir(), "flights")
	unstored := recordThroughFault(t, dir, 0, 98, func(on bool) {
		if on {
			testenv.Must(t, os.WriteFile(dir, nil, 0o600))
		} else {
			testenv.Must(t, os.Remove(dir))
		}
	})
	same(t, "unstored", 28*rateHz, unstored) // from 68 s, when the queue is full, to 96 s
}

func TestHealthNamesTheFault(t *testing.T) {
	full := errors.New("full")
	for want, fault := range map[StorageState]func() error{
		StorageFailing: func() error { return full },
		StorageStalled: func() error { time.Sleep(100 * time.Second); return nil },
	} {
		synctest.Test(t, func(t *testing.T) {
			start, src := time.Now(), &source{samples: 200 * rateHz, chunk: 25, paced: true}
			d := &disk{t: t, onCommit: func() error {
				if time.Since(start) < 100*time.Second {
					return fault()
				}
				return nil
			}}
			r, err := newRecording(src, Options{})
			testenv.Must(t, err)
			src.onRead = func(next int64) {
				switch h := r.batcher.health(); next {
				case 90 * rateHz:
					same(t, "in the fault", StorageHealth{State: want, Queued: queuedBatches, UnstoredSamples: 20 * rateHz},
						StorageHealth{State: h.State, Queued: h.Queued, UnstoredSamples: h.UnstoredSamples})
				case 150 * rateHz:
					same(t, "after it", StorageOK, h.State)
				}
			}
			_, err = r.run(t.Context(), d)
			testenv.Must(t, err)
		})
	}
}

func TestDiskThatNeverWorksIsCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var told int64
		readOnly := errors.New("read-only")
		d := &disk{t: t, onCommit: func() error { return readOnly }}
		result, err := d.record(&source{samples: 200 * rateHz, chunk: 25, paced: true}, Options{OnEvent: func(pipeline.Event) { told++ }})
		same(t, "the cause is returned", true, errors.Is(err, readOnly))
		same(t, "samples", 200*rateHz, result.UnstoredSamples)
		same(t, "events, with the gap", told+1, result.UnstoredEvents)
	})
}

func TestAlertsOutlastOtherHeldEvents(t *testing.T) {
	src := &source{samples: math.MaxInt64, chunk: commitS * rateHz}
	b := newBatcher(src.Info(), false)
	for range queuedBatches {
		b.queue <- new(batch)
	}
	for range maxHeldEvents + 1 {
		b.addEvent(pipeline.Beat{})
	}
	b.addEvent(pipeline.Alert{T: 3})
	var c sensors.Chunk
	testenv.Must(t, src.Read(t.Context(), &c))
	b.addSamples(&c)
	same(t, "beyond the limit", []pipeline.Event{pipeline.Alert{T: 3}}, b.open.events[maxHeldEvents:])
}
