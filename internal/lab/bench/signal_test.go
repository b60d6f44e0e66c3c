package bench

import (
	"context"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/lab/rig"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// everything switches on each stage that a seat runs by default.
var everything = pipeline.Options{Waves: true, SeatMovement: true}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// newSeat puts the passenger of "seatecg demo" on emulated chips.
func newSeat(tb testing.TB, length time.Duration, opts rig.Options) *rig.Rig {
	tb.Helper()
	seat, err := rig.New(passenger.New(passenger.Options{Seed: 1, Duration: length, Leads: opts.Leads}), opts)
	check(tb, err)
	tb.Cleanup(func() { check(tb, seat.Close()) })
	return seat
}

// drain reads a source to its end.
func drain(tb testing.TB, src sensors.Source) {
	tb.Helper()
	for c := new(sensors.Chunk); ; {
		if err := src.Read(tb.Context(), c); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			tb.Fatal(err)
		}
	}
}

// A tape is a signal in memory, in the chunks of 0.2 s that the drivers gave.
// A copy of it is a Source that plays from the start.
type tape struct {
	info   sensors.Info
	chunks []sensors.Chunk
}

func record(tb testing.TB, src sensors.Source) tape {
	tb.Helper()
	for t := (tape{info: src.Info()}); ; {
		var c sensors.Chunk
		err := src.Read(tb.Context(), &c)
		if errors.Is(err, io.EOF) {
			return t
		}
		check(tb, err)
		t.chunks = append(t.chunks, c)
	}
}

func (t *tape) Info() sensors.Info { return t.info }

func (t *tape) Read(_ context.Context, c *sensors.Chunk) error {
	if len(t.chunks) == 0 {
		return io.EOF
	}
	from := &t.chunks[0]
	t.chunks, c.Start = t.chunks[1:], from.Start
	c.Resize(t.info, from.Len())
	copy(c.Ref, from.Ref)
	for i := range c.ECG {
		copy(c.ECG[i], from.ECG[i])
	}
	for i := range c.Force {
		copy(c.Force[i], from.Force[i])
	}
	for i := range c.Accel {
		copy(c.Accel[i], from.Accel[i])
	}
	return nil
}
