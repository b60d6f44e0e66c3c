package acquire

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/seatecg/seatecg/internal/seat/realtime"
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
	// Edges counts the edges of its DRDY. If it is nil, losses are estimated.
	Edges EdgeCounter
	// NominalHz is the rate to which the front end is set, at least 100 Hz.
	NominalHz float64
	// Leads describes its first channels, and Ref the one after them, if any.
	Leads []sensors.Signal
	Ref   *sensors.Signal
	// Force is nil in a seat without force sensors.
	Force *Poller
	// Accel is nil in a seat without an accelerometer. Axes describes its signals.
	Accel *Poller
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

// An Acquisition is the Source of live converters. On a real clock it samples from
// the first Read until Close, and keeps 2 s for a reader that is late. On any other
// it samples while Read runs, and what the front end overwrites between two calls is a gap.
type Acquisition struct {
	info     sensors.Info
	clock    sensors.Clock
	ecg      sampler
	thread   *thread // once there is one, the sampler is its alone
	realTime atomic.Bool
	counted  bool
	latest   *frame // the sampler's own, or a copy from its thread
	force    *Poller
	accel    *Poller
	chunkLen int
	before   []float64 // the leads of the frame before the latest
	repeats  int       // how often in a row that frame has recurred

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
		info:     in.Info(0),
		clock:    clock,
		ecg:      sampler{chip: in.FrontEnd, counter: in.Edges, clock: clock, spare: spareEdges},
		counted:  in.Edges != nil,
		force:    in.Force,
		accel:    in.Accel,
		before:   make([]float64, len(in.Leads)),
		chunkLen: int(in.NominalHz * chunkSpan.Seconds()),
	}
	a.ecg.frame = frame{mv: make([]float64, len(in.Leads)), edge: float64(clock.Now()), period: float64(time.Second) / in.NominalHz}
	a.latest = &a.ecg.frame
	if in.Ref != nil {
		a.ecg.mv = append(a.ecg.mv, 0)
	}
	var err error
	if isReal(clock) {
		detach(clock, a.force, a.accel)
		<-realtime.Go(func(granted bool) {
			a.realTime.Store(granted)
			a.info.RateHz, err = a.measureRate(ctx, in.NominalHz)
		})
	} else {
		a.info.RateHz, err = a.measureRate(ctx, in.NominalHz)
	}
	if err != nil {
		return nil, err
	}
	return a, nil
}

// Close returns once the front end is no longer read. The pollers are left to their owner.
func (a *Acquisition) Close() {
	if a.thread != nil {
		a.thread.stop()
	}
}

// Sampler says how the ECG is sampled. It is the zero value on a virtual clock.
func (a *Acquisition) Sampler() sensors.Sampler {
	if !isReal(a.clock) {
		return sensors.Sampler{}
	}
	return sensors.Sampler{Running: true, RealTime: a.realTime.Load(), Counted: a.counted, Doubts: a.latest.doubts}
}

// Info describes the signals, with the rate that was measured.
func (a *Acquisition) Info() sensors.Info { return a.info }

// Place returns where the present moment lies on the time line, in samples.
func (a *Acquisition) Place() float64 {
	zero := a.zero
	if !a.started {
		zero = a.upcoming()
	}
	return float64(a.latest.index-zero) + a.periodsSinceLatest()
}

// upcoming returns the number of the first conversion that is yet to come.
func (a *Acquisition) upcoming() int64 { return a.latest.index + 1 + int64(a.periodsSinceLatest()) }

func (a *Acquisition) periodsSinceLatest() float64 {
	return (float64(a.clock.Now()) - a.latest.edge) / a.latest.period
}

// Forces says whether a force sensor is dead. It says nothing of their converter,
// whose failed readings are lost values.
func (a *Acquisition) Forces() sensors.Condition {
	if a.force == nil {
		return sensors.Condition{State: sensors.StateNotFitted}
	}
	return a.force.current.condition
}

// Read samples for about 0.2 s, or up to a gap. A stuck front end is an error, and
// so is any other fault of it that lasts a second; sensors.ConditionOf names them. Read
// may be called again after one, and the time line goes on.
func (a *Acquisition) Read(ctx context.Context, c *sensors.Chunk) error {
	if !a.started {
		a.started, a.zero = true, a.upcoming()
	}
	if a.thread == nil && isReal(a.clock) {
		detach(a.clock, a.force, a.accel)
		a.latest = new(frame)
		a.latest.set(&a.ecg.frame)
		a.thread = startThread(&a.ecg, &a.realTime)
	}
	c.Resize(a.info, a.chunkLen+stuckRepeats)
	n := 0
	// A chunk does not end on a repeat, which may turn out to be a stuck value.
	for (n < a.chunkLen || a.repeats > 0 && n < c.Len()) && a.err == nil {
		if !a.held {
			a.err = a.step(ctx, max(1, a.chunkLen-n))
			a.held = a.err == nil && a.latest.index >= a.zero
			continue
		}
		if at := a.latest.index - a.zero; n == 0 {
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
	if n > 0 {
		return nil
	}
	err := a.err
	a.err = nil
	return err
}

// next brings the first of so many wanted frames into latest.
func (a *Acquisition) next(ctx context.Context, wanted int) error {
	if a.thread != nil {
		return a.thread.take(ctx, a.latest, wanted)
	}
	return a.ecg.next(ctx)
}

// step gets one ECG frame, and the other sensors' readings for it. Pollers without a
// goroutine make their transfers now, when the next conversion is furthest away.
func (a *Acquisition) step(ctx context.Context, wanted int) error {
	copy(a.before, a.latest.mv)
	if err := a.next(ctx, wanted); err != nil {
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
	busy := a.accel != nil && a.accel.advance(a.latest.seen) && a.latest.period < float64(twoTransfers)
	if a.force != nil && !busy {
		a.force.advance(a.latest.seen)
	}
	return nil
}

// repeated reports whether no lead has moved, and one of them is off the rails.
func (a *Acquisition) repeated() (offRails bool) {
	for lead, mv := range a.before {
		if a.latest.mv[lead] != mv {
			return false
		}
		offRails = offRails || !a.info.ECG[lead].Saturated(mv)
	}
	return offRails
}

func (a *Acquisition) put(c *sensors.Chunk, i int) {
	for lead := range c.ECG {
		c.ECG[lead][i] = a.latest.mv[lead]
	}
	if a.info.Ref != nil {
		c.Ref[i] = a.latest.mv[len(c.ECG)]
	}
	for sensor := range c.Force {
		c.Force[sensor][i] = a.force.current.values[sensor]
	}
	for axis := range c.Accel {
		c.Accel[axis][i] = a.accel.current.values[axis]
	}
}
