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
	// The isoelectric level is the mean from 90 to 60 ms before R. Fixed places
	// need no wave boundaries, which movement hides.
	isoFrom, isoTo = 90 * RateHz / 1000, 60 * RateHz / 1000
)

const (
	// folds is the number of parts of a class's beats that are held out in turn.
	folds = 4
	// surprise weighs how far what is left of a beat lies from what is usual in a class.
	surprise = 0.5
)

// pca is the method of Pawar, Chaudhuri and Duttagupta: a beat belongs to the
// class whose subspace leaves the least of it unexplained. By that rule
// alone, the subspace of a violent class also takes in calm beats, and the tidy
// mean of rest takes gently shaken ones. So a class also loses for leaving more, or
// less, than it does of its own beats.
type pca struct {
	Subspaces []Subspace `json:"subspaces"`
	// UsualLeft is, for each class, the mean logarithm of what it leaves of its own unseen beats.
	UsualLeft []float64 `json:"usual_left,omitempty"`
	version1  bool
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
		usual, err := usualLeft(beats[class])
		if err != nil {
			return fmt.Errorf("class %q: %w; use another method", name, err)
		}
		m.UsualLeft = append(m.UsualLeft, usual)
	}
	return nil
}

func usualLeft(beats [][]float64) (mean float64, err error) {
	var cleaned [beatLen]float64
	for fold := range folds {
		from, to := fold*len(beats)/folds, (fold+1)*len(beats)/folds
		others, err := fitSubspace(slices.Concat(beats[:from], beats[to:]))
		if err != nil {
			return 0, err
		}
		for _, beat := range beats[from:to] {
			mean += logLeft(others, cleaned[:], beat) / float64(len(beats))
		}
	}
	return mean, nil
}

func logLeft(s Subspace, cleaned, beat []float64) float64 {
	return math.Log(s.Clean(cleaned, beat) + 1e-12)
}

func (m *pca) check(classes int) error {
	misshapen := func(v []float64) bool { return len(v) != beatLen }
	if len(m.Subspaces) != classes {
		return fmt.Errorf("it has %d subspaces for %d classes", len(m.Subspaces), classes)
	}
	if !m.version1 && len(m.UsualLeft) != classes {
		return fmt.Errorf(`its "usual_left" has %d values for %d classes`, len(m.UsualLeft), classes)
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
				cost := logLeft(subspace, cleaned[:], beat[:])
				if !m.version1 {
					cost += surprise * math.Abs(cost-m.UsualLeft[class])
				}
				dst[class] -= cost * float64(covered) / stepLen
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
