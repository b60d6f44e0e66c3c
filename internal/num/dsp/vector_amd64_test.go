package dsp

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

func TestAVX2AgreesWithThePortableLoops(t *testing.T) {
	if !hasAVX2 {
		t.Skip("needs a processor with AVX2")
	}
	defer func() { hasAVX2 = true }()
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Float64Range(-10, 10), 400, 400).Draw(t, "x")
		n, taps, step := rapid.IntRange(1, 50).Draw(t, "n"), rapid.IntRange(1, 15).Draw(t, "taps"), rapid.IntRange(1, 8).Draw(t, "step")
		spoiled := append([]float64(nil), x[:n]...)
		spoiled[rapid.IntRange(0, n-1).Draw(t, "at")] = rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}).Draw(t, "bad")
		place, stride := rapid.Uint64Max(9<<placeBits).Draw(t, "place"), rapid.Uint64Max(6<<placeBits).Draw(t, "stride")
		quads := make([]Quad, len(x)/4)
		for i := range quads {
			quads[i] = Quad(x[4*i:])
		}
		type results struct {
			Low, High, BadLow, BadHigh, Sum, Steepest float64
			Combined, Dots                            []float64
			Slid, Squares                             []Quad
			Least, Most                               Quad
		}
		run := func(avx2 bool) (r results) {
			hasAVX2 = avx2
			r.Combined, r.Dots, r.Slid, r.Squares = make([]float64, n), make([]float64, n), make([]Quad, n), make([]Quad, step%6+1)
			r.Low, r.High = Range(x[:n])
			r.BadLow, r.BadHigh = Range(spoiled)
			r.Sum, r.Steepest = Slopes(x[:n])
			Combine(r.Combined, x, x[300:][:taps], step)
			dots(r.Dots, x[100:], x, 4*taps, 3, place, stride)
			Slide(r.Slid, quads[70:][:taps], quads)
			MeanSquares(r.Squares, quads, taps)
			Extremes(&r.Least, &r.Most, quads[:n])
			return r
		}
		want := run(false)
		if diff := cmp.Diff(want, run(true), cmpopts.EquateApprox(0, 1e-9), cmpopts.EquateNaNs()); diff != "" || !math.IsNaN(want.BadLow) {
			t.Fatalf("a spoiled range starts at %g; (-portable +AVX2):\n%s", want.BadLow, diff)
		}
	})
}
