package nn

import "github.com/seatecg/seatecg/internal/dsp"

// Packed is a net with one output, laid out for speed: each layer holds the
// weights of an input side by side, and last the biases.
type Packed struct{ layers []packedLayer }

type packedLayer struct {
	units   int
	weights []float64
}

// Pack copies a net that passes Check, and has at most MaxUnits inputs.
func (n *Net) Pack() *Packed {
	var p Packed
	for _, l := range n.Layers {
		var weights []float64
		for i := range l.Weights[0] {
			for _, row := range l.Weights {
				weights = append(weights, float64(row[i]))
			}
		}
		for _, b := range l.Biases {
			weights = append(weights, float64(b))
		}
		p.layers = append(p.layers, packedLayer{len(l.Biases), weights})
	}
	return &p
}

// LogOdds returns the net's answer for the inputs x.
func (p *Packed) LogOdds(x []float32) float64 {
	var in, out [MaxUnits + 1]float64
	n := len(x)
	for i, v := range x {
		in[i] = float64(v)
	}
	for _, l := range p.layers {
		in[n] = 1
		dsp.Combine(out[:l.units], l.weights, in[:n+1], l.units)
		n = l.units
		for u, v := range out[:n] {
			in[u] = max(v, 0)
		}
	}
	return out[0]
}
