package waves

import (
	"cmp"
	_ "embed"
	"math"
	"slices"
	"sync"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/internal/num/nn/conv"
)

// The net answers for every second sample of a beat. Its first outputs are the
// Points: each a score, whose softmax over the positions says where the point lies.
const (
	Positions = Len / 2
	Outputs   = 16
	// HasP and HasT are the outputs whose mean is the log-odds that the wave is there.
	HasP = int(Points)
	HasT = HasP + 1
)

// The net's inputs at each position. The shipped weights go by this order.
const (
	inLevel       = iota // the signal, lightly smoothed and compressed
	inSlopeBefore        // the step from the sample before
	inSlopeAfter         // the step to the sample after
	inSlope40ms          // the slope over 40 ms
	inSlope80ms          // the slope over 80 ms
	inCurve130ms         // the curvature over 130 ms, the scale of a T wave
	inCurve60ms          // the curvature over 60 ms, the scale of a P wave
	inLinear             // the signal without compression
	inQTTime             // the time from R, corrected for the rate as QTc is
	inTime               // the time from R
	inNeighbour          // the nearness of the beat before, less that of the beat after
	inUnevenness         // how much the intervals on the two sides differ
	inputs
)

// Shape is that of the net: a U-Net whose coarsest level sees the whole beat.
var Shape = conv.Shape{Positions: Positions, Channels: inputs, Layers: []conv.Layer{
	{Taps: 5, Channels: 16},
	{Taps: 4, Channels: 32, Halve: true},
	{Taps: 3, Channels: 32, Plus: 2},
	{Taps: 4, Channels: 32, Halve: true},
	{Taps: 3, Channels: 32, Plus: 4},
	{Taps: 4, Channels: 32, Halve: true},
	{Taps: 3, Channels: 32, Plus: 6},
	{Taps: 4, Channels: 32, Halve: true},
	{Taps: 7, Channels: 32, Plus: 8},
	{Taps: 3, Channels: 32, Double: true, Plus: 7},
	{Taps: 3, Channels: 32, Double: true, Plus: 5},
	{Taps: 3, Channels: 32, Double: true, Plus: 3},
	{Taps: 3, Channels: 16, Double: true, Plus: 1},
	{Taps: 3, Channels: Outputs},
}}

//go:embed model.json
var modelJSON []byte

// Shipped returns the net that was fitted on LUDB and the QT Database.
var Shipped = sync.OnceValue(func() *conv.Net {
	net, err := conv.Decode(modelJSON, Shape)
	if err != nil {
		panic("waves: the embedded model does not fit this build: " + err.Error())
	}
	return net
})

// TimeOfPosition returns the time of one of the net's positions, in seconds from a beat's T.
func TimeOfPosition(i int) float64 { return TimeOf(2 * i) }

// qrsReach is the number of samples to each side of R that hold most of a QRS complex.
const qrsReach = 20

// Describe fills in the net's input, and reports false if the beat is flat. The
// beat is scaled by its QRS height and turned so that its larger deflection is up.
func Describe(input []float32, b *Beat) bool {
	const reach = 16
	qrs := b.Samples[RIndex-qrsReach : RIndex+qrsReach]
	low, high := slices.Min(qrs), slices.Max(qrs)
	if !(high-low > 1e-9*math.Abs(high)) {
		clear(input)
		return false
	}
	level, drift := b.trend()
	gain := math.Copysign(1/(high-low), high+low-2*level)
	var x [Len + 2*reach]float64
	for i := range x {
		at := min(max(i-reach, 0), Len-1)
		x[i] = gain * (b.Samples[at] - level - drift*float64(at-RIndex))
	}
	unevenness := 0.0
	if b.BeforeS > 0 && b.AfterS > 0 {
		unevenness = dsp.Min(4*math.Abs(b.AfterS-b.BeforeS)/(b.AfterS+b.BeforeS), 1)
	}
	// QT follows the square root of the interval before, which tells where to seek a faint T.
	qtScale := 1 / math.Sqrt(dsp.Clamp(cmp.Or(b.BeforeS, b.AfterS, 0.85), 0.3, 1.5))
	var sums [len(x) + 1]float64
	for i, v := range x {
		sums[i+1] = sums[i] + v
	}
	for i := range Positions {
		at, t := reach+2*i, TimeOfPosition(i)
		sum := func(from, to int) float64 { return sums[at+to+1] - sums[at+from] }
		*(*[inputs]float32)(input[i*inputs:]) = [...]float32{
			inLevel:       compress(4 * (sum(-1, 1) + x[at])),
			inSlopeBefore: compress(40 * (x[at] - x[at-1])),
			inSlopeAfter:  compress(40 * (x[at+1] - x[at])),
			inSlope40ms:   compress(6 * (sum(2, 5) - sum(-5, -2))),
			inSlope80ms:   compress(5 * (sum(1, 10) - sum(-10, -1))),
			inCurve130ms:  compress(4 * (sum(6, 16) + sum(-16, -6) - 2*sum(-5, 5))),
			inCurve60ms:   compress(10 * (sum(3, 7) + sum(-7, -3) - 2*sum(-2, 2))),
			inLinear:      float32(2 * x[at]),
			inQTTime:      float32(dsp.Clamp(10*(t*qtScale-0.35), -2, 2)),
			inTime:        float32(dsp.Clamp(5*t, -2, 3)),
			inNeighbour:   nearness(t+b.BeforeS, b.BeforeS) - nearness(b.AfterS-t, b.AfterS),
			inUnevenness:  float32(unevenness),
		}
	}
	return true
}

// compress lets a P wave count beside a QRS complex of twenty times its height.
func compress(v float64) float32 { return float32(math.Copysign(dsp.Log2(1+math.Abs(v)), v) / 2) }

// nearness grows from 0 at 0.6 s from a neighbouring beat.
func nearness(distanceS, intervalS float64) float32 {
	if intervalS == 0 {
		return 0
	}
	return float32(dsp.Clamp(2.5*(0.6-distanceS), 0, 2))
}

// trend returns the level at R, and the change per sample, of the line through
// the medians of the beat's first and last parts.
func (b *Beat) trend() (level, drift float64) {
	const count, every = 21, 5
	median := func(from int) float64 {
		var part [count]float64
		for i := range part {
			part[i] = b.Samples[from+i*every]
		}
		return dsp.Median(part[:])
	}
	const span = (count - 1) * every
	first, last := median(0), median(Len-1-span)
	drift = (last - first) / (Len - 1 - span)
	return first + drift*(RIndex-span/2), drift
}
