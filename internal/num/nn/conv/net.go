// Package conv is a net of one-dimensional convolutions that answers for every
// position of a sequence, and its fitting by Adam. Layers may halve or double
// the number of positions and add an earlier result, which makes a U-Net
// (Ronneberger, Fischer and Brox, 2015).
//
// Sequences are stored position by position, so the taps of a convolution are
// adjacent in memory and each layer is one product of matrices.
package conv

import (
	"math"
	"math/rand/v2"
)

// A Layer is the shape of one convolution. A rectifier follows all but the last.
type Layer struct {
	Taps     int // at most 9
	Channels int // how many the layer gives, a multiple of 16
	// Halve and Double change the number of positions, which stays a multiple of 4.
	Halve, Double bool
	// Plus is the number, from 1, of an earlier layer whose result is added, or 0.
	Plus int
}

// A Shape is a net without its weights.
type Shape struct {
	Positions, Channels int // the size of the input, both multiples of 4
	Layers              []Layer
}

// A Net is not changed by use, so goroutines may share it.
type Net struct {
	shape   Shape
	stages  []stage
	weights []float32
}

// A stage is a layer as a product: rows×depth inputs by depth×width weights.
type stage struct {
	Layer
	rows, depth, width int
	lead, stride       int // inputs before the first position, and from row to row
	at                 int // where its weights start among the net's; its biases follow them
}

func (s *stage) split(all []float32) (weights, biases []float32) {
	return all[s.at:][:s.depth*s.width], all[s.at+s.depth*s.width:][:s.width]
}

// New returns a net with random weights.
func New(shape Shape, seed uint64) *Net {
	n, rng := blank(shape), rand.New(rand.NewPCG(seed, 0))
	for _, s := range n.stages {
		spread := math.Sqrt(2 / float64(s.depth))
		if s.Plus > 0 {
			spread /= 3 // keeps the sums from growing from layer to layer
		}
		weights, _ := s.split(n.weights)
		for i := range weights {
			weights[i] = float32(spread * rng.NormFloat64())
		}
	}
	return n
}

// blank returns a net whose weights are all zero.
func blank(shape Shape) *Net {
	n := &Net{shape: shape}
	positions, channels, size := shape.Positions, shape.Channels, 0
	for _, l := range shape.Layers {
		s := stage{Layer: l, rows: positions, depth: l.Taps * channels, width: l.Channels, lead: (l.Taps - 1) / 2 * channels, stride: channels, at: size}
		if l.Halve {
			positions, s.rows, s.stride = positions/2, positions/2, 2*channels
		}
		if l.Double {
			positions, s.width = 2*positions, 2*l.Channels
		}
		size += (s.depth + 1) * s.width
		n.stages, channels = append(n.stages, s), l.Channels
	}
	n.weights = make([]float32, size)
	return n
}

// A sequence has zeros on each side, for the taps that reach beyond its ends.
type sequence struct {
	padded, values []float32
	pad            int
}

func (s *sequence) from(lead int) []float32 { return s.padded[s.pad-lead:] }

// sequences returns room for the input and for each layer's result.
func (n *Net) sequences() (all []sequence) {
	add := func(size, channels int) {
		pad := 4 * channels
		padded := make([]float32, size+2*pad)
		all = append(all, sequence{padded, padded[pad:][:size], pad})
	}
	add(n.shape.Positions*n.shape.Channels, n.shape.Channels)
	for _, s := range n.stages {
		add(s.rows*s.width, s.Channels)
	}
	return all
}

// A Runner holds the memory in which one goroutine asks a net.
type Runner struct {
	net     *Net
	results []sequence
}

// NewRunner returns a runner of the net.
func (n *Net) NewRunner() *Runner { return &Runner{n, n.sequences()} }

// Input returns the values to fill before Run.
func (r *Runner) Input() []float32 { return r.results[0].values }

// Run returns the last layer's result, which is valid until the next call.
func (r *Runner) Run() (out []float32) {
	for i := range r.net.stages {
		s := &r.net.stages[i]
		weights, biases := s.split(r.net.weights)
		out = r.results[i+1].values
		for filled := copy(out, biases); filled < len(out); filled *= 2 {
			copy(out[filled:], out[:filled])
		}
		if s.Plus > 0 {
			add(out, r.results[s.Plus].values)
		}
		multiply(matrix{out, s.width, 1}, matrix{r.results[i].from(s.lead), s.stride, 1}, weights, s.rows, s.depth, s.width)
		if i < len(r.net.stages)-1 {
			rectify(out)
		}
	}
	return out
}
