// Package nn is a small multilayer perceptron that gives the log-odds of a
// yes-or-no question or the probabilities of several classes, and its fitting by Adam.
package nn

import (
	"fmt"
	"math"
	"slices"
)

// A Net is a stack of dense layers with rectifiers between them. It has one
// output for a yes-or-no question, and otherwise one for each class.
// It is not changed by use, so goroutines may share it.
type Net struct {
	Layers []Layer `json:"layers"`
}

// A Layer has one row of weights and one bias per unit.
type Layer struct {
	Weights [][]float32 `json:"weights"`
	Biases  []float32   `json:"biases"`
}

// MaxUnits is the widest a layer may be.
const MaxUnits = 64

// Check reports whether the net fits together and takes that many inputs.
func (n *Net) Check(inputs int) error { return n.CheckClasses(inputs, 1) }

// CheckClasses is Check for a net with that many outputs.
func (n *Net) CheckClasses(inputs, outputs int) error {
	for i, l := range n.Layers {
		ragged := slices.ContainsFunc(l.Weights, func(row []float32) bool { return len(row) != inputs })
		if ragged || len(l.Weights) != len(l.Biases) || len(l.Biases) > MaxUnits {
			return fmt.Errorf("layer %d does not have a bias and %d weights for each of at most %d units", i+1, inputs, MaxUnits)
		}
		inputs = len(l.Biases)
	}
	if inputs != outputs || len(n.Layers) == 0 {
		return fmt.Errorf("the net has %d outputs, not %d", inputs, outputs)
	}
	return nil
}

// LogOdds returns the net's answer for the inputs x.
func (n *Net) LogOdds(x []float32) float64 {
	var scratch [2][MaxUnits]float32
	return float64(n.forward(&scratch, x)[0])
}

// Probabilities fills dst with the probability of each class for the inputs x.
func (n *Net) Probabilities(dst []float64, x []float32) {
	var scratch [2][MaxUnits]float32
	softmax(dst, n.forward(&scratch, x))
}

func softmax(dst []float64, outputs []float32) {
	top, sum := slices.Max(outputs), 0.0
	for i, z := range outputs {
		dst[i] = math.Exp(float64(z - top))
		sum += dst[i]
	}
	for i := range outputs {
		dst[i] /= sum
	}
}

func (n *Net) forward(scratch *[2][MaxUnits]float32, x []float32) []float32 {
	for i := range n.Layers {
		out := scratch[i%2][:len(n.Layers[i].Biases)]
		n.Layers[i].apply(out, x, i < len(n.Layers)-1)
		x = out
	}
	return x
}

func (l *Layer) apply(dst, x []float32, rectify bool) {
	u := 0
	for ; u+4 <= len(dst); u += 4 { // four units at once hide the latency of addition
		w0, w1, w2, w3 := l.Weights[u][:len(x)], l.Weights[u+1][:len(x)], l.Weights[u+2][:len(x)], l.Weights[u+3][:len(x)]
		s0, s1, s2, s3 := l.Biases[u], l.Biases[u+1], l.Biases[u+2], l.Biases[u+3]
		for i, v := range x {
			s0 += w0[i] * v
			s1 += w1[i] * v
			s2 += w2[i] * v
			s3 += w3[i] * v
		}
		dst[u], dst[u+1], dst[u+2], dst[u+3] = s0, s1, s2, s3
	}
	for ; u < len(dst); u++ {
		sum := l.Biases[u]
		for i, w := range l.Weights[u] {
			sum += w * x[i]
		}
		dst[u] = sum
	}
	if rectify {
		for u, v := range dst {
			dst[u] = max(v, 0)
		}
	}
}
