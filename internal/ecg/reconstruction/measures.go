package reconstruction

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	minRangeMV, maxRangeMV = 0.2, 15
	// shakenG2 is the variance of the acceleration in a person who is moving.
	shakenG2 = 0.05 * 0.05
	// A lead is disturbed if it departs from its own beats by habitTimes its usual
	// departure and by leastShare of its size, and always by mostShare.
	habitTimes, leastShare, mostShare = 4, 0.16, 0.8
	// firstShare is the departure allowed while nothing is known of the lead, if
	// its power lies where that of an ECG does.
	firstShare = 0.7
	// quietMV is a departure that is too small to be a disturbance.
	quietMV = 0.025
)

// measures are four of the paper's five for one lead and beat. The fifth,
// the acceleration, is the beat's.
type measures struct {
	swing float64
	// qrsShare is the power in 5–20 Hz over that in 0–62.5 Hz, and hiss the RMS
	// above that band.
	qrsShare, hiss float64
	// offAverage is the distance from the lead's average beat, which is the
	// correlation with it in a form that also sees a change of size. off is the
	// lesser of that and the distance from the most similar recent beat.
	offAverage, off float64
	// kinship is the best correlation with another lead that looks as usual.
	kinship float64

	// unrest is the roughness over the lead's usual one.
	size, roughness, unrest float64
	// firstUnrest and lastUnrest are the unrest at the beat's two ends.
	firstUnrest, lastUnrest float64
	// excess is off over its limit: above 1 the lead looks disturbed.
	excess float64
}

// A habit is what is usual for one lead.
type habit struct {
	beats                                     float64
	average                                   view
	swing, qrsShare, hiss, off, kinship, size float64
	roughness                                 float64
}

func (h *habit) known() bool { return h.beats >= 3 }

// learn takes a good beat. Only a typical one shapes the average.
func (h *habit) learn(b *beat, lead int, typical bool) {
	m := &b.measures[lead]
	if !typical && h.beats > 0 {
		return
	}
	h.beats++
	rate := max(0.08, 1/h.beats)
	for k, v := range b.views[lead] {
		h.average[k] += rate * (v - h.average[k])
	}
	off, roughness := m.off, m.roughness
	if h.known() && off > 2*h.off {
		// A disturbance that slipped through must not become the habit.
		off = min(off, 1.2*h.off+0.005*h.size)
	}
	if h.known() && m.unrest > usualUnrest {
		roughness *= usualUnrest / m.unrest
	}
	h.off += rate * (off - h.off)
	h.swing += rate * (m.swing - h.swing)
	h.qrsShare += rate * (m.qrsShare - h.qrsShare)
	h.hiss += rate * (m.hiss - h.hiss)
	h.kinship += rate * (m.kinship - h.kinship)
	h.roughness += rate * (roughness - h.roughness)
	h.size += rate * (m.size - h.size)
}

// bands returns the share of x's power in about 5–20 Hz, and its RMS above.
func bands(x []float64) (qrsShare, hiss float64) {
	at := func(i int) float64 { return x[min(max(i, 0), len(x)-1)] }
	var within, above, wide float64
	for i := -6; i < 5; i++ {
		wide += at(i)
	}
	for i, v := range x {
		wide += at(i+5) - at(i-6)
		narrow := (at(i-1) + v + at(i+1)) / 3
		within += (narrow - wide/11) * (narrow - wide/11)
		above += (v - narrow) * (v - narrow)
	}
	return within / (dsp.Dot(x, x) + tiny), math.Sqrt(above / float64(len(x)))
}

// measure fills in b's measures. It is one of recent, which includes later beats.
func (j *judge) measure(b *beat, recent []*beat) {
	var shapes [MaxLeads][]float64
	var usual set
	for lead := range (j.leads &^ b.broken).all {
		m, h := &b.measures[lead], &j.habits[lead]
		x := b.departure(&j.scratch[lead], lead, &view{})
		*m = measures{swing: slices.Max(x) - slices.Min(x), size: rms(x), offAverage: math.Inf(1)}
		m.qrsShare, m.hiss = bands(x)
		m.roughness = roughness(x)
		m.unrest = h.unrest(m.roughness)
		end := min(len(x), endViews)
		m.firstUnrest, m.lastUnrest = h.unrest(roughness(x[:end])), h.unrest(roughness(x[len(x)-end:]))
		if h.beats > 0 {
			m.offAverage = b.distance(lead, &h.average)
		}
		shapes[lead], m.off = x, m.offAverage
		// Noise does not repeat itself from beat to beat; hum can.
		humming := h.known() && m.hiss > 3*h.hiss && m.qrsShare < h.qrsShare/3
		for _, other := range slices.Backward(recent) {
			if humming || h.known() && m.off < 1.5*h.off {
				break
			}
			if other != b && !other.blank && !other.broken.has(lead) {
				m.off = dsp.Min(b.distance(lead, &other.views[lead]), m.off)
			}
		}
		if m.off < 2*h.off {
			usual |= only(lead)
		}
	}
	for lead := range j.leads.all {
		m := &b.measures[lead]
		if b.broken.has(lead) || !j.inRange(lead, m.swing) {
			b.broken |= only(lead)
			m.excess = math.Inf(1)
			continue
		}
		// Leads that share a disturbance agree well, so only usual ones may vouch.
		for other := range (usual &^ only(lead)).all {
			m.kinship = dsp.Max(m.kinship, math.Abs(correlation(shapes[lead], shapes[other])))
		}
		limit := j.habits[lead].limit(m, b.shakeG2)
		if j.calibrated.has(lead) {
			limit = max(limit, quietMV)
		}
		m.excess = m.off / (limit + tiny)
	}
}

// inRange lets a lead be smaller than the paper does, if it always has been.
func (j *judge) inRange(lead int, swing float64) bool {
	if swing <= j.habits[lead].swing/8 {
		return false
	}
	if !j.calibrated.has(lead) {
		return true
	}
	return swing <= maxRangeMV && swing >= dsp.Clamp(j.habits[lead].swing/3, minRangeMV/4, minRangeMV)
}

// limit returns how far a beat may depart, given its other measures.
func (h *habit) limit(m *measures, shakeG2 float64) float64 {
	if !h.known() {
		return firstShare * m.size * min(1, math.Sqrt(m.qrsShare/0.2))
	}
	limit := max(habitTimes*h.off, leastShare*h.size)
	// A lead that has grown rough needs less to be disturbed.
	limit *= dsp.Clamp(usualUnrest/m.unrest, 0.3, 1)
	if m.kinship > 0.9 && m.kinship > h.kinship-0.01 {
		limit *= 1.25
	}
	if m.qrsShare < h.qrsShare/2 {
		limit *= 0.8
	}
	if shakeG2 > shakenG2 {
		limit *= 0.8
	}
	return min(limit, mostShare*max(h.size, m.size))
}
