package codec

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

// drawSignal strings together stretches of every kind that the coder treats apart.
func drawSignal(t *rapid.T, resolution float64) []float64 {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var x []float64
	for range rapid.IntRange(0, 4).Draw(t, "stretches") {
		size := math.Ldexp(1, rapid.IntRange(0, 56).Draw(t, "bits"))
		count := func(i int) float64 { return math.Round(size * (math.Sin(float64(i)/9) + rng.NormFloat64()/50)) }
		odd := []float64{math.Inf(1), math.Inf(-1), math.NaN(), 0, math.MaxFloat64, math.SmallestNonzeroFloat64}
		kinds := []func(int) float64{
			func(i int) float64 { return count(i) * resolution },
			func(i int) float64 { return count(i) / (1 / resolution) },
			func(i int) float64 { return float64(i/10) * size * resolution },
			func(int) float64 { return math.NaN() },
			func(int) float64 { return odd[rng.IntN(len(odd))] },
			func(int) float64 { return math.Float64frombits(rng.Uint64()) },
		}
		next := kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")]
		for i := range rapid.IntRange(1, 2000).Draw(t, "length") {
			x = append(x, next(i))
		}
	}
	return x
}

func TestRoundTrip(t *testing.T) {
	var encoder, decoder Coder // shared, as nothing may carry over
	rapid.Check(t, func(t *rapid.T) {
		for range 3 {
			resolution := rapid.SampledFrom([]float64{0, 1, 0.005, 2420.0 / 6 / (1<<23 - 1)}).Draw(t, "resolution")
			want := drawSignal(t, resolution)
			got := make([]float64, len(want))
			rest, err := decoder.Decode(got, append(encoder.Append(nil, want, resolution), "next"...), resolution)
			if err != nil || string(rest) != "next" {
				t.Fatalf("left %d bytes, error %v", len(rest), err)
			}
			for i := range want {
				if got[i] != want[i] && (!math.IsNaN(got[i]) || !math.IsNaN(want[i])) {
					t.Fatalf("sample %d is %v, want %v", i, got[i], want[i])
				}
			}
		}
	})
}

func TestSize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// Gaussian noise of 4 counts has an entropy of 4.05 bits.
	noisyHum := func(i int) float64 { return math.Round(100*math.Sin(float64(i)*math.Pi/3) + 4*rng.NormFloat64()) }
	for _, tc := range []struct {
		name    string
		sample  func(i int) float64
		maxBits float64
	}{
		{"times a step", func(i int) float64 { return noisyHum(i) * 0.005 }, 4.7},
		{"over a gain", func(i int) float64 { return noisyHum(i) / 200 }, 4.7},
		{"held", func(i int) float64 { return float64(i / 10 * (i / 10) % 13) }, 1.5},
		{"flat", func(int) float64 { return 3 }, 0.05},
		{"lost", func(int) float64 { return math.NaN() }, 0.05},
	} {
		x := make([]float64, 2000)
		for i := range x {
			x[i] = tc.sample(i)
		}
		if bits := float64(8*len(new(Coder).Append(nil, x, 0.005))) / float64(len(x)); bits > tc.maxBits {
			t.Errorf("%s: %.2f bits a sample, want at most %v", tc.name, bits, tc.maxBits)
		}
	}
}

// FuzzDecode checks that no input panics, and that what decodes needs all its bytes.
func FuzzDecode(f *testing.F) {
	x := make([]float64, 300)
	for i := range x {
		x[i] = math.Round(50 * math.Sin(float64(i*i)))
	}
	x[7] = math.NaN()
	f.Add(new(Coder).Append(nil, x, 1))
	f.Add(new(Coder).Append(nil, x, 0))
	f.Add(bytes.Repeat([]byte{7}, 100))
	f.Fuzz(func(t *testing.T, code []byte) {
		var c Coder
		got := make([]float64, len(x))
		rest, err := c.Decode(got, code, 1)
		if err != nil {
			return
		}
		if _, err := c.Decode(got, code[:len(code)-len(rest)-1], 1); err == nil {
			t.Error("decoded without its last byte")
		}
	})
}
