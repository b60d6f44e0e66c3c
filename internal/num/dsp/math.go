package dsp

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Log2 returns the binary logarithm of a positive x to within 0.01, several
// times faster than math.Log2. Zero gives -1023.
func Log2(x float64) float64 {
	word := math.Float64bits(x)
	m := math.Float64frombits(word&(1<<52-1)|1023<<52) - 1
	return float64(int(word>>52&0x7ff)-1023) + m*(1.3466-0.3466*m)
}

// Exp2 returns 2 to the power of x, from -1000 to 1000, to within 0.03 %, several
// times faster than math.Exp2.
func Exp2(x float64) float64 {
	whole := int64(x + 1023)
	f := x + 1023 - float64(whole)
	return math.Float64frombits(uint64(whole)<<52) * (1 + f*(0.695502+f*(0.22627+f*0.078024)))
}

// Max and Min are the builtins without their costly care for NaN and signed zero.
func Max(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// Min is the counterpart of Max.
func Min(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

// Clamp limits x to lo..hi. NaN gives lo.
func Clamp(x, lo, hi float64) float64 { return Min(Max(x, lo), hi) }

// Vertex returns where, within half a sample of b, the parabola through three
// successive samples has its extreme.
func Vertex(a, b, c float64) float64 {
	curve := a - 2*b + c
	if curve == 0 {
		return 0
	}
	return Clamp((a-c)/(2*curve), -0.5, 0.5)
}

// Parabola interpolates three successive samples at x samples from b.
func Parabola(a, b, c, x float64) float64 {
	return b + x*((c-a)+x*(a-2*b+c))/2
}

// Mean sums x in order, so that the result is the same on every processor.
func Mean(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

// Median reorders x and returns its middle value: the upper of two, or zero of none.
// Those before it are then no larger. It selects by Hoare's method, which is
// several times faster than a sort.
func Median[T cmp.Ordered](x []T) (middle T) {
	// Pivots that keep missing would take quadratic time, so a sort then ends the search.
	for at, rounds := len(x)/2, 2*bits.Len(uint(len(x))); len(x) > 0; rounds-- {
		if rounds == 0 {
			slices.Sort(x)
			return x[at]
		}
		below := partition(x, at)
		switch {
		case at < below:
			x = x[:below]
		case at > below:
			x, at = x[below+1:], at-below-1
		default:
			return x[at]
		}
	}
	return middle
}

// partition moves the values below x[pivot] before it, and returns how many they are.
// Every value is moved, so that the loop has no branch to guess.
func partition[T cmp.Ordered](x []T, pivot int) (below int) {
	last, limit := len(x)-1, x[pivot]
	x[pivot] = x[last]
	for i, v := range x[:last] {
		x[i], x[below] = x[below], v
		step := 0
		if v < limit {
			step = 1
		}
		below += step
	}
	x[last], x[below] = x[below], limit
	return below
}

// Fill sets every value of dst to v.
func Fill(dst []float64, v float64) {
	for i := range dst {
		dst[i] = v
	}
}

// Track moves an estimate of a quantile one step towards v.
func Track(estimate, v, up, down float64) float64 {
	if v > estimate {
		return estimate * up
	}
	return estimate / down
}

// Cubic returns the weights of four samples in a row that interpolate at the
// share u of the way from the second to the third, after Lagrange.
func Cubic(u float64) [4]float64 {
	return [...]float64{-u * (u - 1) * (u - 2) / 6, (u + 1) * (u - 1) * (u - 2) / 2, -(u + 1) * u * (u - 2) / 2, (u + 1) * u * (u - 1) / 6}
}
