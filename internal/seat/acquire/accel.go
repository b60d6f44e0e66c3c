package acquire

import (
	"time"

	"github.com/seatecg/seatecg/sensors"
)

// AccelEvery is the time from one reading of an accelerometer to the next.
const AccelEvery = 20 * time.Millisecond

// An Accelerometer measures along three axes.
type Accelerometer interface {
	// Poll makes at most one short bus transfer. Until the chip has been set up,
	// that gives no reading.
	Poll() (g [sensors.AccelAxes]float64, done bool, err error)
}

// accelPoller reads an accelerometer in the pauses between ECG samples.
type accelPoller struct {
	chip Accelerometer
	g    [sensors.AccelAxes]float64 // the latest reading
	due  time.Duration
}

// step is called once per ECG sample, and reports whether a reading was due.
// One that fails is a lost one.
func (p *accelPoller) step(now time.Duration) bool {
	if now < p.due {
		return false
	}
	g, done, err := p.chip.Poll()
	p.g = g
	if !done || err != nil {
		p.g = [...]float64{sensors.Lost(), sensors.Lost(), sensors.Lost()}
	}
	p.due += AccelEvery
	if p.due <= now {
		p.due = now + AccelEvery
	}
	return true
}
