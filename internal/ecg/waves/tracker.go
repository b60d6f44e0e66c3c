package waves

import (
	"math"

	"github.com/seatecg/seatecg/internal/num/nn/conv"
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
// averages out while a clear change from beat to beat stays. It lags by five beats.
type Tracker struct {
	delineator Delineator
	emit       func(*Beat, Marks)
	ring       [2*neighbours + 2]tracked
	// Counts of the beats since the last Flush.
	added, given int
}

type tracked struct {
	Beat
	outline  outline
	estimate estimate
}

// NewTracker returns a tracker that asks net, and calls emit with each beat in
// turn. The beat is valid during the call.
func NewTracker(net *conv.Net, emit func(*Beat, Marks)) *Tracker {
	return &Tracker{delineator: Delineator{net.NewRunner()}, emit: emit}
}

func (t *Tracker) at(i int) *tracked { return &t.ring[i%len(t.ring)] }

// Add takes a copy of the next beat, and fills in its intervals.
func (t *Tracker) Add(b *Beat) {
	if t.added > 0 && b.T-t.at(t.added-1).T > longestIntervalS {
		t.Flush()
	}
	next := t.at(t.added)
	next.Beat, next.outline = *b, outlineOf(b)
	if t.added > 0 {
		last := t.at(t.added - 1)
		next.BeforeS, last.AfterS = b.T-last.T, b.T-last.T
		last.estimate = t.delineator.estimate(&last.Beat)
	}
	t.added++
	if t.added-t.given > neighbours+1 {
		t.give(t.added - 1)
	}
}

// Flush gives the beats that are waiting. Those that follow are no neighbours of theirs.
func (t *Tracker) Flush() {
	if t.added > 0 {
		last := t.at(t.added - 1)
		last.estimate = t.delineator.estimate(&last.Beat)
	}
	for t.given < t.added {
		t.give(t.added)
	}
	t.added, t.given = 0, 0
}

// give emits the next beat. Those before index estimated have their estimates.
func (t *Tracker) give(estimated int) {
	own := t.at(t.given)
	var c consensus
	c.add(&own.estimate, &own.estimate, 0, ownWeight)
	for i := max(t.given-neighbours, 0); i < min(t.given+neighbours+1, estimated); i++ {
		if other := t.at(i); other != own && !other.estimate.flat && other.whole() {
			if laterS, correlation := own.outline.match(&other.outline); correlation > alike {
				c.add(&own.estimate, &other.estimate, laterS, 1)
			}
		}
	}
	t.given++
	steady := c.steady(own.estimate)
	t.emit(&own.Beat, steady.marks(&own.Beat))
}

// A consensus is a weighted mean of estimates.
type consensus struct {
	sumS, sumS2, weight [Points]float64 // of the times, and of their variances
	pOdds, tOdds, count float64
}

// add counts a mark for less the vaguer it is, and the less it can be the same as the beat's own.
// The square of the variance did better than the variance on people left out: a vague mark is often off to one side.
func (c *consensus) add(own, other *estimate, laterS, worth float64) {
	for p := range Points {
		atS, variance := other.atS[p]-laterS, other.varianceS2[p]
		apartS := atS - own.atS[p]
		weight := worth * math.Exp(-apartS*apartS/(4*(variance+own.varianceS2[p]))) / (variance * variance)
		c.sumS[p] += weight * atS
		c.sumS2[p] += weight * variance
		c.weight[p] += weight
	}
	c.pOdds, c.tOdds, c.count = c.pOdds+other.pOdds, c.tOdds+other.tOdds, c.count+1
}

func (c *consensus) steady(e estimate) estimate {
	for p := range Points {
		e.atS[p] = c.sumS[p] / c.weight[p]
		e.varianceS2[p] = c.sumS2[p] / c.weight[p]
	}
	e.pOdds += sharedOdds * (c.pOdds/c.count - e.pOdds)
	e.tOdds += sharedOdds * (c.tOdds/c.count - e.tOdds)
	return e
}
