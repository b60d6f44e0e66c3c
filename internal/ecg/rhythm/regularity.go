package rhythm

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	regularityIntervals = 64
	regularityEvery     = 16 // intervals
	// longestPattern is the most beats after which a pattern may repeat. That
	// covers bigeminy, trigeminy and the swing of breathing.
	longestPattern = 7
	// The scatter from which a rhythm is irregular, and under which it no longer is.
	irregularScatter, regularScatter = 0.09, 0.05
	// sinusPredictability is over what 64 independent intervals reach by chance,
	// 99 times in 100.
	sinusPredictability = 0.18
	// unbrokenShare of the time since the last check must lie in trusted intervals.
	unbrokenShare = 0.5
	// sustainedChecks in a row must agree.
	sustainedChecks = 3
)

// regularity gathers the trusted intervals between beats of the usual shape.
type regularity struct {
	rrS       [regularityIntervals]float64
	intervals int
	checkedS  float64
	pWave     pWave
	// These count the checks in a row that found it so.
	irregularChecks, regularChecks int
}

// add takes an interval, and returns the scatter when it is time to look at it.
func (r *regularity) add(rrS float64) (scatter float64, due bool) {
	copy(r.rrS[:], r.rrS[1:])
	r.rrS[len(r.rrS)-1] = rrS
	r.intervals++
	if r.intervals < len(r.rrS) || r.intervals%regularityEvery != 0 {
		return 0, false
	}
	return r.scatter(), true
}

// scatter is the median relative difference between intervals, at the distance
// at which they differ least. In atrial fibrillation none predicts another. Any
// that is under regularScatter is given as 0.
func (r *regularity) scatter() float64 {
	least := math.Inf(1)
	var buf [regularityIntervals]float64
	for lag := 1; lag <= longestPattern; lag++ {
		differences, small := buf[:0], 0
		for i, rrS := range r.rrS[lag:] {
			differences = append(differences, 2*math.Abs(rrS-r.rrS[i])/(rrS+r.rrS[i]))
			if differences[i] < regularScatter {
				small++
			}
		}
		if small > len(differences)/2 {
			return 0
		}
		slices.Sort(differences)
		least = min(least, differences[len(differences)/2])
	}
	return least
}

// judgeRegularity forms the lead's opinion on irregularity, after each beat.
func (l *lead) judgeRegularity() {
	pair := l.pulse.last(2)
	for i := range pair {
		if b := &pair[i]; !b.sure || !(b.Likeness > usualLikeness) {
			return
		}
	}
	if !pair[1].quiet || pair[1].obstacle != Watching {
		return
	}
	r := &l.regularity
	r.pWave.add(&l.ecg, &pair[1])
	scatter, due := r.add(pair[1].rrS)
	if !due {
		return
	}
	// Scraps of a signal that was mostly lost differ as the rate changed between them.
	unbroken := floats.Sum(r.rrS[regularityIntervals-regularityEvery:]) > unbrokenShare*(pair[1].T-r.checkedS)
	r.checkedS = pair[1].T
	chaotic := unbroken && scatter > irregularScatter && !r.pWave.seen() && r.predictability() < sinusPredictability
	r.irregularChecks = extend(r.irregularChecks, chaotic, true)
	r.regularChecks = extend(r.regularChecks, scatter < regularScatter, true)
	o := &l.rhythms[Irregular]
	o.ruledOut = r.regularChecks >= sustainedChecks
	if irregular := r.irregularChecks >= sustainedChecks; irregular || o.ruledOut {
		o.shown, o.value = irregular, scatter
	}
}

func tellIrregular(_ *Options, scatter float64) string {
	return fmt.Sprintf("The time from beat to beat has varied by about %.0f %%, with no pattern, for a minute or more.", 100*scatter)
}

func tellRegular(*Options, float64) string { return "The heartbeat is regular again." }

// predictability is the share of the intervals' variance that the few before
// each one explain, by the recursion of Levinson and Durbin. Breathing and
// blood pressure swing the sinus rate smoothly, however far and unevenly.
func (r *regularity) predictability() float64 {
	const order = 3
	centred := r.rrS
	floats.AddConst(-floats.Sum(centred[:])/regularityIntervals, centred[:])
	var covariance, weights [order + 1]float64
	for lag := range covariance {
		covariance[lag] = floats.Dot(centred[lag:], centred[:len(centred)-lag])
	}
	unexplained := covariance[0]
	for n := 1; n <= order; n++ {
		reflection := covariance[n]
		for lag := 1; lag < n; lag++ {
			reflection -= weights[lag] * covariance[n-lag]
		}
		reflection /= unexplained
		before := weights
		for lag := 1; lag < n; lag++ {
			weights[lag] -= reflection * before[n-lag]
		}
		weights[n] = reflection
		unexplained *= 1 - reflection*reflection
	}
	return 1 - unexplained/covariance[0]
}
