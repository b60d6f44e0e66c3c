package appraisal

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

// The longest run of good steps between bad ones that is put down to chance.
// Our features see each beat, and keep more true ones for the same errors if
// little is struck. The paper's see only the noise, so all of a burst must be bad.
const (
	chanceSteps      = 1
	paperChanceSteps = 8
)

// A Labeller gives the training label of Schumm et al.: time is good if the true
// beat nearest to it was detected once, with no false positive beside it.
//
// The authors struck out chance hits inside noise by hand; here a rule does. They
// also forgave their detector 5 s of recovery after an artifact. Ours needs none,
// and a beat that it misses there is a false negative.
type Labeller struct {
	borders []float64 // halfway between true beats
	good    []bool    // for each true beat
}

// An Example is a step with its label.
type Example struct {
	Step
	// GoodShare is the share of its time that is good, chance hits included.
	GoodShare float64
	// Good says that all of it is, and not by chance. AmidBad says that it lies in
	// a run which counts as chance where only the paper's features are allowed.
	Good, AmidBad bool
}

// NewLabeller compares the times of the detected beats with those of the true
// ones. Both must be in order.
func NewLabeller(trueBeats, detected []float64) *Labeller {
	l := &Labeller{good: make([]bool, len(trueBeats)+1)}
	found, falsePositives := qrs.Pair(trueBeats, detected)
	for i, t := range trueBeats {
		l.good[i] = !math.IsNaN(found[i])
		if i > 0 {
			l.borders = append(l.borders, (trueBeats[i-1]+t)/2)
		}
	}
	for _, t := range falsePositives {
		l.good[l.nearest(t)] = false
	}
	return l
}

func (l *Labeller) nearest(t float64) int {
	i, _ := slices.BinarySearch(l.borders, t)
	return i
}

// GoodShare returns how much of a stretch is good, in quarters.
func (l *Labeller) GoodShare(start, end float64) float64 {
	const points = 4
	good := 0
	for k := range points {
		if l.good[l.nearest(start+(end-start)*(float64(k)+0.5)/points)] {
			good++
		}
	}
	return float64(good) / points
}

// Label labels successive steps.
func (l *Labeller) Label(steps []Step) []Example {
	examples := make([]Example, len(steps))
	for i, s := range steps {
		share := l.GoodShare(s.Start, s.End)
		examples[i] = Example{Step: s, GoodShare: share, Good: share == 1}
	}
	strikeChanceHits(examples)
	return examples
}

func strikeChanceHits(examples []Example) {
	lastBad := -1
	for i := range examples {
		if examples[i].Good {
			continue
		}
		if run := i - lastBad - 1; lastBad >= 0 && run <= paperChanceSteps {
			for j := lastBad + 1; j < i; j++ {
				examples[j].Good, examples[j].AmidBad = run > chanceSteps, true
			}
		}
		lastBad = i
	}
}

// GoodFor reports whether a model with those options should call the step good.
func (e *Example) GoodFor(opts FitOptions) bool { return e.Good && (!opts.Paper || !e.AmidBad) }
