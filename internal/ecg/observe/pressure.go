package observe

import (
	"cmp"
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/sensors"
)

// pressure sums the forces, and tells contact from it.
type pressure struct {
	sensors   int
	onN, offN float64
	onContact func(t float64, on bool)
	totals    []float64 // of the frame being filled
	last      float64
	contact   bool
}

// pressureFrame is the summed force over one frame.
type pressureFrame struct {
	moments
	known   bool // false without sensors, or if a reading was lost
	contact bool
}

func newPressure(info sensors.Info, opts Options) pressure {
	return pressure{
		sensors: len(info.Force), onContact: opts.OnContact,
		onN: cmp.Or(opts.ContactOnN, DefaultContactOnN), offN: cmp.Or(opts.ContactOffN, DefaultContactOffN),
		totals: make([]float64, 0, int(info.RateHz*condition.FrameS)+2),
		last:   math.NaN(),
	}
}

func (p *pressure) add(force [][]float64, from, to int) {
	if p.sensors == 0 {
		return
	}
	for i := from; i < to; i++ {
		p.totals = append(p.totals, force[0][i]+force[1][i]+force[2][i]+force[3][i])
	}
}

func (p *pressure) addLost(n int) {
	if p.sensors > 0 && n > 0 {
		p.totals = append(p.totals, sensors.Lost())
	}
}

// finish ends the frame that starts at t. The force is averaged down to 25 Hz,
// so that its slope does not depend on how often it was read.
func (p *pressure) finish(t float64) (f pressureFrame) {
	var parts [5]float64
	n := len(p.totals)
	f.known = n > 0
	for i := 0; i < len(parts) && f.known; i++ {
		from := i * n / len(parts)
		part := p.totals[from:max(from+1, (i+1)*n/len(parts))]
		for _, v := range part {
			parts[i] += v
		}
		parts[i] /= float64(len(part))
		f.known = !condition.IsLost(parts[i])
	}
	p.totals = p.totals[:0]
	if !f.known {
		p.last = math.NaN()
		return f
	}
	if math.IsNaN(p.last) {
		p.last = parts[0]
	}
	f.moments, p.last = momentsOf(parts[:], p.last), parts[len(parts)-1]
	if on := f.mean >= p.onN || p.contact && f.mean > p.offN; on != p.contact {
		p.contact = on
		if p.onContact != nil {
			p.onContact(t, on)
		}
	}
	f.contact = p.contact
	return f
}
