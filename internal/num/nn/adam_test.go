package nn

import (
	"math"
	"testing"
)

// By the paper's algorithm 1, a steady gradient of any size moves a weight by
// the learning rate in each step, and decoupled decay takes its share besides.
func TestAdamStepsByTheLearningRate(t *testing.T) {
	adam := Adam{SquareRate: 0.001, Decay: 0.5, BatchSize: 4}
	weights := []float32{1, -2}
	for _, want := range [][]float32{{0.85, -1.8}, {0.7075, -1.61}} {
		gradient := []float32{400, -0.4}
		adam.Step(weights, gradient, 0.1)
		for i := range weights {
			if math.Abs(float64(weights[i]-want[i])) > 1e-5 || gradient[i] != 0 {
				t.Fatalf("weights %v with the gradient %v left, want %v and none", weights, gradient, want)
			}
		}
	}
}
