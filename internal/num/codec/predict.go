package codec

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/cholesky"
)

const (
	// maxOrder spans a cycle of mains hum at the usual rates.
	maxOrder = 10
	// weightBits is the number of fractional bits in a predictor's weights.
	weightBits = 6
	// minFit is the shortest series on which a predictor repays its own bytes.
	minFit = 128
)

// A predictor holds the weights of past values, the oldest first.
type predictor []int8

// next predicts the value that follows past. Overflow wraps, alike in coding
// and decoding.
func (p predictor) next(past []int64) int64 {
	if len(past) < len(p) {
		return 0
	}
	sum := int64(1) << (weightBits - 1)
	for i, v := range past[len(past)-len(p):] {
		sum += int64(p[i]) * v
	}
	return sum >> weightBits
}

// fit returns a predictor for x, or none. Bits are spent on the logarithm of
// the error, so the least squares are weighted by the inverse of the recent
// power: otherwise the few samples of the QRS complexes would decide the fit.
func (c *Coder) fit(x []int64) predictor {
	if len(x) < minFit {
		return nil
	}
	c.diffs = c.diffs[:0]
	var size float64
	for _, v := range x {
		c.diffs = append(c.diffs, float64(v))
		size += math.Abs(float64(v)) / float64(len(x))
	}
	if size == 0 {
		return nil
	}

	const span = maxOrder + 1 // the past values and the one to predict
	var products [span * span]float64
	for t := range len(x) - maxOrder {
		window := (*[span]float64)(c.diffs[t:])
		power := span * size * size
		for _, v := range window {
			power += v * v
		}
		weight := 1 / power
		for i, v := range window {
			v *= weight
			for j := i; j < span; j++ {
				products[i*span+j] += v * window[j]
			}
		}
	}

	var weights [maxOrder]float64
	for i := range weights {
		weights[i] = products[i*span+maxOrder]
	}
	past := cholesky.Matrix{Size: maxOrder, Stride: span, Data: products[:]}
	if !past.Factor() {
		return nil
	}
	past.Solve(weights[:])
	p := make(predictor, maxOrder)
	for i := range p {
		p[i] = int8(max(math.MinInt8, min(math.MaxInt8, math.Round(weights[i]*(1<<weightBits)))))
	}
	return p
}
