package acquire

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/seatecg/seatecg/sensors"
)

const (
	chunkSpan = 200 * time.Millisecond
	// stuckRepeats is how often in a row a code may recur, off the rails. A working
	// converter's own noise spans many codes, even on the flat line of an arrest.
	stuckRepeats = 12
	// twoTransfers is the shortest sample period that has time to spare for both
	// the accelerometer and the force chip, on I²C at 100 kHz.
	twoTransfers = 3 * time.Millisecond
)

var errStuck = sensors.Fault(sensors.StateStuck, errors.New("it repeats one value; check the chip's supply and clock"))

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
	Leads []sensors.Signal
	Ref   *sensors.Signal
	// Force is nil in a seat without force sensors.
	Force   ForceADC
	Divider Divider
	// Accel is nil in a seat without an accelerometer. Axes describes its signals.
	Accel Accelerometer
	Axes  []sensors.Signal
}

// Info describes the signals that these inputs give at a rate.
func (in Inputs) Info(rateHz float64) sensors.Info {
	info := sensors.Info{RateHz: rateHz, ECG: in.Leads, Ref: in.Ref}
	if in.Force != nil {
		info.Force = forceSignals()
	}
	if in.Accel != nil {
		info.Accel = in.Axes
	}
	return info
}

// An Acquisition is the Source of live converters. It has no goroutine or queue
// of its own: it samples while Read runs, and what the front end overwrites
// between two calls is a gap. The caller must hand each chunk on without delay.
type Acquisition struct {
	info      sensors.Info
	ecg       sampler
	force     *forcePoller
	accel     *accelPoller
	chunkLen  int
	before    []float64 // the leads of the frame before the latest
	repeats   int       // how often in a row that frame has recurred
	timedFrom mark

	started bool
	zero    int64 // the conversion that is sample 0
	held    bool  // the latest frame is not yet in a chunk
	err     error // what to report after the chunk that it cut short
}

// Start measures the front end's true rate, which takes 3 s of the clock.
// Sample 0 is the first conversion after Read is first called.
func Start(ctx context.Context, in Inputs, clock sensors.Clock) (*Acquisition, error) {
	if len(in.Leads) == 0 || !(in.NominalHz >= 100) {
		return nil, errors.New("an acquisition needs a lead and a rate of at least 100 Hz")
	}
	a := &Acquisition{
		info: in.Info(0),
		ecg: sampler{
			chip:   in.FrontEnd,
			clock:  clock,
			period: float64(time.Second) / in.NominalHz,
			mv:     make([]float64, len(in.Leads)),
			edge:   float64(clock.Now()),
			spare:  spareEdges,
		},
		before:   make([]float64, len(in.Leads)),
		chunkLen: int(in.NominalHz * chunkSpan.Seconds()),
	}
	if in.Ref != nil {
		a.ecg.mv = append(a.ecg.mv, 0)
	}
	if in.Force != nil {
		a.force = newForcePoller(in.Force, in.Divider)
	}
	if in.Accel != nil {
		a.accel = &accelPoller{chip: in.Accel}
	}
	var err error
	if a.info.RateHz, err = a.measureRate(ctx, in.NominalHz); err != nil {
		return nil, err
	}
	a.timedFrom = mark{a.ecg.index, a.ecg.edge}
	return a, nil
}

// Info describes the signals, with the rate that was measured.
func (a *Acquisition) Info() sensors.Info { return a.info }

// Place returns where the present moment lies on the time line, in samples.
func (a *Acquisition) Place() float64 {
	zero := a.zero
	if !a.started {
		zero = a.ecg.upcoming()
	}
	return float64(a.ecg.index-zero) + (float64(a.ecg.clock.Now())-a.ecg.edge)/a.ecg.period
}

// Forces says whether a force sensor is dead. It says nothing of their converter,
// whose failed readings are lost values.
func (a *Acquisition) Forces() sensors.Condition {
	if a.force == nil {
		return sensors.Condition{State: sensors.StateNotFitted}
	}
	return a.force.condition
}

// Read samples for about 0.2 s, or up to a gap. A stuck front end is an error, and
// so is any other fault of it that lasts a second; sensors.ConditionOf names them. Read
// may be called again after one, and the time line goes on.
func (a *Acquisition) Read(ctx context.Context, c *sensors.Chunk) error {
	if !a.started {
		a.started, a.zero = true, a.ecg.upcoming()
	}
	c.Resize(a.info, a.chunkLen+stuckRepeats)
	n := 0
	// A chunk does not end on a repeat, which may turn out to be a stuck value.
	for (n < a.chunkLen || a.repeats > 0 && n < c.Len()) && a.err == nil {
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
	if errors.Is(a.err, errStuck) {
		n = max(0, n-(stuckRepeats-1))
	}
	c.Resize(a.info, n)
	a.followDrift()
	if n > 0 {
		return nil
	}
	err := a.err
	a.err = nil
	return err
}

// step reads one ECG frame, and attends to the other sensors straight after it,
// when the next conversion is furthest away.
func (a *Acquisition) step(ctx context.Context) error {
	copy(a.before, a.ecg.mv)
	if err := a.ecg.next(ctx); err != nil {
		return err
	}
	if a.repeated() {
		a.repeats++
	} else {
		a.repeats = 0
	}
	if a.repeats >= stuckRepeats {
		return fmt.Errorf("ECG from %s: %w", a.ecg.chip, errStuck)
	}
	busy := a.accel != nil && a.accel.step(a.ecg.woke) && a.ecg.period < float64(twoTransfers)
	if a.force != nil && !busy {
		a.force.step(a.ecg.woke)
	}
	return nil
}

// repeated reports whether no lead has moved, and one of them is off the rails.
func (a *Acquisition) repeated() (offRails bool) {
	for lead, mv := range a.before {
		if a.ecg.mv[lead] != mv {
			return false
		}
		offRails = offRails || !a.info.ECG[lead].Saturated(mv)
	}
	return offRails
}

func (a *Acquisition) put(c *sensors.Chunk, i int) {
	for lead := range c.ECG {
		c.ECG[lead][i] = a.ecg.mv[lead]
	}
	if a.info.Ref != nil {
		c.Ref[i] = a.ecg.mv[len(c.ECG)]
	}
	for sensor := range c.Force {
		c.Force[sensor][i] = a.force.newtons[sensor]
	}
	for axis := range c.Accel {
		c.Accel[axis][i] = a.accel.g[axis]
	}
}
