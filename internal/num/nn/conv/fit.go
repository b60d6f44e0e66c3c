package conv

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/nn"
)

// A Teacher gives examples, one at a time.
type Teacher interface {
	// Ask fills in the next input.
	Ask(input []float32)
	// Correct is given the net's answer to it, and fills in the gradient of the
	// loss, which is zero to begin with.
	Correct(gradient, answer []float32)
}

const (
	batchSize    = 16
	learningRate = 0.003
	weightDecay  = 0.1
	warmSteps    = 200
)

// Fit teaches the net that many examples. Nothing else may use it meanwhile.
func (n *Net) Fit(teacher Teacher, examples int) {
	t := newTrainer(n)
	adam := nn.Adam{SquareRate: 0.01, Decay: weightDecay, BatchSize: batchSize}
	for step, steps := 1, examples/batchSize; step <= steps; step++ {
		t.transpose()
		for range batchSize {
			t.accumulate(teacher)
		}
		adam.Step(n.weights, t.gradient, learningRate*min(float64(step)/warmSteps, 1-float64(step-1)/float64(steps)))
	}
}

type trainer struct {
	*Runner
	errors               []sequence // the gradient by each result
	gradient, transposed []float32  // laid out as the weights are
}

func newTrainer(n *Net) *trainer {
	like := func() []float32 { return make([]float32, len(n.weights)) }
	return &trainer{Runner: n.NewRunner(), errors: n.sequences(), gradient: like(), transposed: like()}
}

func (t *trainer) transpose() {
	for _, s := range t.net.stages {
		from, _ := s.split(t.net.weights)
		to, _ := s.split(t.transposed)
		for k := range s.depth {
			for j, w := range from[k*s.width:][:s.width] {
				to[j*s.depth+k] = w
			}
		}
	}
}

// accumulate adds one example's gradient.
func (t *trainer) accumulate(teacher Teacher) {
	for _, e := range t.errors {
		clear(e.padded)
	}
	last := len(t.net.stages)
	teacher.Ask(t.Input())
	teacher.Correct(t.errors[last].values, t.Run())
	for i := last - 1; i >= 0; i-- {
		s, e := &t.net.stages[i], t.errors[i+1].values
		if i < last-1 {
			for j, v := range t.results[i+1].values { // zero where the rectifier was shut
				e[j] = math.Float32frombits(math.Float32bits(e[j]) & -(-math.Float32bits(v) >> 31))
			}
		}
		if s.Plus > 0 {
			add(t.errors[s.Plus].values, e)
		}
		weights, biases := s.split(t.gradient)
		for row := range s.rows {
			add(biases, e[row*s.width:])
		}
		multiply(matrix{weights, s.width, 1}, matrix{t.results[i].from(s.lead), 1, s.stride}, e, s.depth, s.rows, s.width)
		if i > 0 {
			transposed, _ := s.split(t.transposed)
			multiply(matrix{t.errors[i].from(s.lead), s.stride, 1}, matrix{e, s.width, 1}, transposed, s.rows, s.width, s.depth)
		}
	}
}
