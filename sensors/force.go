package sensors

import (
	"fmt"
	"math"
	"time"
)

const (
	// siemensPerNewton is the slope of a typical force-sensing resistor, which
	// has some 10 kΩ at 1 N. Parts differ by tens of percent.
	siemensPerNewton = 100e-6
	// maxNewtons is far past the point where such a part saturates.
	maxNewtons  = 100
	stepNewtons = 0.01
	// forceEvery spaces the readings so that each sensor gets at most 25 a second.
	forceEvery = time.Second / (25 * ForceSensors)
)

// A ForceADC converts the voltages of the force sensors, P1 on its input 0.
type ForceADC interface {
	fmt.Stringer
	// Poll takes a conversion of the input one step further, in at most one
	// short bus transfer. It is called with the same input until done or an error.
	Poll(input int) (volts float64, done bool, err error)
}

// A Divider is a force-sensing resistor from the supply to a converter's input,
// and a fixed resistor from there to ground.
type Divider struct {
	SupplyVolts float64
	Ohms        float64
}

// Newtons returns the approximate force at which the divider gives volts,
// from 0 to 100 N in steps of 0.01 N. It takes force to be proportional to
// the sensor's conductance.
func (d Divider) Newtons(volts float64) float64 {
	newtons := float64(maxNewtons)
	if volts < d.SupplyVolts {
		siemens := max(volts, 0) / (d.SupplyVolts - volts) / d.Ohms
		newtons = min(siemens/siemensPerNewton, maxNewtons)
	}
	return math.Round(newtons/stepNewtons) * stepNewtons
}

// forcePoller reads the force sensors in turn, in the pauses between ECG samples.
type forcePoller struct {
	adc     ForceADC
	divider Divider
	newtons [ForceSensors]float64 // the latest readings
	input   int
	due     time.Duration // when the next reading may begin
	failing time.Duration // for how long no reading has succeeded
	err     error         // the latest failure
}

func newForcePoller(adc ForceADC, divider Divider) *forcePoller {
	return &forcePoller{adc: adc, divider: divider, newtons: [...]float64{Lost(), Lost(), Lost(), Lost()}}
}

// step is called once per ECG sample. A failed reading is a lost one, and an
// error only when failures outlast patience.
func (p *forcePoller) step(now, period time.Duration) error {
	if p.err != nil {
		p.failing += period
	}
	if now < p.due {
		return nil
	}
	volts, done, err := p.adc.Poll(p.input)
	switch {
	case err != nil:
		p.newtons[p.input], p.err = Lost(), err
	case done:
		p.newtons[p.input], p.err, p.failing = p.divider.Newtons(volts), nil, 0
	default:
		return nil
	}
	p.input = (p.input + 1) % ForceSensors
	p.due = max(p.due+forceEvery, now)
	if p.failing >= patience {
		p.failing = 0
		return fmt.Errorf("force sensors: no reading for %v: %w", patience, err)
	}
	return nil
}

func forceSignals() []Signal {
	signals := make([]Signal, ForceSensors)
	for i := range signals {
		signals[i] = Signal{Name: fmt.Sprintf("P%d", i+1), Unit: "N", Resolution: stepNewtons}
	}
	return signals
}
