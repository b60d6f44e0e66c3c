package rhythm

import (
	"fmt"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	slowIntervals, fastIntervals = 4, 16
	// The rate must come back within its limit by these margins, for this long.
	slowMarginBPM, fastMarginBPM = 5, 10
	rateRecoveryS                = 20
)

// judgeRate forms the lead's opinions on the mean rate, after each beat.
func (l *lead) judgeRate() {
	t := l.pulse.lastT()

	bpm, ok := slowRate(l.pulse.last(slowIntervals + 1))
	// An electrode that has just lost the heart gives lone pulses of its own, and more hum.
	slow := ok && l.pulse.seen && bpm < l.opts.BradycardiaBPM && !l.humChanged()
	l.rhythms[Bradycardia].followRate(t, bpm, slow, ok && bpm > l.opts.BradycardiaBPM+slowMarginBPM)

	bpm, ok = fastRate(l.pulse.last(fastIntervals + 1))
	// Kicks against the seat give beats of a steady shape, but show in the forces too.
	fast := ok && bpm > l.opts.TachycardiaBPM && !l.shakesBackrest()
	l.rhythms[Tachycardia].followRate(t, bpm, fast, ok && bpm < l.opts.TachycardiaBPM-fastMarginBPM)
}

// followRate takes a rate that is surely beyond its limit, surely within it, or neither.
func (o *opinion) followRate(t, bpm float64, beyond, inside bool) {
	if !inside {
		o.possibleS = t
	}
	o.ruledOut = t-o.possibleS >= rateRecoveryS
	if beyond || o.ruledOut {
		o.shown, o.value = beyond, bpm
	}
}

const rateWords = "The heart beats %.0f times a minute, over %d intervals; the limit is %g."

func tellSlow(opts *Options, bpm float64) string {
	return fmt.Sprintf(rateWords, bpm, slowIntervals, opts.BradycardiaBPM)
}

func tellFast(opts *Options, bpm float64) string {
	return fmt.Sprintf(rateWords, bpm, fastIntervals, opts.TachycardiaBPM)
}

func tellRateIsBack(_ *Options, bpm float64) string {
	return fmt.Sprintf("The heart is back at %.0f beats a minute.", bpm)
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
		if b.P == 0 || i > 0 && b.blind {
			return 0, false
		}
		logOdds += dsp.Min(b.LogOdds, 4)
		familiarity += b.Familiarity
	}
	n := float64(len(beats))
	return rateBPM(beats), logOdds > 2.5*n && familiarity > 0.85*n
}
