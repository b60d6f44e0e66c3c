package hal

import (
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/sensors/adxl345"
)

// accelTries is how many transfers in a row may go unanswered before the chip counts as out.
const accelTries = 4

// An accelChip is an acquire.Accelerometer that reopens its chip after a fault.
// Nothing else needs it, so even a bus that will not open is only its own fault.
type accelChip struct {
	busChip
	opts Options
	dev  *adxl345.Dev // valid while the bus is open
}

func findAccel(o Options, clock sensors.Clock) *accelChip {
	a := &accelChip{busChip: busChip{clock: clock}, opts: o}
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

// Poll implements acquire.Accelerometer.
func (a *accelChip) Poll() (g [sensors.AccelAxes]float64, done bool, err error) {
	if a.bus == nil {
		return g, false, a.retryIfDue(a.start)
	}
	g, done, err = a.dev.Poll()
	if err == nil {
		a.failures = 0
		return g, done, nil
	}
	a.failures++
	if a.failures == accelTries || sensors.ConditionOf(err).State != sensors.StateAbsent {
		a.note(err)
	}
	return g, done, err
}

// halt is stop for a chip that will not be tried again.
func (a *accelChip) halt() error {
	if a.bus != nil {
		_ = a.dev.Halt() // standby only saves power, and the next start does not count on it
	}
	return a.stop()
}
