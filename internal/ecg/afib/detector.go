// Package afib tells atrial fibrillation from other rhythms.
//
// Every few beats a small net looks at the latest ones: at how their intervals
// differ, and at whether a P wave comes before them. The looks are then joined
// into the likeliest course of two rhythms that seldom change, by Viterbi's method.
package afib

import (
	_ "embed"
	"sync"

	"github.com/seatecg/seatecg/internal/ecg/beatclass"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/internal/num/nn"
)

const (
	windowBeats = 32
	// A look comes after each lookBeats, and speaks for as many in the middle of its window.
	lookBeats = 8
	// LagBeats is how many of the latest beats a look does not speak for.
	LagBeats = (windowBeats - lookBeats) / 2
	// BridgeS is the longest time without a beat that a rhythm is taken to last through.
	BridgeS = 30

	// changeCost is the evidence, in log-odds, that a change of rhythm must outweigh.
	changeCost = 6
	// The windows overlap, so no look may count for more than maxLogOdds.
	maxLogOdds = 4
	// unreadLogOdds stands for a window with too few intervals, as in bigeminy.
	unreadLogOdds = -1
	// firstOdds is the evidence before any look: most people have no fibrillation.
	firstOdds = -1
)

// A Beat is a heartbeat of usable time.
type Beat struct {
	T     float64
	Class beatclass.Class
	// Linked says that no beat can have been lost since the one before.
	Linked bool
	// Lead is the one that it was found in. ECG holds that lead's conditioned
	// signal, with the R wave at sample R. It may be nil, and is not kept.
	Lead int
	ECG  []float64
	R    int
}

// A Verdict is on all the beats that have had none yet.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Absent
	Present
)

// A Scorer gives the log-odds of fibrillation in the window around time t.
type Scorer func(t float64, features []float32) float64

//go:embed model.json
var modelJSON []byte

var shipped = sync.OnceValue(func() *nn.Packed { return nn.MustDecode(modelJSON, Features).Pack() })

// A Detector follows one person's beats.
type Detector struct {
	scorer   Scorer
	window   window
	features [Features]float32
	// odds is by how much the best course that ends in fibrillation leads the other.
	odds float64
}

// New returns a detector that has seen nothing. A nil scorer is the shipped net.
func New(scorer Scorer) *Detector {
	if scorer == nil {
		scorer = func(_ float64, features []float32) float64 { return shipped().LogOdds(features) }
	}
	return &Detector{scorer: scorer, odds: firstOdds}
}

// Add takes the next beat. Its verdict leaves out the latest LagBeats.
func (d *Detector) Add(b Beat) Verdict {
	d.window.add(b)
	if d.window.added < 2*lookBeats || d.window.added%lookBeats != 0 {
		return Undecided
	}
	d.odds += d.look()
	// Once one course leads by the cost of a change, both share its past.
	switch {
	case d.odds >= changeCost:
		d.odds = changeCost
		return Present
	case d.odds <= -changeCost:
		d.odds = -changeCost
		return Absent
	}
	return Undecided
}

// Likely reports whether the beats that have no verdict lean to fibrillation.
func (d *Detector) Likely() bool { return d.odds > 0 }

// Flush gives a verdict on every beat so far, when none has come for BridgeS or
// no more will.
func (d *Detector) Flush() Verdict {
	verdict := Absent
	if d.window.added >= 2*lookBeats {
		d.odds += d.look()
		if d.Likely() {
			verdict = Present
		}
	}
	d.window.added = 0
	d.odds = dsp.Clamp(d.odds, -changeCost, 0)
	return verdict
}

func (d *Detector) look() float64 {
	beats := d.window.beats()
	switch describeIntervals(&d.features, beats) {
	case tooFew:
		return unreadLogOdds
	case steady:
		return -maxLogOdds
	}
	describeAtria(&d.features, beats)
	return dsp.Clamp(d.scorer(beats[len(beats)/2].t, d.features[:]), -maxLogOdds, maxLogOdds)
}
