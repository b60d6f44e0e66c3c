package movement

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// shrinkage draws the covariance towards its diagonal, since a few seconds of
	// each class give fewer independent steps than there are features.
	shrinkage = 0.05
	// temper softens the odds, so that one odd step cannot outvote its neighbours.
	temper = 10
)

// A discriminant is Fisher's linear one: for each class a weight per feature,
// and last an offset. Unlike trees, it carries on beyond the examples it saw.
type discriminant [][]float64

func fitDiscriminant(byClass [][]example) (discriminant, error) {
	n := len(byClass[0][0].x)
	means, scatter, centred := mat.NewDense(len(byClass), n, nil), mat.NewSymDense(n, nil), mat.NewVecDense(n, nil)
	for class, examples := range byClass {
		mean, share := means.RawRowView(class), 1/float64(len(examples))
		for _, e := range examples {
			for i, v := range e.x {
				mean[i] += share * float64(v)
			}
		}
		for _, e := range examples {
			for i, v := range e.x {
				centred.SetVec(i, float64(v)-mean[i])
			}
			scatter.SymRankOne(scatter, (1-shrinkage)*share/float64(len(byClass)), centred)
		}
	}
	const leastVariance = 1e-3 // keeps the matrix invertible if a feature never changes
	for i := range n {
		scatter.SetSym(i, i, scatter.At(i, i)/(1-shrinkage)+leastVariance)
	}
	var weights mat.Dense
	if err := weights.Solve(scatter, means.T()); err != nil {
		return nil, errors.New("the spans' features are out of range; check that the records hold an ECG")
	}
	d := make(discriminant, len(byClass))
	for class := range d {
		w := mat.Col(nil, class, &weights)
		d[class] = append(w, -floats.Dot(w, means.RawRowView(class))/2)
		floats.Scale(1.0/temper, d[class])
	}
	return d, nil
}

// probabilities sets one for each class.
func (d discriminant) probabilities(dst []float64, x []float32) {
	for class, w := range d {
		dst[class] = w[len(x)]
		for i, v := range x {
			dst[class] += w[i] * float64(v)
		}
	}
	total := floats.LogSumExp(dst)
	for class, v := range dst {
		dst[class] = math.Exp(v - total)
	}
}
