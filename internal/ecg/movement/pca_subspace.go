package movement

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Components is the number of eigenvectors that Pawar keeps for a class.
const Components = 6

// A Subspace is a class of movement as Pawar models it: the mean beat q, and
// the directions E in which that movement pushes a beat away from q.
type Subspace struct {
	Mean    []float64   `json:"mean"`
	Vectors [][]float64 `json:"vectors"` // orthonormal, the strongest first
}

// FitSubspace returns the subspace of one class's beats, which are aligned and
// of one length. It needs more beats than Components.
func FitSubspace(beats [][]float64) (Subspace, error) {
	if len(beats) <= Components {
		return Subspace{}, fmt.Errorf("%d beats are too few for %d principal components", len(beats), Components)
	}
	return fitSubspace(beats)
}

// fitSubspace gives fewer vectors if the beats span no more.
func fitSubspace(beats [][]float64) (Subspace, error) {
	n := len(beats[0])
	rows := mat.NewDense(len(beats), n, slices.Concat(beats...))
	var pc stat.PC
	if !pc.PrincipalComponents(rows, nil) {
		return Subspace{}, errors.New("the principal components of the beats did not converge")
	}
	var vectors mat.Dense
	pc.VectorsTo(&vectors)
	s := Subspace{Mean: make([]float64, n)}
	for _, beat := range beats {
		floats.AddScaled(s.Mean, 1/float64(len(beats)), beat)
	}
	for i := range min(Components, len(beats)-1) {
		s.Vectors = append(s.Vectors, mat.Col(nil, i, &vectors))
	}
	return s, nil
}

// Clean sets dst to p − EEᵀ(p − q), the beat p without the class's artifact.
// It returns the squared distance that is left between dst and q, which is least
// for the class that p belongs to. dst may be p.
func (s Subspace) Clean(dst, p []float64) (left float64) {
	floats.SubTo(dst, p, s.Mean)
	for _, e := range s.Vectors {
		floats.AddScaled(dst, -floats.Dot(e, dst), e)
	}
	left = floats.Dot(dst, dst)
	floats.Add(dst, s.Mean)
	return left
}
