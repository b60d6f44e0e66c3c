package dsp

import (
	"math"
	"unsafe"
)

// These few loops take most of the analysis's time. Each has a form for AVX2,
// which tests hold equal to the portable one.

// Range returns the extremes of x, which must not be empty. Both are NaN if a
// value is not finite.
func Range(x []float64) (low, high float64) {
	if hasAVX2 && len(x) >= 4 {
		return rangeAVX2(x)
	}
	return rangeOf(x)
}

func rangeOf(x []float64) (low, high float64) {
	low, high = x[0], x[0]
	poison := 0.0
	for _, v := range x {
		low, high, poison = min(low, v), max(high, v), poison+(v-v)
	}
	return low + poison, high + poison
}

// Slopes returns the sum and the largest of the sizes of the steps between the values of x.
func Slopes(x []float64) (sum, steepest float64) {
	if n := (len(x) - 1) &^ 3; hasAVX2 && n > 0 {
		sum, steepest = slopesAVX2(x[:n+1])
		x = x[n:]
	}
	for i := 1; i < len(x); i++ {
		slope := math.Abs(x[i] - x[i-1])
		sum, steepest = sum+slope, Max(steepest, slope)
	}
	return sum, steepest
}

// Combine sets dst[i] to the sum of weights[k]·x[i+k·step]. That is a filter
// with holes. dst must not overlap x.
func Combine(dst, x, weights []float64, step int) {
	if len(dst) == 0 {
		return
	}
	_ = x[len(dst)-1+(len(weights)-1)*step]
	if hasAVX2 && len(dst) >= 16 {
		combineAVX2(dst, x, weights, step)
		return
	}
	i := 0
	for ; i+4 <= len(dst); i += 4 { // four sums at once hide the latency of addition
		var s0, s1, s2, s3 float64
		for k, w := range weights {
			v := (*[4]float64)(x[i+k*step:])
			s0, s1, s2, s3 = s0+w*v[0], s1+w*v[1], s2+w*v[2], s3+w*v[3]
		}
		dst[i], dst[i+1], dst[i+2], dst[i+3] = s0, s1, s2, s3
	}
	for ; i < len(dst); i++ {
		sum := 0.0
		for k, w := range weights {
			sum += w * x[i+k*step]
		}
		dst[i] = sum
	}
}

// A Quad is one value of each of four signals.
type Quad [4]float64

// Sum adds the four.
func (q *Quad) Sum() float64 { return q[0] + q[1] + q[2] + q[3] }

// Slide sets dst[i] to the inner product of wave and x[i:], in each of the four signals.
func Slide(dst, wave, x []Quad) {
	_, _, _ = dst[0], wave[0], x[len(dst)+len(wave)-2]
	if hasAVX2 {
		slideAVX2(dst, wave, x)
		return
	}
	for i := range dst {
		var s0, s1, s2, s3 float64
		for k, y := 0, x[i:][:len(wave)]; k < len(wave); k++ {
			a, b := &wave[k], &y[k]
			s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
		}
		dst[i] = Quad{s0, s1, s2, s3}
	}
}

// Flat returns the values of x one after the other, in the same memory.
func Flat(x []Quad) []float64 { return unsafe.Slice(&x[0][0], 4*len(x)) }

// MeanSquares sets each value of dst to the power of the next n values of x.
func MeanSquares(dst, x []Quad, n int) {
	_, _ = dst[0], x[len(dst)*n-1]
	scale := 1 / float64(n)
	if hasAVX2 {
		meanSquaresAVX2(dst, x, n, scale)
		return
	}
	for i := range dst {
		part := x[i*n:][:n]
		Slide(dst[i:i+1], part, part)
		for b := range dst[i] {
			dst[i][b] *= scale
		}
	}
}

// Extremes sets low and high to those of each of the four signals in x, which must not be empty.
func Extremes(low, high *Quad, x []Quad) {
	*low, *high = x[0], x[0]
	if hasAVX2 {
		extremesAVX2(low, high, x)
		return
	}
	for i := range x {
		for b, v := range &x[i] {
			low[b], high[b] = min(low[b], v), max(high[b], v)
		}
	}
}

// A place counts inputs in fixed point, with this many bits of fraction.
const placeBits = 48

// dots sets dst[k] to the inner product of x from the whole part of place+k·step
// on, and the kernel of the phase nearest to its fraction. Each has that many
// taps, a multiple of 4. The caller keeps the places within x.
func dots(dst, kernels, x []float64, taps int, phases, place, step uint64) {
	if n := len(dst) &^ 1; hasAVX2 && n > 0 {
		dotsAVX2(dst[:n], kernels, x, taps, phases, place, step)
		dst, place = dst[n:], place+uint64(n)*step
	}
	for k := range dst {
		var s0, s1, s2, s3 float64
		phase := (uint64(uint32(place>>(placeBits-32)))*phases + 1<<31) >> 32
		a, b := kernels[int(phase)*taps:][:taps], x[place>>placeBits:][:taps]
		for i := 0; i < len(a)-3; i += 4 {
			s0, s1, s2, s3 = s0+a[i]*b[i], s1+a[i+1]*b[i+1], s2+a[i+2]*b[i+2], s3+a[i+3]*b[i+3]
		}
		dst[k] = (s0 + s2) + (s1 + s3)
		place += step
	}
}
