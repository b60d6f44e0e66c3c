package rhythm

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/lifesigns"
)

const (
	// A sign is weighed for freshS after it last showed, which covers the delay of
	// the beats and a slide off the seat.
	freshS = 5
	// recoveryS is how long the heart must beat before an arrest is over.
	recoveryS = 10
	// A heart that still beats at racingBPM has not recovered, whatever the beats' shape.
	racingBPM = 140
	// pulselessS without a heartbeat on any lead is half of a collapse.
	pulselessS = 10
	// longestPauseS is the longest that breathing which goes on can seem to pause.
	longestPauseS = 12
	// revivedS of regular breathing outlasts what an arrest leaves of it.
	revivedS = 30
)

// decideArrest raises an urgent alert when the evidence of any lead is certain,
// and clears it when the heartbeat is back.
func (w *Watch) decideArrest() {
	for i, l := range w.leads {
		if heard, sure := w.weigh(l, silenceSign); sure && !w.raised[Asystole] {
			finding := fmt.Sprintf("No heartbeat for %.0f seconds, in a quiet signal.", l.silence.seenS-l.silence.afterT)
			w.raise(Asystole, i, heard.tell(finding))
		}
		if heard, sure := w.weigh(l, wavesSign); sure {
			w.raiseVentricular(i, heard)
		}
	}
	if w.urgent() && w.recovered() {
		for _, k := range [...]Kind{Asystole, Fibrillation, VentricularTachycardia} {
			w.clear(k, "A steady heartbeat has been back for 10 seconds.")
		}
	}
}

// weigh hears the witnesses of a sign on a lead, and reports whether it is certain.
func (w *Watch) weigh(l *lead, s sign) (heard testimony, sure bool) {
	shown := l.showing(s)
	if shown.strength == 0 || w.nowS-shown.seenS > freshS {
		return 0, false
	}
	heard = shown.loss
	heard.add(sudden, heard&doubts == 0 && !heard.has(obscured))
	heard.add(layStill, w.signs.Stance != lifesigns.Unknown && !heard.has(moved))
	heard.add(marching, s == wavesSign && l.waves.marching)
	heard.add(shaking, s == wavesSign && l.waves.shaking())
	heard.add(otherLead, w.deniedByOtherLeads(l, s))
	// Breathing outlasts an arrest by up to a minute, so it only adds to a doubt.
	doubted := heard&doubts != 0 || s == silenceSign && heard.has(obscured)
	heard.add(breathes, doubted && w.breathingGoesOn())
	heard.add(breathless, w.signs.Breathing.Ceased() && !w.signs.Returned)
	heard.add(slidOff, w.signs.Stance == lifesigns.Away)
	heard.add(nobody, w.nobodyThere())
	return heard, shown.strength+heard.weight(s) >= certain
}

// breathingGoesOn holds through a sigh, an uneven breath or a movement.
func (w *Watch) breathingGoesOn() bool {
	return w.signs.Breathing != lifesigns.NeverSeen && w.signs.BreathlessS < longestPauseS
}

// deniedByOtherLeads reports whether a sign belongs to one lead and not to the
// heart. One trusted beat anywhere ends a silence. Waves are put to the vote,
// because a lead in which they are small may still find beats among them.
func (w *Watch) deniedByOtherLeads(l *lead, s sign) bool {
	showing, beating := 0, 0
	for _, other := range w.leads {
		switch {
		case s == silenceSign && other.beatDuring(&l.silence):
			return true
		case other.waves.likely():
			showing++
		case other != l && other.beating(w.decidedS):
			beating++
		}
	}
	return s == wavesSign && beating > 0 && beating >= showing
}

