package rhythm

import (
	"fmt"

	"github.com/seatecg/seatecg/internal/dsp"
)

const (
	slowIntervals, fastIntervals = 4, 16
	// The rate must come back within its limit by these margins, for this long.
	slowMarginBPM, fastMarginBPM = 5, 10
	rateRecoveryS                = 20
)

// checkRate raises or clears the alerts on the mean rate, after each beat.
func (w *Watch) checkRate() {
	t := w.pulse.lastT()
	if bpm, ok := slowRate(w.pulse.last(slowIntervals + 1)); !w.raised[Bradycardia] && ok && w.pulse.seen && bpm < w.opts.BradycardiaBPM {
		w.lastSeenS[Bradycardia] = t
		w.raise(Bradycardia, fmt.Sprintf("The heart beats %.0f times a minute, over %d intervals; the limit is %g.", bpm, slowIntervals, w.opts.BradycardiaBPM))
	} else if w.over(Bradycardia, ok && bpm > w.opts.BradycardiaBPM+slowMarginBPM) {
		w.clear(Bradycardia, fmt.Sprintf("The heart is back at %.0f beats a minute.", bpm))
	}
	if bpm, ok := fastRate(w.pulse.last(fastIntervals + 1)); !w.raised[Tachycardia] && !w.raised[Fibrillation] && ok && bpm > w.opts.TachycardiaBPM {
		w.lastSeenS[Tachycardia] = t
		w.raise(Tachycardia, fmt.Sprintf("The heart beats %.0f times a minute, over %d intervals; the limit is %g.", bpm, fastIntervals, w.opts.TachycardiaBPM))
	} else if w.over(Tachycardia, ok && bpm < w.opts.TachycardiaBPM-fastMarginBPM) {
		w.clear(Tachycardia, fmt.Sprintf("The heart is back at %.0f beats a minute.", bpm))
	}
}

// over reports whether an alert is raised, and its rhythm has been ruled out at
// each beat for long enough.
func (w *Watch) over(k Kind, ruledOut bool) bool {
	if !ruledOut {
		w.lastSeenS[k] = w.pulse.lastT()
	}
	return w.raised[k] && w.pulse.lastT()-w.lastSeenS[k] >= rateRecoveryS
}

func rateBPM(beats []beat) float64 {
	return 60 * float64(len(beats)-1) / (beats[len(beats)-1].T - beats[0].T)
}

// slowRate returns the rate of the beats, and whether none can have been missed.
func slowRate(beats []beat) (bpm float64, ok bool) {
	for i := range beats {
		if b := &beats[i]; b.LogOdds <= 0 || i > 0 && (!b.quiet || b.obstacle != Watching) {
			return 0, false
		}
	}
	return rateBPM(beats), true
}

// fastRate returns the rate of the beats, and whether it is not the work of noise.
func fastRate(beats []beat) (bpm float64, ok bool) {
	var logOdds, familiarity float64
	for i := range beats {
		b := &beats[i]
		if b.P == 0 || i > 0 && b.obstacle >= NoContact {
			return 0, false
		}
		logOdds += dsp.Min(b.LogOdds, 4)
		familiarity += b.Familiarity
	}
	n := float64(len(beats))
	return rateBPM(beats), logOdds > 2.5*n && familiarity > 0.85*n
}
