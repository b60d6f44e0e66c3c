package corpus

import (
	"math"
	"slices"
)

// MatchS is the window of ANSI/AAMI EC57, within which a detection is a hit.
const MatchS = 0.15

// A Match pairs detected beats with true ones.
type Match struct {
	beats []Beat
	// Found holds the time at which each true beat was detected, or NaN.
	Found []float64
	// FalsePositives holds the detections that match no true beat.
	FalsePositives []float64

	borders []float64 // halfway between true beats
	spoiled []bool    // an invented beat lies nearer to this true one than to any other
}

// Match compares detections, in order of time, with the true beats. Each true
// beat takes the nearest detection that is still free.
func (r *Recording) Match(detected []float64) *Match {
	detected = slices.DeleteFunc(slices.Clone(detected), r.Unscored.Contains)
	m := &Match{beats: r.Beats, Found: make([]float64, len(r.Beats)), spoiled: make([]bool, len(r.Beats)+1)}
	taken := make([]bool, len(detected))
	for i, b := range r.Beats {
		best := -1
		j, _ := slices.BinarySearch(detected, b.T-MatchS)
		for ; j < len(detected) && detected[j] <= b.T+MatchS; j++ {
			if !taken[j] && (best < 0 || math.Abs(detected[j]-b.T) < math.Abs(detected[best]-b.T)) {
				best = j
			}
		}
		m.Found[i] = math.NaN()
		if best >= 0 {
			m.Found[i], taken[best] = detected[best], true
		}
		if i > 0 {
			m.borders = append(m.borders, (r.Beats[i-1].T+b.T)/2)
		}
	}
	for j, t := range detected {
		if !taken[j] {
			m.FalsePositives = append(m.FalsePositives, t)
			m.spoiled[m.nearest(t)] = true
		}
	}
	return m
}

func (m *Match) nearest(t float64) int {
	i, _ := slices.BinarySearch(m.borders, t)
	return i
}

// GoodShare returns how much of a span is good by the label of Schumm et al.:
// the nearest true beat was detected once, and no detection near it went astray.
func (m *Match) GoodShare(s Span) float64 {
	const points = 4
	good := 0
	for k := range points {
		i := m.nearest(s.Start + (s.End-s.Start)*(float64(k)+0.5)/points)
		if i < len(m.Found) && !math.IsNaN(m.Found[i]) && !m.spoiled[i] {
			good++
		}
	}
	return float64(good) / points
}

// Counts totals a match.
type Counts struct {
	TP, FN, FP int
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

// PPV is the share of detections that were true, in percent.
func (c Counts) PPV() float64 { return Percent(c.TP, c.TP+c.FP) }

// F1 is the harmonic mean of the two.
func (c Counts) F1() float64 { return Percent(2*c.TP, 2*c.TP+c.FN+c.FP) }

// RRErrorMS is the mean error of an interval between normal beats.
func (c Counts) RRErrorMS() float64 { return 1000 * c.RRErrorS / float64(c.Intervals) }
