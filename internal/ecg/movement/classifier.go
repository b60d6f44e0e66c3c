package movement

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// A Classifier gives each window of one recording its class.
type Classifier struct {
	emit    func(start, end float64, class string)
	classes []string
	scorer  scorer
	reach   int64
	steps   dsp.History[scored]
	given   int64
	sum     []float64
}

type scored struct {
	start, end   float64
	empty, known bool
	scores       [MaxClasses]float64
}

// NewClassifier returns a classifier that calls emit for each window, once it
// has seen as many after it as the method smooths over.
func (m *Model) NewClassifier(emit func(start, end float64, class string)) *Classifier {
	r, _ := recipeOf(m.Method, m.Version)
	return &Classifier{
		emit:    emit,
		classes: m.Classes,
		scorer:  m.fitted.newScorer(),
		reach:   int64(r.reach),
		steps:   dsp.NewHistory[scored](2*maxReach + 1),
		sum:     make([]float64, len(m.Classes)),
	}
}

// Push takes the next window.
func (c *Classifier) Push(w *Window) {
	s := c.steps.Next()
	*s = scored{start: w.Start, end: w.End, empty: len(w.ECG) == 0}
	s.known = !s.empty && c.scorer(s.scores[:len(c.classes)], w)
	if c.steps.End() > c.given+c.reach {
		c.give()
	}
}

// Close gives the classes of the last windows.
func (c *Classifier) Close() {
	for c.given < c.steps.End() {
		c.give()
	}
}

func (c *Classifier) give() {
	s, class := c.steps.At(c.given), Unknown
	if c.addUp() {
		class = c.classes[floats.MaxIdx(c.sum)]
	}
	c.given++
	c.emit(s.start, s.end, class)
}

// addUp sums the scores around the next step, as far as a gap, and reports whether there were any.
func (c *Classifier) addUp() (known bool) {
	lo := max(c.given-c.reach, 0)
	around := c.steps.Slice(lo, min(c.given+c.reach+1, c.steps.End()))
	at := int(c.given - lo)
	if around[at].empty {
		return false
	}
	for at > 0 && !around[at-1].empty {
		at--
	}
	clear(c.sum)
	for ; at < len(around) && !around[at].empty; at++ {
		if around[at].known {
			floats.Add(c.sum, around[at].scores[:len(c.sum)])
			known = true
		}
	}
	return known && !floats.HasNaN(c.sum)
}

// A Confusion counts the seconds of each true class by the class they were given.
type Confusion struct {
	Classes []string `json:"classes"`
	// Seconds has a row for each true class. Its last column is for Unknown.
	Seconds [][]float64 `json:"seconds"`
}

// NewConfusion returns an empty table.
func NewConfusion(classes []string) *Confusion {
	c := &Confusion{Classes: classes}
	for range classes {
		c.Seconds = append(c.Seconds, make([]float64, len(classes)+1))
	}
	return c
}

// Add counts time of the class truth, which must be one of Classes.
func (c *Confusion) Add(truth, given string, seconds float64) {
	column := slices.Index(c.Classes, given)
	if column < 0 {
		column = len(c.Classes)
	}
	c.Seconds[slices.Index(c.Classes, truth)][column] += seconds
}

// Right returns the time that was classed rightly, and all the time.
func (c *Confusion) Right() (rightS, totalS float64) {
	for i, row := range c.Seconds {
		rightS, totalS = rightS+row[i], totalS+floats.Sum(row)
	}
	return rightS, totalS
}
