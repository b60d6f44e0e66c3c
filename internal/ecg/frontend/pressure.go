package frontend

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/sensors"
)

// PressureParts is the number of readings in a Pressure.
const PressureParts = 5

// Pressure holds the forces of one frame.
type Pressure struct {
	// Known is false without sensors, or if a reading was lost.
	Known   bool
	Contact bool
	// ForceN is averaged down to 25 Hz, so that its slope does not depend on
	// how often it was read.
	ForceN [PressureParts][sensors.ForceSensors]float64
	// SumN is the sum of the four in each reading.
	SumN [PressureParts]float64
}

// Contact holds the summed forces at which contact begins and ends.
type Contact struct{ OnN, OffN float64 }

// OrDefault fills in what is zero. A seated back gives 8 N or more.
func (c Contact) OrDefault() Contact { return Contact{cmp.Or(c.OnN, 4), cmp.Or(c.OffN, 2)} }

// A forceMeter gathers the forces of the frame being filled.
type forceMeter struct {
	limits  Contact
	samples [][]float64 // of each sensor
	contact bool
}

func newForceMeter(forces, frameLen int, limits Contact) forceMeter {
	m := forceMeter{limits: limits.OrDefault()}
	for range forces {
		m.samples = append(m.samples, make([]float64, 0, frameLen))
	}
	return m
}

func (m *forceMeter) add(forces [][]float64, from, to int) {
	for k := range m.samples {
		m.samples[k] = append(m.samples[k], forces[k][from:to]...)
	}
}

func (m *forceMeter) addLost() {
	for k := range m.samples {
		m.samples[k] = append(m.samples[k], sensors.Lost())
	}
}

// finish ends the frame, and reports whether contact changed in it.
func (m *forceMeter) finish(p *Pressure) (changed bool) {
	if len(m.samples) == 0 {
		return false
	}
	m.average(p)
	for k := range m.samples {
		m.samples[k] = m.samples[k][:0]
	}
	if !p.Known {
		return false
	}
	var meanN float64
	for _, sumN := range p.SumN {
		meanN += sumN
	}
	meanN /= PressureParts
	p.Contact = meanN >= m.limits.OnN || m.contact && meanN > m.limits.OffN
	changed, m.contact = p.Contact != m.contact, p.Contact
	return changed
}

func (m *forceMeter) average(p *Pressure) {
	n := len(m.samples[0])
	*p = Pressure{Known: n > 0}
	for i := 0; i < PressureParts && p.Known; i++ {
		from := i * n / PressureParts
		to := max(from+1, (i+1)*n/PressureParts)
		for k, force := range m.samples {
			p.ForceN[i][k] = floats.Sum(force[from:to]) / float64(to-from)
			p.SumN[i] += p.ForceN[i][k]
		}
		p.Known = !condition.IsLost(p.SumN[i])
	}
}
