package afib

import "github.com/seatecg/seatecg/internal/ecg/beatclass"

// A beat keeps the signal from samplesBefore its R wave, 0.4 s, to the end of its QRS complex.
const (
	samplesBefore = 50
	keptSamples   = samplesBefore + 8
)

// A keptBeat is what a window holds of a Beat.
type keptBeat struct {
	t float64
	// rrS is the interval that it ends, or 0 if that says nothing of the atria.
	rrS    float64
	linked bool
	// conducted says that it came from above the ventricles, as far as is known.
	conducted bool
	lead      int
	hasECG    bool
	ecg       [keptSamples]float64
	// The rest is known once it is measured. bends is their energy where the P wave lies.
	measured bool
	shapes   [numStretches]shape
	bends    float64
}

// A window holds the latest beats.
type window struct {
	// Beats are moved down only when the array is full.
	kept       [2 * windowBeats]keptBeat
	end, added int
}

func (w *window) beats() []keptBeat { return w.kept[w.end-min(w.added, windowBeats) : w.end] }

func (w *window) add(b Beat) {
	if w.end == len(w.kept) {
		w.end = copy(w.kept[:], w.kept[w.end-windowBeats:])
	}
	k := &w.kept[w.end]
	k.t, k.rrS, k.linked, k.lead = b.T, 0, b.Linked, b.Lead
	k.conducted = b.Class != beatclass.V && b.Class != beatclass.P
	if w.added > 0 && b.Linked && k.conducted {
		if before := &w.kept[w.end-1]; before.conducted {
			k.rrS = b.T - before.t
		}
	}
	from := b.R - samplesBefore
	k.hasECG = from >= 0 && from+keptSamples <= len(b.ECG)
	if k.hasECG {
		k.ecg, k.measured = [keptSamples]float64(b.ECG[from:]), false
	}
	w.end++
	w.added++
}