// nobodyThere reports whether the load on the backrest may be a bag: it never
// showed a beat or a breath, or it came in place of a back, has shown neither
// since, and is coupled to the electrodes as that back was not.
func (w *Watch) nobodyThere() bool {
	if w.signs.Stance == lifesigns.Unknown {
		return false
	}
	neverSeen, replaced := w.signs.Breathing == lifesigns.NeverSeen, w.signs.Returned && w.signs.Stance != lifesigns.Away
	for _, l := range w.leads {
		neverSeen = neverSeen && !l.pulse.seen
		replaced = replaced && l.loss.heard.has(moved) && l.recoupled()
	}
	return neverSeen || replaced
}

// raiseVentricular names the waves of a lead. A tachycardia that decays into
// fibrillation raises that too, but not the other way round.
func (w *Watch) raiseVentricular(lead int, heard testimony) {
	waves := &w.leads[lead].waves
	perMin := 10 * math.Round(waves.perMin/10)
	switch {
	case w.raised[Fibrillation]:
	case waves.organised(w.raised[VentricularTachycardia]):
		if w.raised[VentricularTachycardia] {
			return
		}
		finding := fmt.Sprintf("Wide, regular beats, about %.0f a minute, have taken the place of the usual ones.", perMin)
		w.raise(VentricularTachycardia, lead, heard.tell(finding))
		if !w.raised[Tachycardia] {
			w.raise(Tachycardia, lead, finding)
		}
	default:
		finding := fmt.Sprintf("Fast waves, about %.0f a minute, have taken the place of the heartbeat.", perMin)
		w.raise(Fibrillation, lead, heard.tell(finding))
	}
}

func (w *Watch) ventricular() bool { return w.raised[Fibrillation] || w.raised[VentricularTachycardia] }
func (w *Watch) urgent() bool      { return w.raised[Asystole] || w.ventricular() }

// recovered reports whether a steady heartbeat is back on more leads than show waves.
func (w *Watch) recovered() bool {
	votes := 0
	for _, l := range w.leads {
		calm := l.waves.calmS >= recoveryS
		if w.ventricular() {
			bpm := 60 * float64(len(l.pulse.since(w.decidedS-recoveryS))) / recoveryS
			calm = l.waves.restedS >= recoveryS && bpm < racingBPM
		}
		switch {
		case l.waves.likely():
			votes--
		case calm && l.beating(w.decidedS) && l.pulse.steadyFor(recoveryS, w.opts.AsystoleS):
			votes++
		}
	}
	return votes > 0
}

// decideCollapse covers the arrests that the ECG cannot show.
func (w *Watch) decideCollapse() {
	last := w.lastToBeat()
	pulseless := w.decidedS-last.pulse.heartbeatS >= pulselessS
	switch {
	case !w.raised[Collapse]:
		if pulseless && w.signs.Breathing.Ceased() && w.signs.Stance == lifesigns.Still && !w.urgent() && !w.nobodyThere() {
			w.raiseCollapse(last)
		}
	case w.recovered():
		w.clear(Collapse, "A steady heartbeat has been back for 10 seconds.")
	case w.nowS-w.irregularS >= revivedS:
		w.clear(Collapse, "Regular breathing has been back for 30 seconds.")
	}
}

// lastToBeat returns the lead that showed a heartbeat last.
func (w *Watch) lastToBeat() *lead {
	return slices.MaxFunc(w.leads, func(a, b *lead) int { return cmp.Compare(a.pulse.heartbeatS, b.pulse.heartbeatS) })
}

func (w *Watch) raiseCollapse(last *lead) {
	breath := "no breath"
	if w.signs.Breathing == lifesigns.Gasping {
		breath = "only gasps"
	}
	pulse := "No heartbeat can be seen."
	if last.pulse.seen {
		pulse = fmt.Sprintf("No heartbeat has been seen for %.0f seconds.", w.decidedS-last.pulse.heartbeatS)
	}
	finding := fmt.Sprintf("The body lies still, with %s for %.0f seconds. %s", breath, w.signs.BreathlessS, pulse)
	w.raise(Collapse, slices.Index(w.leads, last), last.loss.heard.tell(finding))
}
