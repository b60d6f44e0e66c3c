package nn

import "math"

// Adam is the optimiser of Kingma and Ba (2015), with the decoupled weight
// decay of Loshchilov and Hutter (2019). It serves one set of weights.
type Adam struct {
	SquareRate float64 // 1 − β₂: how fast the mean square follows the gradient
	Decay      float64 // weight decay, as a share of the learning rate
	BatchSize  float64 // how many examples each gradient is the sum of

	mean, square []float64
	steps        float64
}

// Step moves the weights against the gradient, and clears that for the next batch.
func (a *Adam) Step(weights, gradient []float32, rate float64) {
	const beta1 = 0.9
	if a.mean == nil {
		a.mean, a.square = make([]float64, len(weights)), make([]float64, len(weights))
	}
	a.steps++
	unbias := math.Sqrt(1-math.Pow(1-a.SquareRate, a.steps)) / (1 - math.Pow(beta1, a.steps))
	for i, sum := range gradient {
		g := float64(sum)/a.BatchSize + 1e-12 // keeps a dead unit's moments out of the slow denormal range
		a.mean[i] += (1 - beta1) * (g - a.mean[i])
		a.square[i] += a.SquareRate * (g*g - a.square[i])
		w := float64(weights[i])
		weights[i] = float32(w - rate*(unbias*a.mean[i]/(math.Sqrt(a.square[i])+1e-8)+a.Decay*w))
	}
	clear(gradient)
}
