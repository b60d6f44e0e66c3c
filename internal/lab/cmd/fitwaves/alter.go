package main

import (
	"math"
	"math/rand/v2"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// An example is an altered beat with its marks.
type example struct {
	waves.Beat
	marks waves.Marks
	from  *database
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
	a.cutAny()
	height := a.height()
	if a.chance(0.5) {
		a.graftAtria(height)
	}
	a.reshape(height)
	a.disturb(height)
}

func (a *alterer) cutAny() {
	p := a.people[a.IntN(len(a.people))]
	for len(p.marks) == 0 {
		p = a.people[a.IntN(len(a.people))]
	}
	a.cut(p, a.IntN(len(p.marks)))
}

// cut takes beat i from a blend of two leads, and stretches its parts in time.
// The marks hold roughly for any lead.
func (a *alterer) cut(p *person, i int) {
	m := p.marks[i]
	main, other, blend := p.signals[p.scored], p.signals[a.IntN(p.leads)], 0.25*a.NormFloat64()
	if a.chance(0.6) {
		main, other, blend = other, main, 0.5*a.NormFloat64()
	}
	r := m[waves.QRSPeak] + 0.006*a.NormFloat64()
	if a.chance(0.3) {
		r = a.between(m[waves.QRSOn]+0.01, m[waves.QRSOff]-0.01)
	}
	w := a.stretch(p, i)
	zero := w.target(r)
	a.example = example{
		from:   p.database,
		knowsP: m.Has(waves.POn) || p.complete && m[waves.QRSOn] > p.fromS,
		knowsT: m.Has(waves.TOff) || p.complete && m[waves.QRSOff] < p.toS,
	}
	for j := range a.Samples {
		at := min(max(w.source(zero+waves.TimeOf(j))*p.rateHz, 0), float64(len(main)-2))
		k := int(at)
		x0, x1 := main[k]+blend*other[k], main[k+1]+blend*other[k+1]
		a.Samples[j] = x0 + (at-float64(k))*(x1-x0)
	}
	for point, t := range m {
		a.marks[point] = w.target(t) - zero
	}
	for _, t := range p.found {
		if t < r-0.2 {
			a.BeforeS = zero - w.target(t)
		} else if t > r+0.2 && a.AfterS == 0 {
			a.AfterS = w.target(t) - zero
		}
	}
	if a.chance(0.05) {
		a.BeforeS = 0
	}
	if a.chance(0.05) {
		a.AfterS = 0
	}
}

// stretch returns a warp for beat i. Now and then it cuts the rest between T and
// P short, since few of these hearts beat fast.
func (a *alterer) stretch(p *person, i int) warp {
	m := p.marks[i]
	all, rest := a.factor(0.07), a.factor(0.1)
	if a.chance(0.2) {
		all, rest = a.between(0.8, 1), a.between(0.05, 0.7)
	}
	w := warp{[]float64{m[waves.QRSOn] - 5}, []float64{0}}
	if p.adjacent(i-1) && p.marks[i-1].Has(waves.TOff) && m.Has(waves.POn) {
		w.extend(p.marks[i-1][waves.TOff], all)
		w.extend(m[waves.POn]-0.01, all*rest)
	}
	w.extend(m[waves.POn], all)
	w.extend(m[waves.POff], all*a.factor(0.15))
	conduction := all * a.factor(0.25)
	if m.Has(waves.POn) && a.chance(0.12) { // first-degree block
		conduction += a.between(0, 0.15) / max(m[waves.QRSOn]-m[waves.POff], 0.04)
	}
	w.extend(m[waves.QRSOn], conduction)
	w.extend(m[waves.QRSOff], all*a.factor(0.1))
	recovery := all
	if a.chance(0.25) { // a short or long QT
		recovery *= a.between(0.75, 1.5)
	}
	w.extend(m[waves.TOn], recovery*a.factor(0.25))
	w.extend(m[waves.TOff]+0.02, recovery*a.factor(0.1))
	if a.chance(0.1) { // an uneven rhythm may have P waves too
		rest *= a.factor(0.6)
	}
	if p.adjacent(i) && m.Has(waves.TOff) {
		w.extend(p.marks[i+1][waves.POn], all*rest)
	}
	w.extend(m[waves.QRSOn]+5, all)
	return w
}

func (a *alterer) height() float64 {
	low, high := dsp.Range(a.Samples[waves.RIndex-20 : waves.RIndex+20])
	return high - low
}

// reshape changes the size of each wave, and now and then takes P away.
func (a *alterer) reshape(height float64) {
	a.scale(waves.QRSOn, waves.QRSOff, a.factor(0.3))
	if a.marks.Has(waves.TOff) {
		a.reshapeT(height)
	}
	if a.marks.Has(waves.POn) && a.chance(0.1) {
		a.marks[waves.POn] -= 0.02
		a.scale(waves.POn, waves.QRSOn, 0)
		a.marks[waves.POn] = math.NaN()
		a.hiss(height * a.between(0, 0.012)) // a perfect line would give away that P was removed
	} else if a.marks.Has(waves.POn) {
		a.scale(waves.POn, waves.POff, a.factor(0.45))
	}
	if !a.marks.Has(waves.POn) && a.knowsP && a.chance(0.5) {
		a.fibrillate(height * a.between(0, 0.25) * a.between(0, 0.4))
	}
}

// fibrillate adds the waves of atrial fibrillation or flutter.
func (a *alterer) fibrillate(size float64) {
	hz, phase, wobble, sawtooth := a.between(4, 8), a.between(0, 2*math.Pi), a.between(0, 0.15), a.between(-0.5, 0.5)
	for i := range a.Samples {
		phase += 2*math.Pi*hz/waves.RateHz + wobble*a.NormFloat64()
		a.Samples[i] += size * (math.Sin(phase) + sawtooth*math.Sin(2*phase))
	}
}

// reshapeT makes the T waves that are hardest to end, and that few of these
// people have: low, inverted, after a sagging ST segment, or before a U wave.
func (a *alterer) reshapeT(height float64) {
	gain := a.factor(0.3)
	if a.chance(0.25) {
		gain = a.between(0.15, 0.6)
	}
	if a.chance(0.15) {
		gain = -gain
	}
	a.scale(waves.QRSOff, waves.TOff, gain)
	if a.chance(0.25) {
		a.bump(a.marks[waves.QRSOff]-a.between(0, 0.06), a.between(a.marks[waves.TPeak]-0.03, a.marks[waves.TOff]), height*a.between(-0.1, 0.04))
	}
	if a.chance(0.15) {
		fromS := a.marks[waves.TOff] + a.between(0, 0.04)
		a.bump(fromS, fromS+a.between(0.12, 0.2), (a.At(a.marks[waves.TPeak])-a.At(fromS))*a.between(0, 0.25))
	}
}

// bump adds a smooth wave between two times.
func (a *alterer) bump(fromS, toS, size float64) {
	for i := range a.Samples {
		if t := waves.TimeOf(i); t > fromS && t < toS {
			x := (t - fromS) / (toS - fromS)
			a.Samples[i] += size * 16 * x * x * (1 - x) * (1 - x)
		}
	}
}

// scale multiplies what stands out from the line between two points.
func (a *alterer) scale(from, to waves.Point, gain float64) {
	fromS, toS := a.marks[from], a.marks[to]
	first, last := a.At(fromS), a.At(toS)
	for i, v := range a.Samples {
		if t := waves.TimeOf(i); t > fromS && t < toS {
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
	noises := [...]corpus.Noise{a.noises.Muscle, a.noises.Motion, a.noises.Baseline}
	for kind, most := range [...]float64{0.05, 0.05, 0.3} {
		if a.chance(0.25) {
			a.addNoise(noises[kind], height*most*a.Float64()*a.Float64())
		}
	}
	if a.chance(0.3) {
		a.hiss(height * 0.03 * a.Float64() * a.Float64())
	}
	for a.chance(0.15) { // a narrower band
		last := x[0]
		for i := 1; i < len(x)-1; i++ {
			last, x[i] = x[i], (last+2*x[i]+x[i+1])/4
		}
	}
}

func (a *alterer) hiss(size float64) {
	for i := range a.Samples {
		a.Samples[i] += size * a.NormFloat64()
	}
}

func (a *alterer) addNoise(n corpus.Noise, size float64) {
	at := a.IntN(len(n.Samples) - int(2*n.RateHz))
	for i := range a.Samples {
		a.Samples[i] += size * n.Samples[at+int(float64(i)*n.RateHz/waves.RateHz)]
	}
}
