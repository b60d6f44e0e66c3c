package cholesky

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSolve(t *testing.T) {
	unused := math.NaN()
	m := Matrix{Size: 3, Stride: 4, Data: []float64{
		4, 12, -16, unused,
		unused, 37, -43, unused,
		unused, unused, 98, unused,
	}}
	if !m.Factor() {
		t.Fatal("a positive definite matrix was refused")
	}
	x := []float64{4 - 24 - 48, 12 - 74 - 129, -16 + 86 + 294}
	m.Solve(x)
	if want := []float64{1, -2, 3}; !floats.EqualApprox(x, want, 1e-9) {
		t.Errorf("got %v, want %v", x, want)
	}
}

func TestFactorRefusesWhatIsNotPositiveDefinite(t *testing.T) {
	for corner, want := range map[float64]bool{1 + 1e-14: true, 1 + 3e-16: false, 1: false, -1: false, math.NaN(): false} {
		m := Matrix{Size: 2, Stride: 2, Data: []float64{1, 1, 1, corner}}
		if got := m.Factor(); got != want {
			t.Errorf("with %v in the corner: %v, want %v", corner, got, want)
		}
	}
}
