package acquire

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/seatecg/seatecg/sensors"
)

const (
	// edgeTimeout bounds one wait, and so the time that cancelling takes.
	edgeTimeout = 100 * time.Millisecond
	// patience is how long a fault is a gap before it becomes an error.
	patience = time.Second
	// spareEdges is how far edges may outnumber conversions: well over the 16
	// that the kernel queues during a stall.
	spareEdges = 48
)

// Fractions of a sample period.
const (
	// doubt is how far the estimated time of a conversion may be out.
	doubt = 0.2
	// creep is how much later that estimate may move per sample: more than
	// the oscillator drifts, and much less than a late wake-up.
	creep = 0.02
	// instant is the most that a wait takes for an edge that is already queued.
	instant = 0.05
)

var (
	errSilent  = sensors.Fault(sensors.StateNoDRDY, errors.New("DRDY does not fire; check the DRDY wire, the pin's name and the chip's power"))
	errChatter = sensors.Fault(sensors.StateFalseDRDY, errors.New("DRDY fires with no new sample; check the DRDY wire and the pin's name, and that no other chip shares the SPI bus"))
	errHeldLow = sensors.Fault(sensors.StateFalseDRDY, errors.New("DRDY stays low after a read; check the DRDY wire and the pin's name"))
	errSlow    = sensors.Fault(sensors.StateStalled, errors.New("reads end too late to tell which sample they hold; choose a lower rate"))
)

// A sampler reads a front end's conversions and gives each its number.
//
// Edges cannot be counted for that: they are dropped or merged while the
// process stalls, and those that were queued return at once although the chip
// holds only its newest sample. So the level of DRDY says whether there is a
// new sample, and the clock says which one it is.
type sampler struct {
	chip   FrontEnd
	clock  sensors.Clock
	period float64 // in nanoseconds

	mv    []float64     // the latest frame
	index int64         // the number of its conversion
	woke  time.Duration // when it was first known to be there
	edge  float64       // estimate of when its edge fell, in nanoseconds
	spare float64       // what is left of spareEdges
}

// next reads the next conversion that can be had into mv.
func (s *sampler) next(ctx context.Context) error {
	for failing := time.Duration(0); ; {
		if err := ctx.Err(); err != nil {
			return err
		}
		cost := time.Duration(s.period)
		waited, err := s.await()
		switch {
		case err == nil:
			s.number(waited)
			err = s.read()
			if err == nil {
				return nil
			}
		case errors.Is(err, errSilent):
			cost = edgeTimeout
		default: // chatter, which has used up its own allowance
			cost = patience
		}
		failing += cost
		if failing >= patience {
			return fmt.Errorf("ECG from %s: %w", s.chip, err)
		}
	}
}

// await waits for an edge that has an unread sample behind it, and returns
// how long that edge was waited for.
func (s *sampler) await() (time.Duration, error) {
	for ; s.spare > 0; s.spare-- {
		before := s.clock.Now()
		if !s.chip.Wait(edgeTimeout) {
			// A pin in error says the same as a timeout, but at once.
			s.clock.Sleep(before + edgeTimeout - s.clock.Now())
			return 0, errSilent
		}
		if s.chip.Ready() {
			s.spare--
			return s.clock.Now() - before, nil
		}
	}
	s.spare = spareEdges
	s.clock.Sleep(edgeTimeout) // so that a caller who tries again does not spin
	return 0, errChatter
}

// number works out which conversion the chip holds, and keeps the estimate of
// its time in step with the chip.
func (s *sampler) number(waited time.Duration) {
	now := float64(s.clock.Now())
	passed := max(1, math.Floor((now-s.edge)/s.period+doubt))
	s.index += int64(passed)
	s.edge += passed * s.period
	// The eighth forgives a glitch now and then.
	s.spare = min(s.spare+passed*1.125, spareEdges)
	switch {
	case passed > 1:
		// This may be just before that conversion or just after. Make it after.
		s.clock.Sleep(time.Duration(s.edge + doubt*s.period - now))
	case now < s.edge && float64(waited) < instant*s.period:
		// An edge that is early, and yet was there already, may be a false one.
		s.clock.Sleep(time.Duration(s.edge - now))
	default:
		// A wake-up never precedes its edge, so the earliest ones show it best.
		s.edge = min(now, s.edge+creep*s.period)
	}
	s.woke = s.clock.Now()
}

// read fetches the conversion, and fails if it may have got another.
func (s *sampler) read() error {
	if err := s.chip.Read(s.mv); err != nil {
		return err
	}
	if float64(s.clock.Now()) > s.edge+s.period {
		return errSlow
	}
	if s.chip.Ready() {
		return errHeldLow
	}
	return nil
}

// upcoming returns the number of the first conversion that is yet to come.
func (s *sampler) upcoming() int64 {
	return s.index + 1 + int64((float64(s.clock.Now())-s.edge)/s.period)
}
