package main

import (
	"math"
	"math/rand/v2"

	"github.com/seatecg/seatecg/internal/corpus"
	"github.com/seatecg/seatecg/internal/ecg/waves"
)

// An example is an altered beat with its marks.
type example struct {
	waves.Beat
	marks waves.Marks
	// A wave outside the marked part of a record is not known to be absent.
	knowsP, knowsT bool
}

// An alterer makes many people out of few.
type alterer struct {
	material
	*rand.Rand
	example
}

func (a *alterer) between(lo, hi float64) float64 { return lo + (hi-lo)*a.Float64() }
func (a *alterer) chance(p float64) bool          { return a.Float64() < p }
func (a *alterer) factor(spread float64) float64  { return math.Exp(spread * a.NormFloat64()) }

// draw makes the next example.
func (a *alterer) draw() {
	p := a.people[a.IntN(len(a.people))]
	for len(p.marks) == 0 {
		p = a.people[a.IntN(len(a.people))]
	}
	a.cut(p, a.IntN(len(p.marks)))
	height := a.height()
	a.reshape(height)
	a.disturb(height)
}

// cut takes beat i from a blend of two leads, and stretches its parts in time.
// The marks are those of lead II, and hold roughly for the others.
func (a *alterer) cut(p *person, i int) {
	m := p.marks[i]
	main, other, blend := p.leads[leadII], p.leads[a.IntN(len(p.leads))], 0.25*a.NormFloat64()
	if a.chance(otherLeads) {
		main, other, blend = other, main, 0.5*a.NormFloat64()
	}
	r := m[waves.QRSPeak] + 0.006*a.NormFloat64()
	if a.chance(0.3) {
		r = a.between(m[waves.QRSOn]+0.01, m[waves.QRSOff]-0.01)
	}
	all := a.factor(0.07)
	w := warp{m[waves.QRSOn] - r, m[waves.QRSOff] - r, all * a.factor(0.1), all * a.factor(0.07), all * a.factor(0.08)}
	a.example = example{knowsP: m[waves.QRSOn] > p.fromS, knowsT: m[waves.QRSOff] < p.toS}
	for j := range a.Samples {
		at := min(max((r+w.source(timeOf(j)))*p.rateHz, 0), float64(len(main)-2))
		k := int(at)
		x0, x1 := main[k]+blend*other[k], main[k+1]+blend*other[k+1]
		a.Samples[j] = x0 + (at-float64(k))*(x1-x0)
	}
	for point, t := range m {
		a.marks[point] = w.target(t - r)
	}
	for _, t := range p.found {
		if t < r-0.2 {
			a.BeforeS = -w.target(t - r)
		} else if t > r+0.2 && a.AfterS == 0 {
			a.AfterS = w.target(t - r)
		}
	}
	if a.chance(0.05) {
		a.BeforeS = 0
	}
	if a.chance(0.05) {
		a.AfterS = 0
	}
}

var otherLeads = 0.4

func timeOf(sample int) float64 { return float64(sample-waves.RIndex) / waves.RateHz }

// A warp stretches time by one factor before the QRS complex, one in it, and one after.
type warp struct{ onS, offS, before, within, after float64 }

func (w warp) target(s float64) float64 {
	in := min(max(s, w.onS), w.offS)
	return in*w.within + min(s-in, 0)*w.before + max(s-in, 0)*w.after
}

func (w warp) source(s float64) float64 {
	return warp{w.onS * w.within, w.offS * w.within, 1 / w.before, 1 / w.within, 1 / w.after}.target(s)
}

func (a *alterer) height() float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range a.Samples[waves.RIndex-20 : waves.RIndex+20] {
		low, high = min(low, v), max(high, v)
	}
	return high - low
}

// reshape changes the size of each wave, and now and then takes P away.
func (a *alterer) reshape(height float64) {
	a.scale(waves.QRSOn, waves.QRSOff, a.factor(0.3))
	if a.marks.Has(waves.TOff) {
		gain := a.factor(0.3)
		if a.chance(0.1) {
			gain = -gain
		}
		a.scale(waves.QRSOff, waves.TOff, gain)
	}
	if a.marks.Has(waves.POn) && a.chance(0.07) {
		a.marks[waves.POn] -= 0.02
		a.scale(waves.POn, waves.QRSOn, 0)
		a.marks[waves.POn] = math.NaN()
	} else if a.marks.Has(waves.POn) {
		a.scale(waves.POn, waves.POff, a.factor(0.25))
	}
	if !a.marks.Has(waves.POn) && a.chance(0.4) { // the waves of atrial fibrillation
		size, hz, phase := height*a.between(0, 0.04), a.between(4, 8), a.between(0, 2*math.Pi)
		for i := range a.Samples {
			phase += 2*math.Pi*hz/waves.RateHz + 0.08*a.NormFloat64()
			a.Samples[i] += size * math.Sin(phase)
		}
	}
}

// scale multiplies what stands out from the line between two points.
func (a *alterer) scale(from, to waves.Point, gain float64) {
	fromS, toS := a.marks[from], a.marks[to]
	first, last := a.At(fromS), a.At(toS)
	for i, v := range a.Samples {
		if t := timeOf(i); t > fromS && t < toS {
			line := first + (last-first)*(t-fromS)/(toS-fromS)
			a.Samples[i] = line + gain*(v-line)
		}
	}
}

// disturb adds what electrodes and front ends do to a signal.
func (a *alterer) disturb(height float64) {
	x := a.Samples[:]
	if a.chance(0.15) { // capacitive coupling
		step, level := 2*math.Pi*a.between(0.1, 1.2)/waves.RateHz, x[0]
		for i := range x {
			x[i] -= level
			level += step * x[i]
		}
	}
	for kind, most := range [...]float64{0.05, 0.04, 0.15} { // muscle, motion and wander
		if a.chance(0.25) {
			a.addNoise(a.noises[kind], height*most*a.Float64()*a.Float64())
		}
	}
	if a.chance(0.3) {
		size := height * 0.03 * a.Float64() * a.Float64()
		for i := range x {
			x[i] += size * a.NormFloat64()
		}
	}
	for a.chance(0.15) { // a narrower band
		last := x[0]
		for i := 1; i < len(x)-1; i++ {
			last, x[i] = x[i], (last+2*x[i]+x[i+1])/4
		}
	}
}

func (a *alterer) addNoise(n corpus.Noise, size float64) {
	at := a.IntN(len(n.Samples) - int(2*n.RateHz))
	for i := range a.Samples {
		a.Samples[i] += size * n.Samples[at+int(float64(i)*n.RateHz/waves.RateHz)]
	}
}
