package logit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/mat"
)

const (
	// minRidge gives separable data an optimum, and is too small to show in any other fit.
	minRidge = 1e-6
	// blockRows is how many rows are summed at a time: few enough to stay in
	// the cache, and for a float32 sum to keep its digits.
	blockRows = 512
)

// design is the data, arranged for fitting. Its terms are the intercept, which
// is term 0, and then the columns asked for, each with mean 0 and variance 1.
type design struct {
	terms []term
	y     []bool
	w     []float32
	ridge float64
	// baseLogOdds is the optimum of the intercept alone.
	baseLogOdds float64

	// evaluate leaves here each row's weighted outcome less its probability,
	// and the weighted variance of its outcome.
	residual []float64
	variance []float32
}

type term struct {
	col int
	// z is (raw - mean) * scale. The scale of a constant column is 0.
	mean, scale float64
	z           []float32
}

func newDesign(data Data, cols []int, ridge float64) (*design, error) {
	rows := len(data.Y)
	switch {
	case len(data.X) != rows*data.Cols:
		return nil, fmt.Errorf("logit: %d values do not make %d rows of %d columns", len(data.X), rows, data.Cols)
	case data.W != nil && len(data.W) != rows:
		return nil, fmt.Errorf("logit: %d weights for %d rows", len(data.W), rows)
	case !finite(ridge) || ridge < 0:
		return nil, fmt.Errorf("logit: ridge is %g; it must be 0 or more", ridge)
	}
	ones := slices.Repeat([]float32{1}, rows)
	d := &design{
		terms: []term{{z: ones}}, y: data.Y, w: data.W, ridge: max(ridge, minRidge),
		residual: make([]float64, rows), variance: make([]float32, rows),
	}
	if d.w == nil {
		d.w = ones
	}
	var trues, falses float64
	for i, w := range d.w {
		switch {
		case !finite(float64(w)) || w < 0:
			return nil, fmt.Errorf("logit: row %d has the weight %g; it must be 0 or more", i, w)
		case d.y[i]:
			trues += float64(w)
		default:
			falses += float64(w)
		}
	}
	if trues == 0 || falses == 0 {
		return nil, errors.New("logit: the data needs rows of both outcomes")
	}
	d.baseLogOdds = math.Log(trues / falses)
	for _, col := range cols {
		t, err := standardise(data, col, d.w, trues+falses)
		if err != nil {
			return nil, err
		}
		d.terms = append(d.terms, t)
	}
	return d, nil
}

func standardise(data Data, col int, w []float32, totalW float64) (term, error) {
	if col < 0 || col >= data.Cols {
		return term{}, fmt.Errorf("logit: no column %d among %d", col, data.Cols)
	}
	t := term{col: col, z: make([]float32, len(w))}
	for i := range t.z {
		t.z[i] = data.X[i*data.Cols+col]
	}
	lowest, highest := math.Inf(1), math.Inf(-1)
	for i, raw := range t.z {
		x := float64(raw)
		if !finite(x) {
			return term{}, fmt.Errorf("logit: row %d, column %d is %g", i, col, x)
		}
		if w[i] > 0 {
			t.mean += float64(w[i]) * x
			lowest, highest = min(lowest, x), max(highest, x)
		}
	}
	t.mean /= totalW
	if lowest < highest {
		var squares float64
		for i, raw := range t.z {
			squares += float64(w[i]) * (float64(raw) - t.mean) * (float64(raw) - t.mean)
		}
		t.scale = math.Sqrt(totalW / squares)
	}
	for i, raw := range t.z {
		t.z[i] = float32((float64(raw) - t.mean) * t.scale)
	}
	return t, nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (d *design) interceptOnly() model {
	return model{terms: []int{0}, beta: []float64{d.baseLogOdds}}
}

func (d *design) inRawUnits(m model) Fit {
	fit := Fit{Intercept: m.beta[0]}
	for i := 1; i < len(m.terms); i++ {
		t := d.terms[m.terms[i]]
		weight := m.beta[i] * t.scale
		fit.Cols, fit.Weights = append(fit.Cols, t.col), append(fit.Weights, weight)
		fit.Intercept -= weight * t.mean
	}
	return fit
}

// evaluate returns the penalised log likelihood of m, and makes m the model
// that score and information speak of.
func (d *design) evaluate(m model) float64 {
	var logLik float64
	var block [blockRows]float64
	for from := 0; from < len(d.y); from += blockRows {
		logOdds := block[:min(blockRows, len(d.y)-from)]
		clear(logOdds)
		for j, t := range m.terms {
			beta := m.beta[j]
			for i, z := range d.terms[t].z[from:][:len(logOdds)] {
				logOdds[i] += beta * float64(z)
			}
		}
		for i, x := range logOdds {
			row := from + i
			w, sign := float64(d.w[row]), 1.0
			if !d.y[row] {
				x, sign = -x, -1
			}
			// Now x favours the outcome that occurred. The cap keeps the
			// variance clear of float32's slow subnormal numbers.
			e := math.Exp(-min(math.Abs(x), 40))
			miss := e / (1 + e)
			if x < 0 {
				miss = 1 - miss
				logLik += w * x
			}
			logLik -= w * math.Log1p(e)
			d.residual[row] = sign * w * miss
			d.variance[row] = float32(w * e / ((1 + e) * (1 + e)))
		}
	}
	for _, beta := range m.beta[1:] {
		logLik -= d.ridge / 2 * beta * beta
	}
	return logLik
}

// score returns the slope of the log likelihood along a term.
func (d *design) score(term int) float64 {
	var sum float64
	for i, z := range d.terms[term].z[:len(d.residual)] {
		sum += d.residual[i] * float64(z)
	}
	return sum
}

// information returns the Fisher information among terms. It fills only the
// diagonal and the pairs that involve one of the first n terms.
func (d *design) information(terms []int, n int) *mat.SymDense {
	var blas gonum.Implementation
	var block [blockRows]float32
	k := len(terms)
	upper := make([]float64, k*k)
	for from := 0; from < len(d.y); from += blockRows {
		variance := d.variance[from:min(from+blockRows, len(d.y))]
		weighted := block[:len(variance)]
		for a, t := range terms {
			for i, z := range d.terms[t].z[from:][:len(variance)] {
				weighted[i] = variance[i] * z
			}
			last := k - 1
			if a >= n {
				last = a
			}
			for b := a; b <= last; b++ {
				upper[a*k+b] += float64(blas.Sdot(len(weighted), weighted, 1, d.terms[terms[b]].z[from:], 1))
			}
		}
	}
	return mat.NewSymDense(k, upper)
}
