package waves

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// neighbours is the number of beats to each side that steady a beat.
	neighbours = 4
	// longestIntervalS is the longest time between two beats that are neighbours.
	longestIntervalS = 3
	// ownWeight is how many neighbours a beat's own marks count for.
	ownWeight = 4
	// sharedOdds is the neighbourhood's part in whether a wave is there.
	sharedOdds = 0.8
)

// A Tracker marks a stream of beats. Each mark is drawn towards those of the
// nearby beats of the same shape, as far as the net is unsure of it, so noise
// averages out while a clear change from beat to beat stays. Nor is a wave that has
// starkly changed mixed with those that have not. The tracker lags by five beats.
type Tracker struct {
	delineator *Delineator
	template   template
	emit       func(*Beat, Marks)
	ring       [2*neighbours + 2]tracked
	// Counts of the beats since the last Flush.
	added, given int
}

type tracked struct {
	Beat
	outline  outline
	estimate estimate
	// changed says of P, QRS and T whether it is starkly unlike the template's.
	changed [3]bool
}

// NewTracker returns a tracker that asks d, and calls emit with each beat in
// turn. The beat is valid during the call.
func NewTracker(d *Delineator, emit func(*Beat, Marks)) *Tracker {
	return &Tracker{delineator: d, emit: emit}
}

func (t *Tracker) at(i int) *tracked { return &t.ring[i%len(t.ring)] }

// Add takes a copy of the next beat, and fills in its intervals.
func (t *Tracker) Add(b *Beat) {
	if t.added > 0 && b.T-t.at(t.added-1).T > longestIntervalS {
		t.Flush()
	}
	next := t.at(t.added)
	next.Beat, next.outline, next.changed = *b, outlineOf(b), [3]bool{}
	if t.added > 0 {
		last := t.at(t.added - 1)
		next.BeforeS, last.AfterS = b.T-last.T, b.T-last.T
		t.estimate(last)
	}
	t.added++
	if t.added-t.given > neighbours+1 {
		t.give(t.added - 1)
	}
}

// Flush gives the beats that are waiting. Those that follow are no neighbours of theirs.
func (t *Tracker) Flush() {
	if t.added > 0 {
		t.estimate(t.at(t.added - 1))
	}
	for t.given < t.added {
		t.give(t.added)
	}
	t.added, t.given = 0, 0
}

// estimate asks the net about a beat, unless the template knows it. That takes
// only beats that were recorded whole, between two others.
func (t *Tracker) estimate(b *tracked) {
	known := false
	if b.whole() && b.BeforeS > 0 && b.AfterS > 0 {
		known = t.template.fit(b)
		t.template.learn(b, t.delineator)
	}
	if !known {
		b.estimate = t.delineator.estimate(&b.Beat)
	}
}

// give emits the next beat. Those before index estimated have their estimates.
func (t *Tracker) give(estimated int) {
	own := t.at(t.given)
	var c consensus
	c.add(own, own, 0, ownWeight)
	for i := max(t.given-neighbours, 0); i < min(t.given+neighbours+1, estimated); i++ {
		if other := t.at(i); other != own && !other.estimate.flat && other.whole() {
			if laterS, correlation := own.outline.match(&other.outline); correlation > alike {
				c.add(own, other, laterS, 1)
			}
		}
	}
	t.given++
	steady := c.steady(own.estimate)
	t.emit(&own.Beat, steady.marks(&own.Beat))
}

// A consensus is a weighted mean of estimates.
type consensus struct {
	sumS, sumS2, weight          [Points]float64 // of the times, and of their variances
	pOdds, pCount, tOdds, tCount float64
}

// add counts a mark for less the vaguer it is, and the less it can be the same as the beat's own.
// The square of the variance did better than the variance on people left out: a vague mark is often off to one side.
func (c *consensus) add(beat, neighbour *tracked, laterS, worth float64) {
	own, other := &beat.estimate, &neighbour.estimate
	akin := func(p Point) bool { return beat.changed[p/3] == neighbour.changed[p/3] }
	for p := range Points {
		if !akin(p) {
			continue
		}
		atS, variance := other.atS[p]-laterS, other.varianceS2[p]
		apartS := atS - own.atS[p]
		weight := worth * decay(apartS*apartS/(4*(variance+own.varianceS2[p]))) / (variance * variance)
		c.sumS[p] += weight * atS
		c.sumS2[p] += weight * variance
		c.weight[p] += weight
	}
	if akin(POn) {
		c.pOdds += other.pOdds
		c.pCount++
	}
	if akin(TOn) {
		c.tOdds += other.tOdds
		c.tCount++
	}
}

// decay returns e to the power of -x, nearly, for x from 0.
func decay(x float64) float64 { return dsp.Exp2(-math.Log2E * dsp.Min(x, 100)) }

func (c *consensus) steady(e estimate) estimate {
	for p := range Points {
		e.atS[p] = c.sumS[p] / c.weight[p]
		e.varianceS2[p] = c.sumS2[p] / c.weight[p]
	}
	e.pOdds += sharedOdds * (c.pOdds/c.pCount - e.pOdds)
	e.tOdds += sharedOdds * (c.tOdds/c.tCount - e.tOdds)
	return e
}
