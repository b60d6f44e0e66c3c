package passenger

import "math"

// MishapSpan is a stretch, in seconds, in which a healthy passenger loses the
// ECG or the breath. Either takes up to half a minute more to return.
type MishapSpan struct {
	Start, End float64
	// Kind is Pillow, Coat, Slide, Rail, Fade or Apnoea.
	Kind Scenario
}

const (
	// settledS is the start of a flight, in which nothing but movement spoils
	// the signal, so that even a short one has blocks of HRV.
	settledS = 600
	// meanMishapWaitS is the mean time from one mishap of an ordinary flight to the next.
	meanMishapWaitS = 1200
	// longestRecoveryS is the most that a mishap takes to come on or to wear off.
	longestRecoveryS = 30
)

// mishaps decides when the next mishap comes, and gives the effect of the latest.
type mishaps struct {
	random random
	script *script
	dueS   float64
	// coming has not begun; it starts never if none is planned.
	coming, latest MishapSpan

	// The latest takes changeS to come on or wear off. At its height it leaves
	// a share of each electrode's capacitance, and adds a voltage.
	changeS, progress float64
	deepest           [2]float64
	furthestMV        float64

	// What follows is set on each tick.
	coupling [2]float64
	offsetMV float64
	// breath is the share of the breathing that is left.
	breath float64
}

func newMishaps(seed uint64, s *script) *mishaps {
	m := &mishaps{random: newRandom(seed, mishapStream), script: s, coming: MishapSpan{Start: never}, changeS: 1}
	m.dueS = settledS + meanMishapWaitS*m.random.ExpFloat64()
	return m
}

// plan lets a mishap that is due come with a movement that could bring it.
func (m *mishaps) plan(span MovementSpan, a Activity) {
	const stillShare = 0.6 // the others wait for a movement
	if span.End <= m.dueS || span.End >= m.script.calmFromS() {
		return
	}
	r := m.random
	next := MishapSpan{Start: span.Start}
	var lengthS float64
	switch {
	case span.Movement == Still && r.chance(stillShare):
		next.Start = onTick(r.between(max(span.Start, m.dueS), span.End))
		next.Kind, lengthS = pick(r, Rail, Fade), r.scale(20, 90)
		if a == Sleep && r.chance(0.6) {
			next.Kind, lengthS = Apnoea, r.scale(10, 45)
		}
	case span.Start < m.dueS:
		return
	case span.Movement == Shifting:
		next.Kind, lengthS = pick(r, Pillow, Slide), r.scale(40, 300)
	case span.Movement == Leaning:
		next.Kind, lengthS = Coat, r.scale(60, 400)
	default:
		return
	}
	next.End = onTick(min(next.Start+lengthS, m.script.calmFromS()))
	m.coming = next
	m.dueS = next.End + longestRecoveryS + meanMishapWaitS*r.ExpFloat64()
}

// moveByS returns when, after t, the passenger must move to be rid of a mishap.
func (m *mishaps) moveByS(t float64) float64 {
	kind := m.latest.Kind
	if t < m.latest.End && (kind == Pillow || kind == Coat || kind == Slide) {
		return m.latest.End
	}
	return never
}

// tick advances the effects, and reports whether a mishap begins at t.
func (m *mishaps) tick(t float64) (began bool) {
	if t == m.script.onsetS && m.script.mishap.Kind != "" {
		m.coming = m.script.mishap
	}
	began = t >= m.coming.Start
	if began {
		m.begin()
	}
	if t < m.latest.End {
		m.progress = min(m.progress+tickS/m.changeS, 1)
	} else {
		m.progress = max(m.progress-tickS/m.changeS, 0)
	}

	m.coupling, m.offsetMV, m.breath = [...]float64{1, 1}, 0, 1
	if m.progress == 0 {
		return began
	}
	level := ramp(m.progress)
	for side, share := range m.deepest {
		m.coupling[side] = math.Pow(share, level)
	}
	m.offsetMV = level * m.furthestMV
	if m.latest.Kind == Apnoea {
		m.breath = 1 - level
	}
	return began
}

func (m *mishaps) begin() {
	r := m.random
	m.latest, m.coming = m.coming, MishapSpan{Start: never}
	m.changeS, m.progress = upheavalS, 0
	m.deepest, m.furthestMV = [...]float64{1, 1}, 0
	both := func(share float64) [2]float64 { return [...]float64{share, share} }
	// Capacitance falls with distance: a shirt is 1 mm thick, a coat 4 to 12 mm and a pillow 30 mm or more.
	switch m.latest.Kind {
	case Pillow:
		m.deepest = both(r.scale(0.005, 0.03))
	case Coat:
		m.deepest = both(r.scale(0.08, 0.25))
	case Slide:
		m.deepest[r.IntN(2)] = r.scale(0.003, 0.03)
	case Fade:
		m.changeS, m.deepest = r.scale(8, longestRecoveryS), both(r.scale(0.005, 0.05))
	case Rail:
		// Charge leaks in faster than the bias resistor takes it away.
		m.changeS, m.furthestMV = r.scale(4, longestRecoveryS), r.sign()*r.between(1.5, 2.5)*railMV
	}
}
