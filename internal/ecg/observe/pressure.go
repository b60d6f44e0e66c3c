package observe

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/sensors"
)

// pressure sums the forces, and tells contact from it.
type pressure struct {
	sensors   int
	onN, offN float64
	onContact func(t float64, on bool)
	forces    [sensors.ForceSensors][]float64 // of the frame being filled
	last      float64
	contact   bool
	frame     pressureFrame
}

// Pressure holds the forces of one frame.
type Pressure struct {
	// Known is false without sensors, or if a reading was lost.
	Known   bool
	Contact bool
	// ForceN is averaged down to 25 Hz, so that its slope does not depend on
	// how often it was read.
	ForceN [PressureParts][sensors.ForceSensors]float64
}

// PressureParts is the number of readings in a Pressure.
const PressureParts = 5

// pressureFrame adds the moments of the summed force.
type pressureFrame struct {
	Pressure
	moments
}

func newPressure(info sensors.Info, opts Options) pressure {
	p := pressure{
		sensors: len(info.Force), onContact: opts.OnContact,
		onN: cmp.Or(opts.ContactOnN, DefaultContactOnN), offN: cmp.Or(opts.ContactOffN, DefaultContactOffN),
		last: math.NaN(),
	}
	for k := range p.sensors {
		p.forces[k] = make([]float64, 0, int(info.RateHz*condition.FrameS)+2)
	}
	return p
}

func (p *pressure) add(force [][]float64, from, to int) {
	for k := range p.sensors {
		p.forces[k] = append(p.forces[k], force[k][from:to]...)
	}
}

func (p *pressure) addLost() {
	for k := range p.sensors {
		p.forces[k] = append(p.forces[k], sensors.Lost())
	}
}

// finish ends the frame that starts at t. The result is valid until the next call.
func (p *pressure) finish(t float64) *pressureFrame {
	f := &p.frame
	if p.sensors == 0 {
		return f
	}
	*f = pressureFrame{}
	var parts [PressureParts]float64
	n := len(p.forces[0])
	f.Known = n > 0
	for i := 0; i < len(parts) && f.Known; i++ {
		from := i * n / len(parts)
		to := max(from+1, (i+1)*n/len(parts))
		for k, force := range &p.forces {
			f.ForceN[i][k] = floats.Sum(force[from:to]) / float64(to-from)
			parts[i] += f.ForceN[i][k]
		}
		f.Known = !condition.IsLost(parts[i])
	}
	for k := range p.sensors {
		p.forces[k] = p.forces[k][:0]
	}
	if !f.Known {
		p.last = math.NaN()
		return f
	}
	if math.IsNaN(p.last) {
		p.last = parts[0]
	}
	f.mean, f.square, f.gradient = momentsOf(parts[:], p.last)
	p.last = parts[len(parts)-1]
	if on := f.mean >= p.onN || p.contact && f.mean > p.offN; on != p.contact {
		p.contact = on
		if p.onContact != nil {
			p.onContact(t, on)
		}
	}
	f.Contact = p.contact
	return f
}
