package reconstruction

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// moments holds the sums of the products of each two leads.
type moments [MaxLeads][MaxLeads]float64

// weights give one lead as a sum of others.
type weights [MaxLeads]float64

// add takes the samples from one index up to another.
func (m *moments) add(x *[MaxLeads][]float64, leads set, from, to int, weight float64) {
	for i := range leads.all {
		for k := range (leads & (only(i+1) - 1)).all {
			m[i][k] += weight * dsp.Dot(x[i][from:to], x[k][from:to])
			m[k][i] = m[i][k]
		}
	}
}

// plus returns m + share·o.
func (m *moments) plus(o *moments, share float64) (sum moments) {
	for i := range sum {
		for k := range sum[i] {
			sum[i][k] = m[i][k] + share*o[i][k]
		}
	}
	return sum
}

// residual returns the energy of the target that w does not give.
func (m *moments) residual(target int, w *weights) float64 {
	energy := m[target][target]
	for i, v := range w {
		energy += v * (dsp.Dot(m[i][:], w[:]) - 2*m[i][target])
	}
	return max(energy, 0)
}

// fit finds the principal components of the source leads, and returns the weights
// that give each target from them with the least squared error. Derived leads
// add components without variance, which are left out.
func (m *moments) fit(sources, targets set) (w [MaxLeads]weights) {
	const leastVariance = 1e-6 // a share of the first component's variance
	index := slices.Collect(sources.all)
	covariance := mat.NewSymDense(len(index), nil)
	for i, a := range index {
		for k, b := range index {
			covariance.SetSym(i, k, m[a][b])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return w
	}
	var components mat.Dense
	eigen.VectorsTo(&components)
	variances := eigen.Values(nil)
	for c, variance := range variances {
		if variance <= leastVariance*variances[len(variances)-1] {
			continue
		}
		for target := range targets.all {
			loading := 0.0
			for i, lead := range index {
				loading += components.At(i, c) * m[lead][target] / variance
			}
			for i, lead := range index {
				w[target][lead] += loading * components.At(i, c)
			}
		}
	}
	return w
}
