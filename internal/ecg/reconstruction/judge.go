package reconstruction

import "math"

// A judge decides which leads of a beat are good.
type judge struct {
	leads, calibrated set
	habits            [MaxLeads]habit
	scratch           [MaxLeads]view
}

// decide settles b, whose neighbours have been measured, and learns from it.
func (j *judge) decide(before, b, after *beat) {
	var passed, ample, passesNext, steady, uneasy, changed, unlike set
	for lead := range j.leads.all {
		m, h := &b.measures[lead], &j.habits[lead]
		if after.blank || after.measures[lead].excess <= 1 {
			passesNext |= only(lead)
		}
		if b.broken.has(lead) {
			continue
		}
		if m.excess <= 1 {
			passed |= only(lead)
		}
		if m.excess <= 0.7 {
			ample |= only(lead)
		}
		if !h.known() || m.off <= max(2.5*h.off, 0.05*h.size) {
			steady |= only(lead)
		}
		if m.offAverage > 1.5*h.off {
			uneasy |= only(lead)
		}
		if h.known() && m.offAverage > max(3*h.off, 0.1*h.size) {
			changed |= only(lead)
		}
		if m.offAverage > max(habitTimes*h.off, leastShare*h.size) {
			unlike |= only(lead)
		}
	}
	// A lull in a disturbance is not its end.
	b.good = passed & (before.good | passesNext&(steady|ample))
	// Noise seldom strikes most leads for just one beat. An ectopic beat does.
	trusted := before.good & passesNext &^ b.broken
	if trusted != 0 && 2*(changed&trusted).count() >= trusted.count() {
		b.good |= trusted
		b.sources = trusted
	} else {
		b.sources = b.good &^ j.tainted(b, b.good&uneasy)
		if clean := b.sources & steady; clean != 0 {
			b.sources = clean
		} else if j.leads&^b.good != 0 {
			// With no lead at its ease, those that look worse may be as true.
			b.sources &= before.good & passesNext
		}
	}
	for lead := range (b.good & passed).all {
		lasting := !before.blank && !before.broken.has(lead) && b.distance(lead, &before.views[lead]) < leastShare*b.measures[lead].size
		j.habits[lead].learn(b, lead, !unlike.has(lead) || lasting || !j.habits[lead].known())
	}
}

// tainted returns the suspects that carry a part of another lead's disturbance,
// as a lead does that is derived from it or shares an electrode with it.
func (j *judge) tainted(b *beat, suspects set) (tainted set) {
	const sharedCorrelation = 0.85
	var scratch view
	for bad := range (j.leads &^ b.good &^ b.broken).all {
		disturbance := b.departure(&scratch, bad, &j.habits[bad].average)
		for lead := range (suspects &^ tainted).all {
			own := b.departure(&j.scratch[lead], lead, &j.habits[lead].average)
			if math.Abs(correlation(own, disturbance)) > sharedCorrelation {
				tainted |= only(lead)
			}
		}
	}
	return tainted
}
