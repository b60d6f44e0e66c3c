package reconstruction

import "math"

// A judge decides which leads of a beat are good.
type judge struct {
	leads, calibrated set
	habits            [MaxLeads]habit
	scratch           [MaxLeads]view
}

// A survey sorts the leads of one beat by what their measures say.
type survey struct {
	// passed leads are within their limit, and ample ones well within it. passesNext
	// tells of the next beat.
	passed, ample, passesNext set
	// steady leads are close to some known beat, and novel ones to none.
	steady, novel set
	// uneasy, changed and unlike leads depart more and more from their average beat.
	uneasy, changed, unlike set
	// calm leads are as smooth as usual from end to end, and settled ones in the
	// beats on both sides too. restless leads are rough.
	calm, settled, restless set
}

func (j *judge) survey(before, b, after *beat) (s survey) {
	for lead := range j.leads.all {
		m, h := &b.measures[lead], &j.habits[lead]
		s.passesNext |= when(after.blank || after.measures[lead].excess <= 1, lead)
		if b.broken.has(lead) {
			continue
		}
		s.passed |= when(m.excess <= 1, lead)
		s.ample |= when(m.excess <= 0.7, lead)
		s.steady |= when(!h.known() || m.off <= max(2.5*h.off, 0.05*h.size), lead)
		s.novel |= when(m.off > 2*h.off, lead)
		s.uneasy |= when(m.offAverage > 1.5*h.off, lead)
		s.changed |= when(h.known() && m.offAverage > max(3*h.off, 0.1*h.size), lead)
		s.unlike |= when(m.offAverage > max(habitTimes*h.off, leastShare*h.size), lead)
		s.restless |= when(m.unrest > restlessUnrest, lead)
		if h.known() && b.calm(lead) {
			s.settled |= when(before.calm(lead) && after.calm(lead), lead)
			beginsCalm := before.calm(lead) || m.firstUnrest < calmEndUnrest
			endsCalm := after.calm(lead) || m.lastUnrest < calmEndUnrest
			s.calm |= when(beginsCalm && endsCalm, lead)
		}
	}
	return s
}

// decide settles b, whose neighbours have been measured, and learns from it.
func (j *judge) decide(before, b, after *beat) {
	s := j.survey(before, b, after)
	// A lull in a disturbance is not its end.
	b.good = s.passed & (before.good | s.passesNext&(s.steady|s.ample))
	// Noise seldom strikes most leads for just one beat. An ectopic beat does.
	between := before.good & s.passesNext
	trusted := (between &^ b.broken).preferring(^s.restless)
	// Nor does noise change every lead and leave it calm, as a run of them does.
	if s.uneasy.includes(s.calm) && 2*(s.novel&s.calm).count() > s.calm.count() {
		trusted |= s.calm
	}
	if trusted != 0 && 2*(s.changed&trusted).count() >= trusted.count() {
		b.good |= trusted
		b.clean = trusted
		b.sources = trusted.preferring(between | s.settled)
	} else {
		b.sources = (b.good &^ j.tainted(b, b.good&s.uneasy)).preferring(^s.restless)
		if b.sources&s.steady != 0 {
			b.sources &= s.steady
		} else if j.leads&^b.good != 0 {
			// With no lead at its ease, those that look worse may be as true.
			b.sources &= between
		}
		b.clean = b.sources
		// A beat beside a disturbance may hold a little of it.
		b.sources = b.sources.preferring(between)
	}
	// A source lead that is a little off is better than leaving all leads in noise.
	if b.sources == 0 {
		b.sources = s.settled
		b.good |= s.settled
	}
	b.odd = 2*(s.changed&b.sources).count() > b.sources.count()
	for lead := range (b.good & s.passed).all {
		lasting := !before.blank && !before.broken.has(lead) && b.distance(lead, &before.views[lead]) < leastShare*b.measures[lead].size
		j.habits[lead].learn(b, lead, !s.unlike.has(lead) || lasting || !j.habits[lead].known())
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
