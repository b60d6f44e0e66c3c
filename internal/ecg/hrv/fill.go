package hrv

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/num/cholesky"
)

const (
	// modelOrder is the number of intervals from which the model predicts the
	// next. It is the usual order for the spectrum of a few minutes.
	modelOrder = 16
	// maxHole is the most intervals that are filled in a row. The model knows
	// little beyond that, and one long hole leaks less than many short ones.
	maxHole = 8
	// fillRounds is how often the model is fitted. More rounds move the bands by under 1 %.
	fillRounds = 4
)

// A tachogram is the NN intervals against the time at which each ends, with
// predicted intervals in its short holes.
type tachogram struct {
	endS, ms []float64
	holes    []hole
	// unpredictedMS2 is the autocovariance, by lag in beats, of what the
	// prediction misses, summed over the holes.
	unpredictedMS2 [maxHole]float64
}

// A hole is the predicted intervals from start up to end.
type hole struct{ start, end int }

// newTachogram fills the holes between NN intervals by the autoregressive
// interpolation of Janssen, Veldhuis and Vries: a model is fitted, each hole gets
// the values that suit it best, and the model is fitted again.
func newTachogram(endS, ms []float64) tachogram {
	t := withStraightHoles(endS, ms)
	if len(t.holes) == 0 || len(ms) <= 2*modelOrder {
		return t
	}
	meanMS := stat.Mean(t.ms, nil)
	floats.AddConst(-meanMS, t.ms)
	for range fillRounds {
		m, ok := fitModel(t.ms)
		if !ok {
			break
		}
		// Predicted intervals add nothing to the errors, so only real ones share them.
		varianceMS2 := m.errorsMS2 / float64(len(ms))
		clear(t.unpredictedMS2[:])
		for _, h := range t.holes {
			t.predict(h, &m, varianceMS2)
		}
	}
	floats.AddConst(meanMS, t.ms)
	return t
}

// withStraightHoles gives each short hole as many intervals as fit into its
// time, on a straight line. The time need not be a whole number of them: a
// premature beat may reset the sinus node.
func withStraightHoles(endS, ms []float64) tachogram {
	t := tachogram{endS: make([]float64, 0, len(ms)), ms: make([]float64, 0, len(ms))}
	for i := range ms {
		before := max(i-1, 0)
		holeS := endS[i] - ms[i]/1000 - endS[before]
		count := math.Round(2000 * holeS / (ms[before] + ms[i]))
		if count >= 1 && count <= maxHole {
			t.holes = append(t.holes, hole{len(t.ms), len(t.ms) + int(count)})
			for k := 1.0; k <= count; k++ {
				t.endS = append(t.endS, endS[before]+holeS*k/count)
				t.ms = append(t.ms, ms[before]+(ms[i]-ms[before])*k/(count+1))
			}
		}
		t.endS, t.ms = append(t.endS, endS[i]), append(t.ms, ms[i])
	}
	return t
}

// A model is an autoregressive model of a series whose mean is 0.
type model struct {
	// coupling weighs the product of two values, by their distance, in the sum
	// of the squared errors of prediction. errorsMS2 is that sum.
	coupling  [modelOrder + 1]float64
	errorsMS2 float64
}

// fitModel solves the Yule-Walker equations by Levinson's recursion. It reports
// false for a series that does not vary.
func fitModel(x []float64) (model, bool) {
	var products, filter [modelOrder + 1]float64
	for lag := range products {
		products[lag] = floats.Dot(x[lag:], x[:len(x)-lag])
	}
	m := model{errorsMS2: products[0]}
	filter[0] = 1
	for order := 1; order <= modelOrder && m.errorsMS2 > 0; order++ {
		var reflection float64
		for k := range order {
			reflection -= filter[k] * products[order-k] / m.errorsMS2
		}
		shorter := filter
		for k := 1; k <= order; k++ {
			filter[k] += reflection * shorter[order-k]
		}
		m.errorsMS2 *= 1 - reflection*reflection
	}
	for lag := range m.coupling {
		m.coupling[lag] = floats.Dot(filter[lag:], filter[:len(filter)-lag])
	}
	return m, m.errorsMS2 > 0
}

// predict gives a hole the values that make the model's errors smallest.
func (t *tachogram) predict(h hole, m *model, varianceMS2 float64) {
	n := h.end - h.start
	within := cholesky.Matrix{Size: n, Stride: n, Data: make([]float64, n*n)}
	var pull [maxHole]float64 // of the intervals around the hole
	for i := range n {
		at := h.start + i
		for j := max(at-modelOrder, 0); j <= min(at+modelOrder, len(t.ms)-1); j++ {
			weight := m.coupling[max(j-at, at-j)]
			if j >= h.start && j < h.end {
				within.Data[i*n+j-h.start] = weight
			} else {
				pull[i] -= weight * t.ms[j]
			}
		}
	}
	if !within.Factor() {
		return // the hole keeps its last values
	}
	for i := range n {
		row := make([]float64, n) // of the inverse
		row[i] = 1
		within.Solve(row)
		t.ms[h.start+i] = floats.Dot(row, pull[:n])
		floats.AddScaled(t.unpredictedMS2[:n-i], varianceMS2, row[i:])
	}
}

// unpredictedPower returns the mean square that the holes lack at a frequency
// in cycles a beat. A prediction is smoother than a heart, so without it HF
// would fall with each ectopic beat.
func (t *tachogram) unpredictedPower(cyclesPerBeat float64) float64 {
	sum := t.unpredictedMS2[0]
	for lag := 1; lag < maxHole && t.unpredictedMS2[lag] != 0; lag++ {
		sum += 2 * t.unpredictedMS2[lag] * math.Cos(2*math.Pi*cyclesPerBeat*float64(lag))
	}
	return sum / float64(len(t.ms))
}
