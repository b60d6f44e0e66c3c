package passenger

import "math"

// static is the charge on the clothes. On a capacitance that changes it is a
// voltage, so whatever stirs the cloth shows in the ECG, however little it presses.
type static struct {
	random random
	who    *person
	// rubbed is the fresh charge that movement leaves, from 0 to about 1.
	rubbed float64
	wander swing
	// A slip comes in a movement, and a crease as the cloth settles after one.
	slip, crease pulse
}

func newStatic(r random, who *person) static {
	return static{random: r, who: who, wander: newSwing(0.4, 0.8)}
}

// tick returns the slow waves that the breath, the beats and a shake make.
func (s *static) tick(t float64, b *body) (mv float64) {
	const (
		chargeS, leakS = 4, 25
		slipsPerS      = 5    // at an effort of 1
		creasesPerS    = 0.05 // with a fresh charge of 1
	)
	r := s.random
	if b.effort > s.rubbed {
		s.rubbed = approach(s.rubbed, b.effort, chargeS)
	} else {
		s.rubbed = approach(s.rubbed, 0, leakS)
	}
	if s.slip.over(t) && r.chance(slipsPerS*tickS*math.Sqrt(b.effort)*b.contact) {
		s.slip = newPulse(r, t, r.scale(0.008, 0.022), r.scale(0.6, 3)*(0.5+b.effort))
	}
	if s.crease.over(t) && r.chance(creasesPerS*tickS*s.rubbed*b.contact) {
		s.crease = newPulse(r, t, r.scale(0.1, 0.35), r.scale(1, 6))
	}
	stirMV := s.who.breathMV*(b.breath+0.15*s.wander.tick(r)) + s.who.recoilMV*b.recoil.value
	return b.contact * (stirMV*(1+3*s.rubbed) + b.shake.sizeMV*b.shake.value + s.crease.at(t))
}

// A pulse is cloth jerking over an electrode. The briefest are as brief as a
// QRS complex, and are what a detector takes for one.
type pulse struct{ atS, widthS, sizeMV, rebound float64 }

const pulseReach = 5 // a pulse reaches this many widths to each side

// newPulse returns a pulse of either sign that begins at t.
func newPulse(r random, t, widthS, sizeMV float64) pulse {
	return pulse{atS: t + pulseReach*widthS, widthS: widthS, sizeMV: r.sign() * sizeMV, rebound: r.between(-0.8, 0.8)}
}

func (p pulse) over(t float64) bool { return t >= p.atS+pulseReach*p.widthS }

func (p pulse) at(t float64) float64 {
	if math.Abs(t-p.atS) >= pulseReach*p.widthS {
		return 0
	}
	x := (t - p.atS) / p.widthS
	return p.sizeMV * (1 - p.rebound*x) * bell(x)
}
