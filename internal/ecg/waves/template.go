package waves

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// templateBeats is the number of like beats whose mean makes a template.
const templateBeats = 16

// A template spares most beats the net, which costs as much as all the rest of the
// analysis. The net marks the mean of the latest like beats. A beat whose P, QRS and
// T each fit those of that mean takes its marks, each wave moved to where it lies
// in this beat. Any other beat gets nothing from the template.
type template struct {
	ready    bool
	outline  outline
	estimate estimate
	stencils [3]stencil
	next     gathering
	shape    [Len]float64 // room for the beat at hand
}

// learn takes a whole beat towards the next template, and makes that once it has enough.
func (t *template) learn(b *tracked, d *Delineator) {
	t.next.add(b)
	if t.next.like < templateBeats {
		return
	}
	mean := t.next.takeMean()
	t.outline, t.estimate = outlineOf(&mean), d.estimate(&mean)
	m := t.estimate.marks(&mean)
	// A template that wavers gives no marks. If it has no P wave, it can still show that one comes back.
	t.ready = m.Has(QRSOn) && (!m.Has(POn) || !t.estimate.wavers())
	if t.ready {
		t.cutStencils(&mean, &m)
	}
}

// wavers reports whether the net is torn between two readings of P, as of one with two
// lobes. On people left out, single beats then did better than one reading for all.
func (e *estimate) wavers() bool {
	const noPOdds, vagueEndS = -2, 0.02
	return e.pOdds > noPOdds && e.varianceS2[POff] > vagueEndS*vagueEndS
}

func (t *template) cutStencils(mean *Beat, m *Marks) {
	// A wave's ends show only against some level signal beside it.
	const besideS, besideQRSS = 0.032, 0.012
	// A wave that is not there may come back within these times from R.
	const earliestPS, latestTS = -0.32, 0.52

	mean.readShape(&t.shape, 0)
	p, qrs, tWave := &t.stencils[0], &t.stencils[1], &t.stencils[2]
	onS, offS := m[QRSOn]-besideQRSS, m[QRSOff]+besideQRSS
	qrs.cut(&t.shape, onS, offS)
	if m.Has(POn) {
		p.cut(&t.shape, m[POn]-besideS, min(m[POff]+besideS, onS))
	} else {
		p.cutBlank(&t.shape, earliestPS, onS)
	}
	if m.Has(TOn) {
		tWave.cut(&t.shape, max(m[TOn]-besideS, offS), m[TOff]+besideS)
	} else {
		tWave.cutBlank(&t.shape, offS, latestTS)
	}
}

// furthestS is how far P, QRS and T may lie from their places in the template.
// A stencil measures a shift by the slope, which holds for about half of a wave's rise.
var furthestS = [...]float64{0.012, 0.004, 0.02}

// smoothing spans 20 ms. It takes out most of the noise of muscles, and little of a wave.
var smoothing = [mostTaps]float64{0.2, 0.2, 0.2, 0.2, 0.2}

// fit gives a whole beat its estimate, or reports false if that needs the net.
// Either way it notes which of the beat's waves have changed.
func (t *template) fit(b *tracked) (fits bool) {
	if !t.ready {
		return false
	}
	laterS, correlation := t.outline.match(&b.outline)
	if !(correlation > alike) {
		return false
	}
	b.readShape(&t.shape, laterS)
	b.estimate, fits = t.estimate, !t.estimate.wavers()
	for wave := range t.stencils {
		d := t.stencils[wave].lay(&t.shape)
		same := d.same && math.Abs(d.laterS) < furthestS[wave]
		fits = fits && same
		b.changed[wave] = d.stark && !same
		for p := 3 * wave; p < 3*wave+3; p++ {
			b.estimate.atS[p] += laterS + d.laterS
		}
	}
	return fits
}

// A gathering adds up the beats that are like its first, aligned on that.
type gathering struct {
	first        outline
	sum          Beat
	like, unlike int
	aligned      [Len]float64 // room for the beat at hand
}

func (g *gathering) add(b *tracked) {
	if g.like == 0 {
		g.first = b.outline
	}
	laterS, correlation := g.first.match(&b.outline)
	if !(correlation > alike) {
		g.unlike++
		if g.unlike > 2*g.like { // the first beat was an odd one
			*g = gathering{}
		}
		return
	}
	b.read(&g.aligned, laterS, unfiltered)
	floats.Add(g.sum.Samples[:], g.aligned[:])
	g.sum.BeforeS += b.BeforeS
	g.sum.AfterS += b.AfterS
	g.like++
}

// takeMean returns the mean beat, and empties the gathering.
func (g *gathering) takeMean() Beat {
	n := float64(g.like)
	mean := Beat{To: Len, BeforeS: g.sum.BeforeS / n, AfterS: g.sum.AfterS / n}
	for i, sum := range &g.sum.Samples {
		mean.Samples[i] = sum / n
	}
	*g = gathering{}
	return mean
}

// readShape fills dst with the beat as it is laterS after each sample, smoothed.
// Its QRS complex gets the height 1, since the net does not see size either.
func (b *Beat) readShape(dst *[Len]float64, laterS float64) {
	b.read(dst, laterS, smoothing[:])
	low, high := dsp.Range(dst[RIndex-qrsReach : RIndex+qrsReach])
	floats.Scale(1/(high-low), dst[:])
}
