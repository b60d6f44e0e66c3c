package hal

import (
	"errors"
	"io"

	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/sensors/adxl345"
)

// accelTries is how many transfers in a row may go unanswered before the chip counts as out.
const accelTries = 4

// An accelChip is an acquire.Accelerometer that reopens its chip after a fault.
// Nothing else needs it, so even a bus that will not open is only its own fault.
type accelChip struct {
	clock sensors.Clock
	opts  Options
	retry backoff

	bus      io.Closer
	dev      *adxl345.Dev // nil while the chip is out
	failures int

	err       error // why it is out
	condition sensors.Condition
}

func findAccel(o Options, clock sensors.Clock) *accelChip {
	a := &accelChip{clock: clock, opts: o}
	a.note(a.start())
	return a
}

func (a *accelChip) start() error {
	bus, err := openI2C(a.opts.AccelBus, "the accelerometer")
	if err == nil {
		a.bus = bus
		a.dev, err = adxl345.New(bus, adxl345.Opts{Address: a.opts.AccelAddress})
	}
	return err
}

// note takes the chip out until its next try, unless err is nil.
func (a *accelChip) note(err error) {
	if err != nil {
		err = errors.Join(err, a.stop())
		a.retry.fail(a.clock.Now())
	}
	a.err, a.condition, a.failures = err, sensors.ConditionOf(err), 0
}

// Poll leaves the bus alone while the chip is out and its next try is not due.
func (a *accelChip) Poll() (g [sensors.AccelAxes]float64, done bool, err error) {
	if a.dev == nil {
		if a.retry.due(a.clock.Now()) {
			a.note(a.start())
		}
		return g, false, a.err
	}
	g, done, err = a.dev.Poll()
	if err == nil {
		a.failures = 0
	} else if a.failures++; a.failures == accelTries || sensors.ConditionOf(err).State != sensors.StateAbsent {
		a.note(err)
	}
	return g, done, err
}

func (a *accelChip) stop() (err error) {
	if a.bus != nil {
		err = a.bus.Close()
	}
	a.bus, a.dev = nil, nil
	return err
}

// halt is stop for a chip that will not be tried again.
func (a *accelChip) halt() error {
	if a.dev != nil {
		_ = a.dev.Halt() // standby only saves power, and the next start does not count on it
	}
	return a.stop()
}
