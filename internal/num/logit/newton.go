package logit

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxIterations = 200
	maxHalvings   = 40
	// enoughGain is the rise in log likelihood below which a step is the last.
	enoughGain = 1e-5
	// damping, as a share of the diagonal, covers the rounding in an information matrix.
	damping = 1e-6
)

var errNoOptimum = errors.New("logit: the fit does not converge; raise the ridge")

// model is a choice of terms, the intercept first, with their coefficients.
type model struct {
	terms []int
	beta  []float64

	// maximise sets the penalised log likelihood and its curvature.
	logLik    float64
	curvature *mat.Cholesky
}

func (m model) with(term int) model {
	return model{terms: append(slices.Clone(m.terms), term), beta: append(slices.Clone(m.beta), 0)}
}

func (m model) without(i int) model {
	return model{terms: slices.Delete(slices.Clone(m.terms), i, i+1), beta: slices.Delete(slices.Clone(m.beta), i, i+1)}
}

// maximise climbs from m to the optimum of its terms.
func (d *design) maximise(m model) (model, error) {
	k := len(m.terms)
	m.logLik = d.evaluate(m)
	gradient, step := make([]float64, k), make([]float64, k)
	for range maxIterations {
		for i, term := range m.terms {
			gradient[i] = d.score(term)
			if i > 0 {
				gradient[i] -= d.ridge * m.beta[i]
			}
		}
		var err error
		if m.curvature, err = factorise(d.information(m.terms, k), k, d.ridge); err != nil {
			return m, err
		}
		solve(step, m.curvature, gradient)
		gain := floats.Dot(step, gradient) / 2
		next, rose := d.climb(m, step)
		if !rose || gain < enoughGain {
			return next, nil
		}
		m = next
	}
	return m, errNoOptimum
}

// climb moves m along step, halved until the likelihood does not fall. If
// rounding leaves no way up, it returns m and false.
func (d *design) climb(m model, step []float64) (model, bool) {
	next := m
	next.beta = make([]float64, len(step))
	for halvings := range maxHalvings {
		floats.AddScaledTo(next.beta, m.beta, 1/float64(uint64(1)<<halvings), step)
		next.logLik = d.evaluate(next)
		if next.logLik >= m.logLik-enoughGain/10 {
			return next, true
		}
	}
	return m, false
}

// factorise decomposes the information among the first k terms, with ridge
// added for all but the intercept.
func factorise(info *mat.SymDense, k int, ridge float64) (*mat.Cholesky, error) {
	damped := mat.NewSymDense(k, nil)
	damped.CopySym(info)
	var chol mat.Cholesky
	for share := damping; share < 1; share *= 10 {
		damped.SetSym(0, 0, info.At(0, 0)*(1+share))
		for i := 1; i < k; i++ {
			damped.SetSym(i, i, info.At(i, i)*(1+share)+ridge)
		}
		if chol.Factorize(damped) {
			return &chol, nil
		}
	}
	return nil, errNoOptimum
}

// solve sets dst to the inverse of a times b.
func solve(dst []float64, a *mat.Cholesky, b []float64) {
	// The only error is a warning of ill condition, which comes with a solution.
	_ = a.SolveVecTo(mat.NewVecDense(len(dst), dst), mat.NewVecDense(len(b), b))
}

// inverseForm returns the quadratic form of v under the inverse of a.
func inverseForm(a *mat.Cholesky, v []float64) float64 {
	solved := make([]float64, len(v))
	solve(solved, a, v)
	return floats.Dot(v, solved)
}
