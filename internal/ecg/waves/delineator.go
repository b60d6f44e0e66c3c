package waves

import (
	"github.com/seatecg/seatecg/internal/num/nn/conv"
)

// A Delineator marks single beats. It is not safe for concurrent use.
type Delineator struct{ runner *conv.Runner }

// NewDelineator returns a delineator that asks net.
func NewDelineator(net *conv.Net) *Delineator { return &Delineator{net.NewRunner()} }

// Mark returns the marks of one beat, judged alone.
func (d *Delineator) Mark(b *Beat) Marks {
	e := d.estimate(b)
	return e.marks(b)
}

// An estimate is what the net believes of a beat.
type estimate struct {
	atS, varianceS2 [Points]float64
	pOdds, tOdds    float64 // the log-odds that P and T are there
	flat            bool
}

func (d *Delineator) estimate(b *Beat) (e estimate) {
	if !Describe(d.runner.Input(), b) {
		return estimate{flat: true}
	}
	out := d.runner.Run()
	e.pOdds, e.tOdds = MeanScore(out[HasP:]), MeanScore(out[HasT:])
	for p := range Points {
		e.atS[p], e.varianceS2[p] = locate(out[p:])
	}
	return e
}

// MeanScore averages one output over the positions. scores starts at that output.
func MeanScore(scores []float32) (mean float64) {
	for i := range Positions {
		mean += float64(scores[i*Outputs]) / Positions
	}
	return mean
}

// TopScore is like MeanScore, but returns the highest.
func TopScore(scores []float32) float32 {
	top := scores[0]
	for i := range Positions {
		if scores[i*Outputs] > top {
			top = scores[i*Outputs]
		}
	}
	return top
}

// locate returns the mean and variance of a point's time. The mean has the least
// squared error, and is finer than the positions.
func locate(scores []float32) (atS, varianceS2 float64) {
	const negligible = 7
	top := TopScore(scores)
	var sum, first, second float64
	for i := range Positions {
		if below := top - scores[i*Outputs]; below < negligible {
			p, t := decay(float64(below)), TimeOfPosition(i)
			sum, first, second = sum+p, first+p*t, second+p*t*t
		}
	}
	atS = first / sum
	return atS, max(second/sum-atS*atS, 1.0/(RateHz*RateHz))
}

// marks puts the points in order, and leaves out the waves that are not there
// or were not recorded whole.
func (e *estimate) marks(b *Beat) Marks {
	m := Marks(e.atS)
	m.order()
	hasP := e.pOdds > leastPOdds && e.varianceS2[POn] < vaguestPS*vaguestPS
	hasT := e.tOdds > 0 && e.varianceS2[TOff] < vaguestTS*vaguestTS
	for wave, there := range [...]bool{hasP, true, hasT} {
		on := Point(3 * wave)
		if e.flat || !there || b.From > 0 && m[on] < TimeOf(b.From)+edgeS || b.To < Len && m[on+2] > TimeOf(b.To)-edgeS {
			m.drop(on)
		}
	}
	return m
}

const (
	// leastPOdds asks for more than even odds, since a fibrillating atrium makes waves too.
	leastPOdds = 0.4
	// vaguestPS and vaguestTS are the standard deviations from which the onset of P and the
	// end of T are no measurement. They keep 99 % of the waves of people left out.
	vaguestPS, vaguestTS = 0.032, 0.055
	// edgeS is how much signal must lie beyond a wave to show that it has ended.
	edgeS = 0.03
)

// order moves each point that has passed its neighbour away from the peak of QRS.
func (m *Marks) order() {
	for p := QRSPeak - 1; p >= POn; p-- {
		m[p] = min(m[p], m[p+1]-leastS(p))
	}
	for p := QRSPeak + 1; p < Points; p++ {
		m[p] = max(m[p], m[p-1]+leastS(p-1))
	}
}

// leastS is the shortest time from a point to the next: two waves may touch.
func leastS(p Point) float64 {
	if p == POff || p == QRSOff {
		return 0
	}
	return 1.0 / RateHz
}
