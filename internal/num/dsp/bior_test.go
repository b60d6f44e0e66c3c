package dsp

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The bands are those of pywt.wavedec(x, "bior6.8", level=2) in PyWavelets 1.1.1.
func TestBior68AgreesWithPyWavelets(t *testing.T) {
	x := make([]float64, 21)
	for i := range x {
		x[i] = float64((7*i*i+3*i)%23 - 11)
	}
	want := [][]float64{{
		5.439102221494, -10.50400463889, -10.76997711151, -0.5622250367745, 10.4679369817, -8.68312345344,
		-11.33797708569, -5.159030384336, 12.04322115282, -5.730094017921, -7.321901596824, -0.1170963160125,
		-5.104965268034, -9.006823610572, -8.172162582666, -1.63847935048, -2.08239777441, -10.6390627891,
	}, {
		8.851698141471, 7.692929996505, 2.088473172204, -3.183006766478, 3.563351283022, -6.068970452122,
		-8.853344094597, -4.195111481106, -4.510480942227, -8.48959702501, -12.15164170882, -6.695665798408,
		-0.5277303297442, -0.1899311340904, 3.449248731312, 9.576641650403, 10.92191377246, 8.342055535291,
	}, {
		-3.513629752716, -4.121672891852, -2.982800957184, 3.966894815086, -4.324773110115, 5.43036826315,
		5.213809136001, -3.18087714009, -3.18087714009, 5.213809136001, 5.54561363363, -4.992431279527,
		5.474059334579, 6.072285259629, -0.1350159404738, -12.69005845546, 6.27210919625, -3.514577867713, -4.063967761829,
	}}
	w := NewBior68(len(x), 2)
	w.Decompose(x)
	for i, band := range want {
		if !floats.EqualApprox(w.Bands[i], band, 1e-11) {
			t.Errorf("band %d is %v, want %v", i, w.Bands[i], band)
		}
	}
}

func TestBior68ReconstructsPerfectly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 3, 17, 18, 511, 2000, 4096} {
		for _, levels := range []int{1, 4, 9} {
			x, back := make([]float64, n), make([]float64, n)
			for i := range x {
				x[i] = rng.NormFloat64()
			}
			w := NewBior68(n, levels)
			allocs := testing.AllocsPerRun(1, func() {
				w.Decompose(x)
				w.Reconstruct(back)
			})
			if allocs != 0 || !floats.EqualApprox(back, x, 1e-10) {
				t.Errorf("%d samples, %d levels: off by %g, with %g allocations", n, levels, floats.Distance(back, x, 2), allocs)
			}
		}
	}
}
