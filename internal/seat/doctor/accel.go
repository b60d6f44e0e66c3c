package doctor

import (
	"math"

	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/internal/seat/acquire"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/sensors/adxl345"
)

const (
	accelBus  = "accelerometer bus"
	accelChip = "accelerometer"

	accelReadings = 25
	// gravityToleranceG leaves room for an uncalibrated chip's offsets and scale.
	gravityToleranceG = 0.3
)

// checkAccel holds the accelerometer against gravity. A seat without one gets no check.
func checkAccel(o hal.Options, clock sensors.Clock) []Check {
	if o.AccelChip != hal.AccelADXL345 {
		return nil
	}
	bus, busCheck := openI2C(accelBus, "accel.bus", o.AccelBus)
	if bus == nil {
		return append([]Check{busCheck}, skipped("needs the bus", accelChip)...)
	}
	defer func() { _ = bus.Close() }()

	var lengthG float64
	chip, err := adxl345.New(bus, adxl345.Opts{Address: o.AccelAddress})
	if err == nil {
		lengthG, err = measureGravity(chip, clock)
		_ = chip.Halt() // whoever comes next sets it up anyway
	}
	if err != nil {
		return []Check{busCheck, Failure(accelChip, err, "check its power and its wires")}
	}
	check := passed(accelChip, "%s measures %.2f g", chip, lengthG)
	if math.Abs(lengthG-1) > gravityToleranceG {
		check.Verdict, check.Remedy = Failed, "at rest that should be 1 g; hold it still, and if this stays, replace it"
	}
	return []Check{busCheck, check}
}

// measureGravity returns the length of the mean acceleration, in which vibration cancels.
func measureGravity(chip acquire.Accelerometer, clock sensors.Clock) (lengthG float64, err error) {
	var sum [sensors.AccelAxes]float64
	for n := 0; n < accelReadings; clock.Sleep(acquire.AccelEvery) {
		g, done, err := chip.Poll()
		if err != nil {
			return 0, err
		}
		if done {
			n++
			for axis := range sum {
				sum[axis] += g[axis]
			}
		}
	}
	return math.Hypot(sum[0], math.Hypot(sum[1], sum[2])) / accelReadings, nil
}
