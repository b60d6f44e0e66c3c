package passenger

import "math"

// Beat is one true heartbeat.
type Beat struct {
	// T is the time of the R wave in seconds.
	T float64
	// Symbol is Normal, Ventricular or Atrial.
	Symbol byte
}

// The kinds of beat, by their WFDB symbols.
const (
	Normal      = 'N'
	Ventricular = 'V' // a PVC, or a beat of ventricular tachycardia
	Atrial      = 'A' // a PAC
)

// shortestRRS leaves room for a beat's P wave after the R wave before it.
const shortestRRS = 0.38

// A vector's x points to the left arm, its y to the feet and its z out of the chest.
type vector struct{ x, y, z float64 }

// polar returns a vector in the frontal plane.
func polar(size, degrees float64) vector {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return vector{x: size * cos, y: size * sin}
}

// tilted is like polar, with a part out of the chest that is given as a share of size.
func tilted(size, degrees, forward float64) vector {
	v := polar(size, degrees)
	v.z = size * forward
	return v
}

func (v vector) along(lead vector) float64 { return v.x*lead.x + v.y*lead.y + v.z*lead.z }

// A wave is a bell curve whose two sides may differ in width.
type wave struct {
	// atS is the time of its peak after the R wave.
	atS, riseS, fallS float64
	peakMV            vector
}

// A cycle is a beat with its shape.
type cycle struct {
	Beat
	waves []wave
}

// heart paces the beats, and gives the electric dipole that they make.
type heart struct {
	random random
	who    *person
	script *script
	// quiver is nil unless the heart comes to fibrillate.
	quiver *quiver

	// cycles holds the last two beats and the coming one. No other is near
	// enough to show.
	cycles [3]cycle
	// pauseS is the time by which a ventricular beat came early. The sinus
	// node is not reset by it, so the next interval is that much longer.
	pauseS float64
	// racingBPM is the rate of a ventricular tachycardia, should one come.
	racingBPM float64

	rate, variability, arousal, breath float64
	bloodPressure, drift               swing
}

func newHeart(seed uint64, who *person, s *script) *heart {
	h := &heart{
		random:        newRandom(seed, heartStream),
		who:           who,
		script:        s,
		quiver:        newQuiver(seed, who, s),
		rate:          1,
		variability:   1,
		bloodPressure: newSwing(0.1, 0.03),
		drift:         newSwing(0.005, 0.02),
	}
	for i := range h.cycles {
		h.cycles[i].waves = make([]wave, 0, 5)
	}
	h.racingBPM = newRandom(seed, quiverStream).between(172, 218)
	h.start(0)
	return h
}

// start schedules the first beat of someone who sits down at t.
func (h *heart) start(t float64) {
	h.pauseS = 0
	h.schedule(Beat{T: t + h.random.between(0.4, 0.8), Symbol: Normal})
}

func (h *heart) tick(t float64, a Activity, b *body) {
	habit := habits[a]
	h.rate = approach(h.rate, habit.heartRate, 60)
	h.variability = approach(h.variability, habit.variability, 60)
	h.arousal = approach(h.arousal, b.effort, 12)
	h.breath = min(b.breath, 1.5) // the reflex saturates in a sigh
	h.bloodPressure.tick(h.random)
	h.drift.tick(h.random)
	if h.quiver != nil {
		h.quiver.tick(t)
	}
}

// coming returns the next beat.
func (h *heart) coming() Beat { return h.cycles[2].Beat }

// rhythm returns the one that governs the interval after the latest beat.
func (h *heart) rhythm() Rhythm { return h.script.rhythmAt(h.coming().T) }

func (h *heart) meanRRS() float64 {
	switch h.rhythm() {
	case rhythmBradycardia:
		return 60.0 / 30
	case rhythmVT:
		return 60 / h.racingBPM
	case rhythmSVT:
		return 60.0 / 170
	case rhythmAF:
		return 60 / (h.who.restingBPM + 20)
	default:
		return 60 / (h.who.restingBPM * h.rate * (1 + 0.1*h.arousal))
	}
}

