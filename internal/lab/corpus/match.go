package corpus

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

// MatchS is the window within which a detection is a true positive.
const MatchS = qrs.MatchS

// A Match pairs detected beats with true ones.
type Match struct {
	beats []Beat
	// Found holds the time at which each true beat was detected, or NaN.
	Found []float64
	// FalsePositives holds the detections that match no true beat.
	FalsePositives []float64
	*appraisal.Labeller
}

// Match compares detections, in order of time, with the true beats.
func (r *Recording) Match(detected []float64) *Match {
	detected = slices.DeleteFunc(slices.Clone(detected), r.Unscored.Contains)
	times := make([]float64, len(r.Beats))
	for i, b := range r.Beats {
		times[i] = b.T
	}
	m := &Match{beats: r.Beats, Labeller: appraisal.NewLabeller(times, detected)}
	m.Found, m.FalsePositives = qrs.Pair(times, detected)
	return m
}

// Counts totals a match.
type Counts struct {
	TP, FN, FP int // true positives, false negatives and false positives
	// RRErrorS is the summed error of Intervals intervals between normal beats.
	RRErrorS  float64
	Intervals int
}

// Count totals the part of a match whose times within accepts.
func (m *Match) Count(within func(t float64) bool) (c Counts) {
	for i, b := range m.beats {
		switch {
		case math.IsNaN(m.Found[i]):
			if within(b.T) {
				c.FN++
			}
		case within(m.Found[i]):
			c.TP++
			if i > 0 && b.Symbol == 'N' && m.beats[i-1].Symbol == 'N' && !math.IsNaN(m.Found[i-1]) {
				c.RRErrorS += math.Abs(m.Found[i] - m.Found[i-1] - b.T + m.beats[i-1].T)
				c.Intervals++
			}
		}
	}
	for _, t := range m.FalsePositives {
		if within(t) {
			c.FP++
		}
	}
	return c
}

// Always accepts any time.
func Always(float64) bool { return true }

// Add adds o to c.
func (c *Counts) Add(o Counts) {
	*c = Counts{c.TP + o.TP, c.FN + o.FN, c.FP + o.FP, c.RRErrorS + o.RRErrorS, c.Intervals + o.Intervals}
}

// Percent returns part over whole in percent, which is NaN for 0 over 0.
func Percent(part, whole int) float64 { return 100 * float64(part) / float64(whole) }

// Sensitivity is the share of true beats that were found, in percent.
func (c Counts) Sensitivity() float64 { return Percent(c.TP, c.TP+c.FN) }

// PPV is the positive predictive value: the share of detections that were true, in percent.
func (c Counts) PPV() float64 { return Percent(c.TP, c.TP+c.FP) }

// F1 is the harmonic mean of Sensitivity and PPV.
func (c Counts) F1() float64 { return Percent(2*c.TP, 2*c.TP+c.FN+c.FP) }

// RRErrorMS is the mean error of an interval between normal beats.
func (c Counts) RRErrorMS() float64 { return 1000 * c.RRErrorS / float64(c.Intervals) }
