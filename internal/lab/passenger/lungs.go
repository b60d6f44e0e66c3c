package passenger

import "math"

// lungs draws one breath after another, each of its own length and depth.
type lungs struct {
	random      random
	who         *person
	script      *script
	pace, swell swing

	// The latest breath, and when the one after it begins.
	startS, lengthS, depth, nextS float64
	gasping                       bool
}

func newLungs(seed uint64, who *person, s *script) lungs {
	return lungs{
		random: newRandom(seed, lungStream), who: who, script: s,
		pace: newSwing(0.01, 0.04), swell: newSwing(0.01, 0.04),
	}
}

// tick returns how full the lungs are: 0 when breathed out, and 1 at the top of a usual breath.
func (l *lungs) tick(t float64) float64 {
	const (
		inShare = 0.42 // breathing in is quicker than breathing out
		fadeS   = 2
	)
	l.pace.tick(l.random)
	l.swell.tick(l.random)
	switch {
	case t < l.nextS:
	case t < l.script.BreathStopsS:
		l.breathe(t)
	default:
		l.gasp(t)
	}
	done := (t - l.startS) / l.lengthS
	volume := l.depth * ramp(done/inShare) * ramp((1-done)/(1-inShare))
	switch {
	case l.script.vacant(t):
		return volume * ramp(1-(t-l.script.leavesS)/fadeS)
	case l.gasping:
		return volume
	}
	return volume * ramp((l.script.BreathStopsS-t)/fadeS)
}

func (l *lungs) breathe(t float64) {
	const sighShare = 0.01
	r := l.random
	l.startS = t
	l.lengthS = math.Exp(0.07*l.pace.value+0.09*r.NormFloat64()) / l.who.breathHz
	l.depth = math.Exp(0.15*l.swell.value + 0.15*r.NormFloat64())
	if r.chance(sighShare) {
		l.lengthS, l.depth = 1.5*l.lengthS, 2.2*l.depth
	}
	l.nextS = t + l.lengthS
}

// gasp plans the next agonal breath. They are brief, deep and far apart, and die away.
func (l *lungs) gasp(t float64) {
	const gaspingS = 150
	r, sinceS := l.random, t-l.script.BreathStopsS
	if !l.script.Gasps || sinceS > gaspingS {
		l.nextS = never
		return
	}
	l.gasping = true
	l.startS, l.lengthS = t+r.scale(8, 22), r.between(1, 1.8)
	l.depth = r.between(1.5, 3) * (1 - 0.6*sinceS/gaspingS)
	l.nextS = l.startS + l.lengthS
}
