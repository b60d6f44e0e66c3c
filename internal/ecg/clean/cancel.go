package clean

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/num/cholesky"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// tapEdges part the past of a reference into taps, in samples from the present.
// Each tap is a mean, over a span that grows with its age, so that six of them
// cover a sensor that is read 48 ms late and an electrode that settles in 0.6 s.
var tapEdges = [taps + 1]int{-reachBack, -72, -32, -12, -2, 3, reachAhead}

const (
	taps                  = 6
	reachBack, reachAhead = 152, 12
	stretchLen            = reachBack + waves.Len + reachAhead

	// fitBeats is the memory of the weights, and recordBeats that of their success.
	fitBeats, recordBeats = 64, 16
	// The filter is fitted and judged on changes over slopeLen samples. Otherwise it would
	// trade wander, which hardly moves a mark, for noise as quick as the waves.
	slopeLen = 12
	// fitStride thins the samples of the fit, since neighbours say the same.
	fitStride = 4
	// qrsReach is left out of the fit on each side of R, where a sample of jitter outweighs any artifact.
	qrsReach = 60 * waves.RateHz / 1000
	// ridge keeps references that are nearly alike from getting huge, opposed weights.
	ridge = 0.003
	// mostLeft is the share of their artifact's power that recent beats may keep, if the filter is to be used.
	mostLeft = 0.8
)

// A Canceller is an adaptive noise canceller after Widrow: it subtracts from each
// beat what a filter makes of the references. The weights are found by least
// squares with forgetting, once a beat.
//
// The forces feel the heartbeat too, and a plain canceller would learn to subtract
// the ECG. So the ECG and each reference first lose their own mean cycle, and
// whatever recurs with every beat is neither learned nor subtracted.
type Canceller struct {
	references *References
	seen       int
	lastT      float64
	ecgCycle   [waves.Len]float64
	cycles     [][stretchLen]float64 // of each reference

	// The beat at hand: its departure from the mean cycle, a row of taps for each
	// weight, and the filter's output.
	departure, artifact [waves.Len]float64
	inputs              [][waves.Len]float64

	// The normal equations, and their solution.
	covariance, factor cholesky.Matrix
	cross, weights     []float64
	// logLeft is the running mean of the logarithm of the share of power that was left.
	logLeft float64
}

// NewCanceller returns a canceller for one lead.
func NewCanceller(references *References) *Canceller {
	n := taps * len(references.signals)
	square := func() cholesky.Matrix { return cholesky.Matrix{Size: n, Stride: n, Data: make([]float64, n*n)} }
	return &Canceller{
		references: references,
		cycles:     make([][stretchLen]float64, len(references.signals)),
		inputs:     make([][waves.Len]float64, n),
		covariance: square(),
		factor:     square(),
		cross:      make([]float64, n),
		weights:    make([]float64, n),
	}
}

// Reset forgets the mean cycles. The weights stay, since each beat tests them.
func (c *Canceller) Reset() { c.seen = 0 }

// Clean subtracts the artifact from the next normal beat, and marks it, if the
// filter helps: weights from earlier beats alone must bring this beat nearer to
// the mean cycle, and must have done so clearly for the recent ones.
func (c *Canceller) Clean(b *waves.Beat) {
	if b.From > 0 || b.To < waves.Len {
		return
	}
	if b.T-c.lastT > staleS {
		c.Reset()
	}
	c.seen, c.lastT = c.seen+1, b.T
	c.take(b)
	if c.seen <= learnBeats {
		return
	}
	clear(c.artifact[:])
	for j, weight := range c.weights {
		floats.AddScaled(c.artifact[:], weight, c.inputs[j][:])
	}
	before, after := c.powers()
	if !(before > 0 && after > 0) {
		return
	}
	// One beat may count for a factor of 4 at most, so that a jolt decides nothing.
	c.logLeft += (math.Log(dsp.Clamp(after/before, 0.25, 4)) - c.logLeft) / recordBeats
	if after < before && c.logLeft < math.Log(mostLeft) {
		floats.Sub(b.Samples[:], c.artifact[:])
		b.Cleaned = true
	}
	c.adapt(1 / before)
}

// take sets the departure and the inputs, and moves the mean cycles on. A
// reference that is lost gives inputs of zero, and the others carry on.
func (c *Canceller) take(b *waves.Beat) {
	step := 1 / float64(min(c.seen, meanBeats))
	c.departure = b.Samples
	depart(c.departure[:], c.ecgCycle[:], step)

	first := int64(math.Round(b.T*waves.RateHz)) - waves.RIndex - reachBack
	for k := range c.cycles {
		var sums [stretchLen + 1]float64
		if stretch := c.references.stretch(k, first, first+stretchLen); stretch != nil {
			for i, v := range stretch {
				sums[i+1] = float64(v)
			}
			depart(sums[1:], c.cycles[k][:], step)
			floats.CumSum(sums[:], sums[:])
		}
		for tap := range taps {
			from, to := reachBack+tapEdges[tap], reachBack+tapEdges[tap+1]
			input := c.inputs[k*taps+tap][:]
			for i := range input {
				input[i] = (sums[i+to] - sums[i+from]) / float64(to-from)
			}
		}
	}
}

// depart takes from x its level and the mean cycle, which it moves a step towards x.
func depart(x, cycle []float64, step float64) {
	floats.AddConst(-dsp.Mean(x), x)
	floats.Sub(x, cycle)
	floats.AddScaled(cycle, step, x)
}

func slope(x *[waves.Len]float64, i int) float64 { return x[i+slopeLen] - x[i] }

// fitted yields the samples of a beat that the filter is fitted to and judged on.
func fitted(yield func(int) bool) {
	for i := 0; i+slopeLen < waves.Len; i += fitStride {
		inQRS := i+slopeLen > waves.RIndex-qrsReach && i < waves.RIndex+qrsReach
		if !inQRS && !yield(i) {
			return
		}
	}
}

// powers returns that of the departure, before and after the artifact is subtracted.
func (c *Canceller) powers() (before, after float64) {
	for i := range fitted {
		was := slope(&c.departure, i)
		left := was - slope(&c.artifact, i)
		before += was * was
		after += left * left
	}
	return before, after
}

// adapt adds the beat to the normal equations with a weight, and solves them.
func (c *Canceller) adapt(weight float64) {
	const kept = 1 - 1.0/fitBeats
	floats.Scale(kept, c.covariance.Data)
	floats.Scale(kept, c.cross)
	n := len(c.weights)
	row := c.weights // which are found anew below
	for i := range fitted {
		for j := range row {
			row[j] = slope(&c.inputs[j], i)
		}
		for j, v := range row {
			floats.AddScaled(c.covariance.Data[j*n+j:(j+1)*n], weight*v, row[j:])
		}
		floats.AddScaled(c.cross, weight*slope(&c.departure, i), row)
	}

	const leastPower = 1e-12 // keeps the equations solvable if a reference never changes
	copy(c.factor.Data, c.covariance.Data)
	for j := range n {
		c.factor.Data[j*n+j] += ridge*c.factor.Data[j*n+j] + leastPower
	}
	if !c.factor.Factor() {
		clear(c.weights)
		return
	}
	copy(c.weights, c.cross)
	c.factor.Solve(c.weights)
}
