package nn

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/blas32"
)

// An Example is one question with its answer.
type Example struct {
	X      []float32
	Yes    bool // the answer to a yes-or-no question
	Class  int  // the answer when Options.Classes is set
	Weight float32
}

// Options shape a net and its fitting.
type Options struct {
	Hidden  []int // units in each hidden layer
	Classes int   // two or more to choose from; 0 for a yes-or-no question
	Epochs  int
	Decay   float64 // weight decay, as a share of the learning rate
	Seed    uint64
}

const (
	batchSize    = 128
	learningRate = 0.004
)

// Fit returns a net that minimises the weighted cross-entropy of the examples.
// The same examples and options give the same net.
func Fit(examples []Example, opts Options) *Net {
	rng := rand.New(rand.NewPCG(opts.Seed, 0))
	sizes := append(append([]int{len(examples[0].X)}, opts.Hidden...), max(opts.Classes, 1))
	t := newTrainer(sizes, rng)
	adam := Adam{SquareRate: 0.001, Decay: opts.Decay, BatchSize: batchSize}
	mean, scale := moments(examples)
	x := make([]float32, sizes[0])
	order := rng.Perm(len(examples))
	for seen, total := 0, opts.Epochs*len(order); seen < total; seen++ {
		at := seen % len(order)
		if at == 0 {
			rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		e := examples[order[at]]
		for i, v := range e.X {
			x[i] = (v - mean[i]) * scale[i]
		}
		e.X = x
		t.accumulate(e)
		if (seen+1)%batchSize == 0 {
			adam.Step(t.params, t.grads, learningRate*(1-float64(seen)/float64(total)))
		}
	}
	// The first layer takes over the standardising, so that the net stands alone.
	first := t.net.Layers[0]
	for u, row := range first.Weights {
		for i := range row {
			row[i] *= scale[i]
			first.Biases[u] -= row[i] * mean[i]
		}
	}
	return t.net
}

// moments returns each input's mean and the inverse of its standard deviation.
func moments(examples []Example) (mean, scale []float32) {
	n := float64(len(examples))
	sums := make([][2]float64, len(examples[0].X))
	for _, e := range examples {
		for i, v := range e.X {
			sums[i][0] += float64(v)
			sums[i][1] += float64(v) * float64(v)
		}
	}
	for _, s := range sums {
		m := s[0] / n
		mean = append(mean, float32(m))
		scale = append(scale, float32(1/math.Sqrt(max(s[1]/n-m*m, 1e-6))))
	}
	return mean, scale
}

type trainer struct {
	net, gradient            *Net
	params, grads            []float32   // what net and gradient are views of
	activations, derivatives [][]float32 // per layer
}

func newTrainer(sizes []int, rng *rand.Rand) *trainer {
	t := &trainer{}
	t.net, t.params = allocate(sizes)
	t.gradient, t.grads = allocate(sizes)
	for _, l := range t.net.Layers {
		for _, row := range l.Weights {
			for i := range row {
				row[i] = float32(rng.NormFloat64() / math.Sqrt(float64(len(row))))
			}
		}
		t.activations = append(t.activations, make([]float32, len(l.Biases)))
		t.derivatives = append(t.derivatives, make([]float32, len(l.Biases)))
	}
	return t
}

// allocate returns a zero net and the one slice that holds all its parameters.
func allocate(sizes []int) (*Net, []float32) {
	total := 0
	for i, units := range sizes[1:] {
		total += units * (sizes[i] + 1)
	}
	net, all := &Net{}, make([]float32, total)
	rest := all
	for i, units := range sizes[1:] {
		var l Layer
		for range units {
			l.Weights, rest = append(l.Weights, rest[:sizes[i]]), rest[sizes[i]:]
		}
		l.Biases, rest = rest[:units], rest[units:]
		net.Layers = append(net.Layers, l)
	}
	return net, all
}

// accumulate adds the gradient of one example's loss.
func (t *trainer) accumulate(e Example) {
	last, x := len(t.net.Layers)-1, e.X
	for i := range t.net.Layers {
		t.net.Layers[i].apply(t.activations[i], x, i < last)
		x = t.activations[i]
	}
	e.lossGradient(t.derivatives[last], x)
	for i := last; i >= 0; i-- {
		in := e.X
		if i > 0 {
			in = t.activations[i-1]
			clear(t.derivatives[i-1])
		}
		for u, d := range t.derivatives[i] {
			if i < last && t.activations[i][u] == 0 {
				continue
			}
			t.gradient.Layers[i].Biases[u] += d
			axpy(d, in, t.gradient.Layers[i].Weights[u])
			if i > 0 {
				axpy(d, t.net.Layers[i].Weights[u], t.derivatives[i-1])
			}
		}
	}
}

// lossGradient fills dst with the slope of the cross-entropy along each output.
func (e Example) lossGradient(dst, outputs []float32) {
	var miss [MaxUnits]float64
	if len(outputs) > 1 {
		softmax(miss[:], outputs)
		miss[e.Class]--
	} else {
		miss[0] = 1 / (1 + math.Exp(-float64(outputs[0])))
		if e.Yes {
			miss[0]--
		}
	}
	for i := range dst {
		dst[i] = float32(miss[i]) * e.Weight
	}
}

func axpy(alpha float32, x, y []float32) { blas32.Implementation().Saxpy(len(x), alpha, x, 1, y, 1) }
