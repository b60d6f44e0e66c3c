package dsp_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

func TestHistoryKeepsWhatItPromises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		keep := rapid.IntRange(1, 20).Draw(t, "keep")
		h := dsp.NewHistory[int](keep)
		all := slices.Repeat([]int{0}, keep) // the zeros before index 0
		for _, n := range rapid.SliceOfN(rapid.IntRange(0, keep), 20, 80).Draw(t, "extensions") {
			for i, dst := 0, h.Extend(n); i < n; i++ {
				dst[i] = len(all)
				all = append(all, len(all))
			}
			end := int64(len(all) - keep)
			from, want := end-int64(n+keep), all[len(all)-n-keep:]
			if h.End() != end || !slices.Equal(h.Slice(from, end), want) || *h.At(from) != want[0] {
				t.Fatalf("%v up to %d, want %v up to %d", h.Slice(from, end), h.End(), want, end)
			}
		}
	})
}

// resample returns the outputs of the second second of a signal at 125 Hz.
func resample(inHz float64, signal func(t float64) float64) []float64 {
	n := int(3 * inHz)
	h := dsp.NewHistory[float64](n)
	for i := range n {
		h.Append(signal(float64(i) / inHz))
	}
	out := make([]float64, 125)
	dsp.NewResampler(inHz, 125, 7).Read(out, 125, &h)
	return out
}

func TestResamplerAgainstClosedForms(t *testing.T) {
	sine := func(hz float64) func(float64) float64 {
		return func(t float64) float64 { return math.Sin(2*math.Pi*hz*t + 1) }
	}
	for name, c := range map[string]struct {
		signal    func(t float64) float64
		tolerance float64
	}{
		"constant": {func(float64) float64 { return 1000 }, 1e-9},
		"ramp":     {func(t float64) float64 { return 1000 * t }, 0.1}, // no shift above 0.1 ms, the resolution of beat times
		"5 Hz":     {sine(5), 0.01},
		"25 Hz":    {sine(25), 0.01},
	} {
		for _, inHz := range []float64{100, 125, 128, 250, 360, 499.37, 1000, 2000} {
			for k, got := range resample(inHz, c.signal) {
				if want := c.signal(1 + float64(k)/125); math.Abs(got-want) > c.tolerance {
					t.Errorf("%s from %g Hz: output %d is %g, want %g", name, inHz, k, got, want)
					break
				}
			}
		}
	}
}

func TestResamplerNeedsOnlyTheInputsItNamesHoweverReadsAreCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		inHz := rapid.SampledFrom([]float64{100, 125, 250, 257.3, 360, 2000}).Draw(t, "inHz")
		r, n := dsp.NewResampler(inHz, 125, 7), rapid.IntRange(1, 200).Draw(t, "outputs")
		needed := int(r.InputsFor(int64(n)))
		in := dsp.NewHistory[float64](needed + 8)
		x := in.Extend(needed + 8)
		for i := range x {
			x[i] = math.Sin(float64(i))
			if i >= needed {
				x[i] = math.NaN()
			}
		}
		whole, pieces, cut := make([]float64, n), make([]float64, n), rapid.IntRange(0, n).Draw(t, "cut")
		r.Read(whole, 0, &in)
		r.Read(pieces[:cut], 0, &in)
		r.Read(pieces[cut:], int64(cut), &in)
		for k := range whole {
			if !(math.Abs(whole[k]-pieces[k]) < 1e-12) {
				t.Fatalf("output %d is %g in one read, and %g in two", k, whole[k], pieces[k])
			}
		}
	})
}

func TestResamplerStopsWhatWouldAlias(t *testing.T) {
	for _, inHz := range []float64{200, 250, 360, 499.37, 1000, 2000} {
		for hz := 88.0; hz < inHz/2; hz += 7 {
			out := resample(inHz, func(t float64) float64 { return math.Cos(2 * math.Pi * hz * t) })
			if dB := 20 * math.Log10(max(slices.Max(out), -slices.Min(out))); dB > -45 {
				t.Errorf("%g Hz sampled at %g Hz comes out at %.0f dB", hz, inHz, dB)
			}
		}
	}
}

func TestStreamingAllocatesNothing(t *testing.T) {
	h, r := dsp.NewHistory[float64](100), dsp.NewResampler(500, 125, 7)
	out := make([]float64, 5)
	allocs := testing.AllocsPerRun(1, func() {
		for range 100 {
			h.Extend(60)
			r.Read(out, (h.End()-int64(r.Reach()))/4-5, &h)
		}
	})
	if allocs != 0 {
		t.Errorf("%g allocations", allocs)
	}
}

func TestLog2(t *testing.T) {
	for x := 1e-300; x < 1e300; x *= 1.37 {
		if got := dsp.Log2(x); math.Abs(got-math.Log2(x)) > 0.01 {
			t.Fatalf("Log2(%g) = %g, want %g", x, got, math.Log2(x))
		}
	}
	if got := dsp.Log2(0); got != -1023 {
		t.Errorf("Log2(0) = %g", got)
	}
}

func TestClamp(t *testing.T) {
	for x, want := range map[float64]float64{-5: -1, 0.5: 0.5, math.Inf(1): 2, math.NaN(): -1} {
		if got := dsp.Clamp(x, -1, 2); got != want {
			t.Errorf("Clamp(%g, -1, 2) = %g, want %g", x, got, want)
		}
	}
}

func TestVertexAndParabola(t *testing.T) {
	for _, top := range []float64{-0.5, -0.2, 0, 0.37, 3} {
		f := func(x float64) float64 { return 7 - 3*(x-top)*(x-top) }
		if got := dsp.Vertex(f(-1), f(0), f(1)); math.Abs(got-min(top, 0.5)) > 1e-12 {
			t.Errorf("the vertex at %g is found at %g", top, got)
		}
		if got := dsp.Parabola(f(-1), f(0), f(1), 0.3); math.Abs(got-f(0.3)) > 1e-12 {
			t.Errorf("interpolated %g, want %g", got, f(0.3))
		}
	}
	if got := dsp.Vertex(1, 2, 3); got != 0 {
		t.Errorf("a line has its vertex at %g", got)
	}
}

func TestExp2IsClose(t *testing.T) {
	for x := -300.0; x < 300; x += 0.037 {
		if got, want := dsp.Exp2(x), math.Exp2(x); math.Abs(got/want-1) > 3e-4 {
			t.Fatalf("Exp2(%g) = %g, want %g", x, got, want)
		}
	}
}
