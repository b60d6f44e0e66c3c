package rhythm

import "fmt"

// sayS is how recent a lead's last sure beat must be for it to have a say.
const sayS = 5

// An opinion is what one lead says of a rhythm that needs readable beats.
type opinion struct {
	// shown is set when the lead sees the rhythm, and stays until it is ruledOut.
	shown, ruledOut bool
	// value is the measure behind the latest of the two.
	value float64
	// possibleS is when the rhythm was last seen, or could not be ruled out.
	possibleS float64
}

// decideRhythms puts each rhythm to the vote of the leads that see beats.
func (w *Watch) decideRhythms() {
	for _, k := range [...]Kind{Bradycardia, Tachycardia, Irregular} {
		var showing, silent, denying ballot
		for i, l := range w.leads {
			o := &l.rhythms[k]
			switch {
			case w.decidedS-l.pulse.lastSureT > sayS:
			case o.shown:
				showing.add(i, o)
			case o.ruledOut:
				denying.add(i, o)
			default:
				silent.add(i, o)
			}
		}
		switch {
		case k == Tachycardia && w.ventricular():
		case !w.raised[k] && showing.votes > silent.votes+denying.votes:
			w.raise(k, showing.lead, w.describe(k, showing.value))
		case w.raised[k] && denying.votes > showing.votes && k == Irregular:
			w.clear(k, "The heartbeat is regular again.")
		case w.raised[k] && denying.votes > showing.votes:
			w.clear(k, fmt.Sprintf("The heart is back at %.0f beats a minute.", denying.value))
		}
	}
}

// A ballot counts the leads of one opinion, and keeps the first.
type ballot struct {
	votes, lead int
	value       float64
}

func (b *ballot) add(lead int, o *opinion) {
	if b.votes == 0 {
		b.lead, b.value = lead, o.value
	}
	b.votes++
}

func (w *Watch) describe(k Kind, value float64) string {
	const rate = "The heart beats %.0f times a minute, over %d intervals; the limit is %g."
	switch k {
	case Bradycardia:
		return fmt.Sprintf(rate, value, slowIntervals, w.opts.BradycardiaBPM)
	case Tachycardia:
		return fmt.Sprintf(rate, value, fastIntervals, w.opts.TachycardiaBPM)
	}
	return fmt.Sprintf("The time from beat to beat has varied by about %.0f %%, with no pattern, for a minute or more.", 100*value)
}
