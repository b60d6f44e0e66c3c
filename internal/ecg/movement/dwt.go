package movement

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// heartPercent is how many of the coefficients of A9, D9 ... D1, the largest
// first, Darji and Kher take to be the heart's.
var heartPercent = [...]int{60, 80, 70, 50, 40, 30, 5, 3, 1, 1}

// dwt is the wavelet method of Darji and Kher.
type dwt struct{ gaborNet }

func (m *dwt) fit(l lesson) error { return m.fitOn(l, newWaveletExtractor()) }

func (m *dwt) newScorer() scorer { return m.scorerOn(newWaveletExtractor()) }

type waveletExtractor struct {
	transform    *dsp.Bior68
	block, sizes [windowLen]float64
}

func newWaveletExtractor() *waveletExtractor {
	return &waveletExtractor{transform: dsp.NewBior68(windowLen, len(heartPercent)-1)}
}

// artifact reconstructs from the coefficients that are not the heart's, which by
// linearity is the signal less the reconstruction from those that are.
func (e *waveletExtractor) artifact(w *Window) []float64 {
	// A short window is mirrored, so that the percentages keep their meaning.
	n := copy(e.block[:], w.ECG)
	for i := n; i < windowLen; i++ {
		e.block[i] = e.block[i/n*n-1-i%n]
	}
	e.transform.Decompose(e.block[:])
	for i, band := range e.transform.Bands {
		sizes := e.sizes[:len(band)]
		for k, c := range band {
			sizes[k] = math.Abs(c)
		}
		slices.Sort(sizes)
		least := sizes[len(band)*(100-heartPercent[i])/100]
		for k, c := range band {
			if math.Abs(c) >= least {
				band[k] = 0
			}
		}
	}
	e.transform.Reconstruct(e.block[:])
	return e.block[:n]
}