// beat lets the coming beat happen, and decides on the one after it.
func (h *heart) beat() {
	r, afterS := h.random, h.coming().T
	switch h.rhythm() {
	case rhythmBradycardia, rhythmSVT:
		h.schedule(Beat{T: afterS + h.meanRRS()*(1+0.02*h.drift.value+0.008*r.NormFloat64()), Symbol: Normal})
	case rhythmVT:
		h.schedule(Beat{T: afterS + h.meanRRS()*(1+0.012*r.NormFloat64()), Symbol: Ventricular})
	case rhythmAF:
		// The AV node rests, and then passes on whichever impulse comes first.
		waitS := (h.meanRRS() - shortestRRS) * (r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64()) / 3
		h.schedule(Beat{T: afterS + shortestRRS + waitS, Symbol: Normal})
	default:
		h.schedule(h.nextInSinusRhythm())
	}
}

func (h *heart) nextInSinusRhythm() Beat {
	r, last := h.random, h.coming()
	sway := -h.who.breathingSway*h.breath + h.who.pressureSway*h.bloodPressure.value
	rrS := h.meanRRS() * (1 + h.variability*sway + 0.025*h.drift.value + 0.005*r.NormFloat64())

	next := Beat{Symbol: Normal}
	switch draw := r.Float64(); {
	case last.Symbol != Normal:
		rrS, h.pauseS = rrS+h.pauseS, 0
	case draw < h.who.ventricularShare:
		early := max(rrS*r.between(0.56, 0.68), shortestRRS)
		next.Symbol, rrS, h.pauseS = Ventricular, early, rrS-early
	case draw < h.who.ventricularShare+h.who.atrialShare:
		next.Symbol, rrS = Atrial, rrS*r.between(0.62, 0.76)
	}
	next.T = last.T + max(rrS, shortestRRS)
	return next
}

func (h *heart) schedule(b Beat) {
	if b.T >= h.script.HeartStopsS || h.script.vacant(b.T) {
		b.T = never
	}
	h.cycles = [...]cycle{h.cycles[1], h.cycles[2], {Beat: b, waves: h.shape(h.cycles[0].waves[:0], b.Symbol)}}
}

// shape appends the waves of a beat to dst.
func (h *heart) shape(dst []wave, symbol byte) []wave {
	who := h.who
	mv, width := who.heightMV*(1+0.015*h.random.NormFloat64()), who.qrsStretch
	// Repolarisation shortens as the rate rises, by Bazett's square root.
	qt := math.Sqrt(h.meanRRS())
	if symbol == Ventricular {
		axis := who.ventricularAxisDeg
		return append(dst,
			wave{0, 0.024, 0.022, tilted(1.4*mv, axis, 0.6)},
			wave{0.065, 0.018, 0.025, tilted(-0.3*mv, axis+20, 0.3)},
			wave{0.28 * qt, 0.07, 0.05, tilted(-0.5*mv, axis, 0.5)},
		)
	}
	axis := who.axisDeg
	p := wave{-who.prS, 0.022, 0.018, tilted(0.14, 50, 0.3)}
	switch {
	case symbol == Atrial:
		p = wave{-0.85 * who.prS, 0.018, 0.016, polar(0.11, -100)}
	case h.rhythm() == rhythmAF, h.rhythm() == rhythmSVT: // AF has no P wave, and in SVT the QRS complex hides it
		p.peakMV = vector{}
	}
	return append(dst, p,
		wave{-0.027 * width, 0.007 * width, 0.006 * width, tilted(-0.1*mv, axis-25, -1.8)},
		wave{0, 0.0105 * width, 0.0095 * width, tilted(mv, axis, -0.2)},
		wave{0.028 * width, 0.008 * width, 0.01 * width, tilted(-who.sShare*mv, axis+25, 1.4)},
		wave{0.275 * qt, 0.058 * qt, 0.038 * qt, tilted(who.tShare*mv, 0.5*axis+20, 0.6)},
	)
}

// dipole returns the heart's dipole at t, in millivolts on a lead along it.
func (h *heart) dipole(t float64) vector {
	const reach = 4.5 // widths, beyond which a wave is below a converter's step
	var sum vector
	if h.quiver != nil {
		sum = h.quiver.dipole(t)
	}
	for i := range h.cycles {
		c := &h.cycles[i]
		for k := range c.waves {
			w := &c.waves[k]
			offsetS, widthS := t-c.T-w.atS, w.fallS
			if offsetS < 0 {
				widthS = w.riseS
			}
			if math.Abs(offsetS) < reach*widthS {
				height := bell(offsetS / widthS)
				sum.x, sum.y, sum.z = sum.x+height*w.peakMV.x, sum.y+height*w.peakMV.y, sum.z+height*w.peakMV.z
			}
		}
	}
	return sum
}

func bell(x float64) float64 { return math.Exp(-x * x / 2) }
