package sensors

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const chunkSpan = 200 * time.Millisecond

// A Clock is monotonic time, real or virtual.
type Clock interface {
	// Now returns the time since an arbitrary start.
	Now() time.Duration
	// Sleep returns after d, at once if d is not positive.
	Sleep(d time.Duration)
}

// A FrontEnd is a running ECG converter that holds only its latest conversion,
// and announces each on a data-ready line, DRDY.
type FrontEnd interface {
	fmt.Stringer
	// Wait reports whether DRDY fired within the timeout. The edge may be an old one.
	Wait(timeout time.Duration) bool
	// Ready reports whether the latest conversion is still unread.
	Ready() bool
	// Read fetches the latest conversion, in millivolts per channel.
	Read(mv []float64) error
}

// Inputs are the converters of a seat.
type Inputs struct {
	FrontEnd FrontEnd
	// NominalHz is the rate to which the front end is set, at least 100 Hz.
	NominalHz float64
	// Leads describes its first channels, and Ref the one after them, if any.
	Leads []Signal
	Ref   *Signal
	// Force is nil in a seat without force sensors.
	Force   ForceADC
	Divider Divider
}

// An Acquisition is the Source of live converters. It has no goroutine or queue
// of its own: it samples while Read runs, and what the front end overwrites
// between two calls is a gap. The caller must hand each chunk on without delay.
type Acquisition struct {
	info     Info
	ecg      sampler
	force    *forcePoller
	chunkLen int

	started bool
	zero    int64 // the conversion that is sample 0
	held    bool  // the latest frame is not yet in a chunk
	err     error // to report after the chunk that it cut short
}

// Acquire measures the front end's true rate, which takes 3 s of the clock.
// Sample 0 is the first conversion after Read is first called.
func Acquire(ctx context.Context, in Inputs, clock Clock) (*Acquisition, error) {
	if len(in.Leads) == 0 || !(in.NominalHz >= 100) {
		return nil, errors.New("sensors: an acquisition needs a lead and a rate of at least 100 Hz")
	}
	a := &Acquisition{
		info: Info{ECG: in.Leads, Ref: in.Ref},
		ecg: sampler{
			chip:   in.FrontEnd,
			clock:  clock,
			period: float64(time.Second) / in.NominalHz,
			mv:     make([]float64, len(in.Leads)),
			edge:   float64(clock.Now()),
			spare:  spareEdges,
		},
		chunkLen: int(in.NominalHz * chunkSpan.Seconds()),
	}
	if in.Ref != nil {
		a.ecg.mv = append(a.ecg.mv, 0)
	}
	if in.Force != nil {
		a.force = newForcePoller(in.Force, in.Divider)
		a.info.Force = forceSignals()
	}
	var err error
	if a.info.RateHz, err = a.measureRate(ctx, in.NominalHz); err != nil {
		return nil, err
	}
	return a, nil
}

// Info describes the signals, with the rate that was measured.
func (a *Acquisition) Info() Info { return a.info }

// Read samples for 0.2 s, or up to a gap. A fault that lasts a second is an
// error. Read may be called again after one, and the time line goes on.
func (a *Acquisition) Read(ctx context.Context, c *Chunk) error {
	if !a.started {
		a.started, a.zero = true, a.ecg.upcoming()
	}
	c.Resize(a.info, a.chunkLen)
	n := 0
	for n < a.chunkLen && a.err == nil {
		if !a.held {
			a.err = a.step(ctx)
			a.held = a.err == nil && a.ecg.index >= a.zero
			continue
		}
		if at := a.ecg.index - a.zero; n == 0 {
			c.Start = at
		} else if at != c.Start+int64(n) {
			break
		}
		a.put(c, n)
		a.held = false
		n++
	}
	c.Resize(a.info, n)
	if n > 0 {
		return nil
	}
	err := a.err
	a.err = nil
	return err
}

// step reads one ECG frame, and attends to the force sensors straight after it,
// when the next conversion is furthest away.
func (a *Acquisition) step(ctx context.Context) error {
	if err := a.ecg.next(ctx); err != nil || a.force == nil {
		return err
	}
	return a.force.step(a.ecg.woke, time.Duration(a.ecg.period))
}

func (a *Acquisition) put(c *Chunk, i int) {
	for lead := range c.ECG {
		c.ECG[lead][i] = a.ecg.mv[lead]
	}
	if a.info.Ref != nil {
		c.Ref[i] = a.ecg.mv[len(c.ECG)]
	}
	for sensor := range c.Force {
		c.Force[sensor][i] = a.force.newtons[sensor]
	}
}
