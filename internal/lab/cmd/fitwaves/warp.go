package main

import "math"

// A warp stretches each part of a beat by a factor of its own. It is a broken
// line from the times of the record to those of the example.
type warp struct{ from, to []float64 }

// extend adds a part that ends at time t. One that is unknown or empty is left to the next.
func (w *warp) extend(t, factor float64) {
	if last := len(w.from) - 1; !math.IsNaN(t) && t > w.from[last] {
		w.from, w.to = append(w.from, t), append(w.to, w.to[last]+factor*(t-w.from[last]))
	}
}

func (w *warp) target(t float64) float64 { return interpolate(w.from, w.to, t) }
func (w *warp) source(t float64) float64 { return interpolate(w.to, w.from, t) }

func interpolate(xs, ys []float64, x float64) float64 {
	i := 1
	for i < len(xs)-1 && x > xs[i] {
		i++
	}
	return ys[i-1] + (x-xs[i-1])*(ys[i]-ys[i-1])/(xs[i]-xs[i-1])
}
