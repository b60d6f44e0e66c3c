package passenger

import (
	"math"
	"math/rand/v2"
)

// Each part draws from a stream of its own, so that a change to one part, or to
// the sample rate, leaves the others as they were.
const (
	personStream = iota + 1
	itineraryStream
	bodyStream
	heartStream
	contactStream
	amplifierStream
	referenceStream
	quiverStream
	troubleStream
	accelStream
	// Each of several electrodes takes two streams from here on.
	firstElectrodeStream
)

type random struct{ *rand.Rand }

func newRandom(seed, stream uint64) random {
	// Stirring keeps neighbouring seeds from starting alike.
	stir := rand.NewPCG(seed, stream)
	return random{rand.New(rand.NewPCG(stir.Uint64(), stir.Uint64()))}
}

func (r random) between(low, high float64) float64 { return low + (high-low)*r.Float64() }

// scale is like between, but as likely to halve as to double.
func (r random) scale(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

func (r random) chance(p float64) bool { return r.Float64() < p }

func (r random) sign() float64 { return float64(2*r.IntN(2) - 1) }

// A swing is noise of unit variance in a band: a damped resonator that is
// pushed at random on every tick.
type swing struct{ a1, a2, push, value, before float64 }

func newSwing(centreHz, widthHz float64) swing {
	radius := math.Exp(-math.Pi * widthHz * tickS)
	a1, a2 := 2*radius*math.Cos(2*math.Pi*centreHz*tickS), -radius*radius
	return swing{a1: a1, a2: a2, push: math.Sqrt((1 + a2) * ((1-a2)*(1-a2) - a1*a1) / (1 - a2))}
}

func (s *swing) tick(r random) float64 {
	s.value, s.before = s.a1*s.value+s.a2*s.before+s.push*r.NormFloat64(), s.value
	return s.value
}

// approach moves a value one tick towards its target, with a time constant.
func approach(value, target, seconds float64) float64 {
	if math.Abs(target-value) < 1e-9 { // or a decay would end in denormals, which are slow
		return target
	}
	return value + (target-value)*tickS/seconds
}

// ramp rises smoothly from 0 to 1 as x does.
func ramp(x float64) float64 {
	x = clamp(x, 0, 1)
	return x * x * (3 - 2*x)
}

func clamp(v, low, high float64) float64 { return min(max(v, low), high) }
