package passenger

import (
	"math"
	"math/rand/v2"

	"github.com/seatecg/seatecg/internal/num/dsp"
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

// These lie beyond the streams of any number of electrodes.
const (
	scriptStream = iota + 100
	mishapStream
	lungStream
	shakeStream
	forceStream
	quirkStream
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

// pick returns either with the same chance.
func pick[T any](r random, one, other T) T {
	if r.chance(0.5) {
		return one
	}
	return other
}

// A swing is noise of unit variance in a band: a damped resonator that is
// pushed at random on every tick.
type swing struct{ a1, a2, push, blow, value, before float64 }

func newSwing(centreHz, widthHz float64) swing {
	radius := math.Exp(-math.Pi * widthHz * tickS)
	a1, a2 := 2*radius*math.Cos(2*math.Pi*centreHz*tickS), -radius*radius
	return swing{
		a1: a1, a2: a2,
		push: math.Sqrt((1 + a2) * ((1-a2)*(1-a2) - a1*a1) / (1 - a2)),
		blow: math.Sin(2 * math.Pi * centreHz * tickS),
	}
}

func (s *swing) tick(r random) float64 {
	s.value, s.before = s.a1*s.value+s.a2*s.before+s.push*r.NormFloat64(), s.value
	return s.value
}

// strike sets the resonator ringing at about the given height.
func (s *swing) strike(height float64) { s.before -= height * s.blow }

// ring is a tick without a push.
func (s *swing) ring() float64 {
	if math.Abs(s.value)+math.Abs(s.before) < negligible {
		return 0
	}
	s.value, s.before = s.a1*s.value+s.a2*s.before, s.value
	return s.value
}

// negligible is where a decay stops. It would end in denormals, which are slow.
const negligible = 1e-9

// approach moves a value one tick towards its target, with a time constant.
func approach(value, target, seconds float64) float64 {
	if math.Abs(target-value) < negligible {
		return target
	}
	return value + (target-value)*tickS/seconds
}

// ramp rises smoothly from 0 to 1 as x does.
func ramp(x float64) float64 {
	x = dsp.Clamp(x, 0, 1)
	return x * x * (3 - 2*x)
}

// mix returns the value that lies a share of the way from one to another.
func mix(from, to, share float64) float64 { return from + (to-from)*share }

func roundTo(v, step float64) float64 { return math.Round(v/step) * step }
