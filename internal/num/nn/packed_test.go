package nn

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func values(t *rapid.T, n int) []float32 {
	return rapid.SliceOfN(rapid.Float32Range(-1, 1), n, n).Draw(t, "values")
}

func nearly(got, want float64) bool { return math.Abs(got-want) <= 1e-3*(1+math.Abs(want)) }

func TestPackedAnswersAsTheNetDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := values(t, rapid.IntRange(1, 20).Draw(t, "inputs"))
		var net Net
		inputs := len(x)
		for _, units := range append(rapid.SliceOfN(rapid.IntRange(1, MaxUnits), 0, 3).Draw(t, "units"), 1) {
			l := Layer{Biases: values(t, units)}
			for range units {
				l.Weights = append(l.Weights, values(t, inputs))
			}
			net.Layers, inputs = append(net.Layers, l), units
		}
		if got, want := net.Pack().LogOdds(x), net.LogOdds(x); !nearly(got, want) {
			t.Fatalf("%g, want %g", got, want)
		}
	})
}

func TestThisProcessorAgreesWithThePortableLoop(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := values(t, rapid.IntRange(0, 20).Draw(t, "inputs"))
		group := make([][lanes]float32, 1+len(x))
		for i := range group {
			group[i] = [lanes]float32(values(t, lanes))
		}
		var got, want [lanes]float32
		activate(&got, group, x)
		activatePortably(&want, group, x)
		for u := range got {
			if !nearly(float64(got[u]), float64(want[u])) {
				t.Fatalf("unit %d gives %g, want %g", u, got[u], want[u])
			}
		}
	})
}
