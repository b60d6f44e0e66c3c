package reconstruction

import (
	"math"
	"math/bits"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// A beat reaches at most beforeS before its R wave and afterS after it.
	beforeS, afterS = 0.3, 1.7
	// viewHz is the rate at which beats are compared.
	viewHz  = 125
	viewR   = 38 // the place of the R wave in a view
	viewLen = 252
)

// A set holds leads as bits.
type set uint16

func only(lead int) set           { return 1 << lead }
func (s set) has(lead int) bool   { return s&only(lead) != 0 }
func (s set) includes(o set) bool { return s&o == o }
func (s set) first() int          { return bits.TrailingZeros16(uint16(s)) }
func (s set) count() int          { return bits.OnesCount16(uint16(s)) }

func (s set) all(yield func(int) bool) {
	for s != 0 && yield(bits.TrailingZeros16(uint16(s))) {
		s &= s - 1
	}
}

// when returns the lead as a set if the condition holds, and else no lead.
func when(condition bool, lead int) set {
	if condition {
		return only(lead)
	}
	return 0
}

// preferring narrows s to the wanted leads, unless that leaves none.
func (s set) preferring(wanted set) set {
	if s&wanted == 0 {
		return s
	}
	return s & wanted
}

// A view is one lead of a beat at viewHz, held level beyond the beat's ends.
type view [viewLen]float64

// A beat is the samples from start up to end, around an R wave at r. Time in
// which no lead shows a beat is cut into blank ones.
type beat struct {
	start, r, end int64
	blank         bool
	// detected is false for a beat that was only recognised by its shape. Such a
	// beat vouches for no other, or one mistake would go on for ever.
	detected bool
	// from and to bound the part of the views that the beat fills.
	from, to int
	views    [MaxLeads]view
	// broken leads have lost or saturated samples.
	broken set
	// gravity is the mean acceleration, and shakeG2 its variance.
	gravity [3]float64
	shakeG2 float64

	measures [MaxLeads]measures
	// clean are those of the good leads that are fit to be remembered, and sources
	// the surest, which others are rebuilt from.
	good, clean, sources set
	// odd says that most source leads are unlike their average beat.
	odd bool
}

// look fills the view from samples whose R wave lies at index r, with step
// samples to each of its own.
func (v *view) look(x []float64, r, step float64) {
	for k := range v {
		lo := dsp.Clamp(r+0.5+(float64(k-viewR)-0.5)*step, 0, max(0, float64(len(x))-step))
		hi := min(lo+step, float64(len(x)))
		sum := 0.0
		for i := int(lo); float64(i) < hi; i++ {
			sum += x[i] * (dsp.Min(hi, float64(i+1)) - dsp.Max(lo, float64(i)))
		}
		v[k] = sum / (hi - lo)
	}
	level := v[0]
	for k := range v {
		v[k] -= level
	}
}

// departure writes a lead's difference from v to dst, without its level and
// slope, which are wander. It returns the part of dst that it filled.
func (b *beat) departure(dst *view, lead int, v *view) []float64 {
	d, x, y := dst[b.from:b.to], b.views[lead][b.from:b.to], v[b.from:b.to]
	n := float64(len(d))
	middle, level, slope := (n-1)/2, 0.0, 0.0
	for i := range d {
		d[i] = x[i] - y[i]
		level += d[i]
		slope += d[i] * (float64(i) - middle)
	}
	level, slope = level/n, slope*12/(n*n*n-n+1e-9)
	for i := range d {
		d[i] -= level + slope*(float64(i)-middle)
	}
	return d
}

// distance returns the RMS of the departure.
func (b *beat) distance(lead int, v *view) float64 {
	var scratch view
	return rms(b.departure(&scratch, lead, v))
}

// tiny keeps a quotient finite where a signal is flat.
const tiny = 1e-30

func rms(x []float64) float64 { return math.Sqrt(dsp.Dot(x, x) / float64(len(x))) }

// correlation needs signals without a level.
func correlation(a, b []float64) float64 {
	return dsp.Dot(a, b) / math.Sqrt(dsp.Dot(a, a)*dsp.Dot(b, b)+tiny)
}
