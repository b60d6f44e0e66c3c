package dsp

import "slices"

const biorTaps = 18

// The low-pass filters of bior6.8, the biorthogonal wavelet of Cohen,
// Daubechies and Feauveau (1992), padded to one length as is customary.
// Each high-pass is the other side's low-pass with alternating signs.
var (
	analysisLow = symmetric(9, 0.8259229974584023, 0.4207962846098268, -0.09405920349573646, -0.07726317316720414,
		0.04973290349094079, 0.01193456527972926, -0.016990639867602342, -0.0019142861290887667, 0.0019088317364812906)
	synthesisLow = symmetric(8, 0.7589077294536541, 0.41784910915027457, -0.04036797903033992, -0.07872200106262882,
		0.014467504896790148, 0.014426282505624435)
	analysisHigh  = alternate(synthesisLow, -1)
	synthesisHigh = alternate(analysisLow, 1)
)

func symmetric(centre int, half ...float64) (taps [biorTaps]float64) {
	for i, v := range half {
		taps[centre-i], taps[centre+i] = v, v
	}
	return taps
}

func alternate(taps [biorTaps]float64, firstSign float64) [biorTaps]float64 {
	for i := range taps {
		taps[i] *= firstSign
		firstSign = -firstSign
	}
	return taps
}

// A Bior68 is the discrete wavelet transform of a block by bior6.8, with the
// block mirrored at its ends. Its coefficients are those of PyWavelets' wavedec.
type Bior68 struct {
	// Bands are the coarsest approximation, then the details from coarsest to
	// finest. Their values may be changed between Decompose and Reconstruct.
	Bands [][]float64

	approximations [][]float64 // beside each band of details
}

// NewBior68 returns a transform of n samples to one or more levels.
func NewBior68(n, levels int) *Bior68 {
	w := &Bior68{}
	for range levels {
		n = (n + biorTaps - 1) / 2
		w.Bands = append(w.Bands, make([]float64, n))
		w.approximations = append(w.approximations, make([]float64, n))
	}
	w.Bands = append(w.Bands, w.approximations[levels-1])
	slices.Reverse(w.Bands)
	slices.Reverse(w.approximations)
	return w
}

// Decompose fills Bands from the n samples of x.
func (w *Bior68) Decompose(x []float64) {
	for level, approximation := range slices.Backward(w.approximations) {
		detail := w.Bands[level+1]
		for k := range detail {
			var low, high float64
			for j := range biorTaps {
				v := x[mirror(2*k+1-j, len(x))]
				low += analysisLow[j] * v
				high += analysisHigh[j] * v
			}
			approximation[k], detail[k] = low, high
		}
		x = approximation
	}
}

// mirror folds an index into 0..n-1, repeating the sample at each end.
func mirror(i, n int) int {
	for i < 0 || i >= n {
		if i < 0 {
			i = -1 - i
		} else {
			i = 2*n - 1 - i
		}
	}
	return i
}

// Reconstruct fills the n samples of dst from Bands.
func (w *Bior68) Reconstruct(dst []float64) {
	for level, approximation := range w.approximations {
		out, detail := dst, w.Bands[level+1]
		if level+1 < len(w.approximations) {
			out = w.approximations[level+1]
		}
		for i := range out {
			sum := 0.0
			for j := i % 2; j < biorTaps; j += 2 {
				k := (i + biorTaps - 2 - j) / 2
				sum += synthesisLow[j]*approximation[k] + synthesisHigh[j]*detail[k]
			}
			out[i] = sum
		}
	}
}
