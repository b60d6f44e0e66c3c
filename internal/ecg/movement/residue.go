package movement

import (
	"gonum.org/v1/gonum/floats"
)

// A residue finds the spectrum of what is left of a window without its own mean beat.
type residue struct {
	beat    [restBefore + restAfter]float64
	samples [windowLen]float64
}

// describe completes a window's features. That costs more than all the others, so
// the Cutter leaves it to the one method that needs it.
func (r *residue) describe(w *Window) {
	if w.features.hasSpectrum {
		return
	}
	clear(r.beat[:])
	n := 0.0
	for _, at := range w.Beats {
		if restBefore <= at && at+restAfter <= len(w.ECG) {
			floats.Add(r.beat[:], w.ECG[at-restBefore:at+restAfter])
			n++
		}
	}
	floats.AddConst(-r.beat[0], r.beat[:])
	floats.Scale(1/max(n, 1), r.beat[:])

	left := r.samples[:len(w.ECG)]
	clear(left)
	layBeats(left, r.beat[:], w.Beats)
	floats.SubTo(left, w.ECG, left)
	spectrum(w.features.ecg[ecgSpectrum:], left, (w.From+w.To)/2)
	w.features.hasSpectrum = true
}
