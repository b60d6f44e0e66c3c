package movement

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

const (
	// beatLen is the number of samples that a beat is warped to.
	beatLen = 160
	// The isoelectric level is the mean from 90 to 60 ms before R.
	isoFrom, isoTo = 90 * RateHz / 1000, 60 * RateHz / 1000
)

// pca is the method of Pawar, Chaudhuri and Duttagupta: a beat belongs to the
// class whose subspace leaves the least of it unexplained.
type pca struct {
	Subspaces []Subspace `json:"subspaces"`
}

func (m *pca) fit(l lesson) error {
	beats := make([][][]float64, len(l.classes))
	for _, r := range l.runs {
		for i := range r.windows {
			w := &r.windows[i]
			scale, ok := scaleOf(w)
			for b := 1; ok && b+1 < len(w.Beats); b++ {
				if w.From <= w.Beats[b] && w.Beats[b] < w.To {
					beat := make([]float64, beatLen)
					scale.warp(beat, w, b)
					beats[r.class] = append(beats[r.class], beat)
				}
			}
		}
	}
	m.Subspaces = make([]Subspace, len(l.classes))
	for class, name := range l.classes {
		var err error
		if m.Subspaces[class], err = FitSubspace(beats[class]); err != nil {
			return fmt.Errorf("class %q: %w; give it longer spans, or use another method", name, err)
		}
	}
	return nil
}

func (m *pca) check(classes int) error {
	misshapen := func(v []float64) bool { return len(v) != beatLen }
	if len(m.Subspaces) != classes {
		return fmt.Errorf("it has %d subspaces for %d classes", len(m.Subspaces), classes)
	}
	for i, s := range m.Subspaces {
		if misshapen(s.Mean) || len(s.Vectors) != Components || slices.ContainsFunc(s.Vectors, misshapen) {
			return fmt.Errorf("subspace %d does not have a mean and %d vectors of %d samples", i+1, Components, beatLen)
		}
	}
	return nil
}

// newScorer lets each beat speak for as much of the step as it covers. The logarithm
// keeps one wild beat from outweighing all its neighbours.
func (m *pca) newScorer() scorer {
	var beat, cleaned [beatLen]float64
	return func(dst []float64, w *Window) (told bool) {
		clear(dst)
		scale, ok := scaleOf(w)
		for b := 1; ok && b+1 < len(w.Beats); b++ {
			covered := min(w.To, (w.Beats[b]+w.Beats[b+1])/2) - max(w.From, (w.Beats[b-1]+w.Beats[b])/2)
			if covered <= 0 {
				continue
			}
			told = true
			scale.warp(beat[:], w, b)
			for class, subspace := range m.Subspaces {
				left := subspace.Clean(cleaned[:], beat[:])
				dst[class] -= math.Log(left+1e-12) * float64(covered) / stepLen
			}
		}
		return told
	}
}

// A beatScale is the mean isoelectric level and R height of a window's beats.
type beatScale struct{ level, height float64 }

func scaleOf(w *Window) (s beatScale, ok bool) {
	n := 0.0
	for _, r := range w.Beats {
		if r >= isoFrom {
			level := stat.Mean(w.ECG[r-isoFrom:r-isoTo], nil)
			s.level += level
			s.height += math.Abs(w.ECG[r] - level)
			n++
		}
	}
	return beatScale{s.level / n, s.height / n}, s.height > 0
}

// warp fills dst with beat b, from halfway to the beat before to halfway to the
// beat after. Each side is stretched alone, so that R lands in the middle.
func (s beatScale) warp(dst []float64, w *Window, b int) {
	r := w.Beats[b]
	for i := range dst {
		rr := r - w.Beats[b-1]
		if i > beatLen/2 {
			rr = w.Beats[b+1] - r
		}
		at := float64(r) + float64((i-beatLen/2)*rr)/beatLen
		k := min(int(at), len(w.ECG)-2)
		v := w.ECG[k] + (at-float64(k))*(w.ECG[k+1]-w.ECG[k])
		dst[i] = (v - s.level) / s.height
	}
}
