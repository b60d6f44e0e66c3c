package logit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// minOwnShare is the part of a column's information that the chosen
	// columns must leave unexplained. With less, it is collinear with them.
	minOwnShare = 1e-4
	// waldMargin spares the refit of a column whose Wald statistic, which
	// approximates the likelihood ratio, is this many times what it needs to stay.
	waldMargin = 4
)

// Options steer Stepwise.
type Options struct {
	// EnterP is the p-value below which a column enters; 0 means 0.05.
	EnterP float64
	// RemoveP is the p-value above which a column leaves; 0 means twice EnterP.
	RemoveP float64
	// MaxFeatures ends the search at this many columns; 0 means no limit.
	MaxFeatures int
	// Ridge is a penalty: a fit maximises the log likelihood less Ridge/2 times the
	// sum of the squared weights that the standardised columns would have.
	Ridge float64
	// Candidates lists the columns that may enter; nil means all.
	Candidates []int
}

// Stepwise chooses columns and fits them; the fit lists them in the order in
// which they entered. Constant columns, and those that are collinear with the
// chosen ones, never enter.
func Stepwise(data Data, opts Options) (Fit, error) {
	enterP := cmp.Or(opts.EnterP, 0.05)
	removeP := cmp.Or(opts.RemoveP, min(2*enterP, 1))
	if valid := 0 < enterP && enterP <= removeP && removeP <= 1; !valid {
		return Fit{}, fmt.Errorf("logit: EnterP is %g and RemoveP %g; they must rise in that order from 0 to 1", enterP, removeP)
	}
	if opts.MaxFeatures < 0 {
		return Fit{}, fmt.Errorf("logit: MaxFeatures is %d; it must be 0 or more", opts.MaxFeatures)
	}
	candidates := opts.Candidates
	if candidates == nil {
		for col := range data.Cols {
			candidates = append(candidates, col)
		}
	}
	d, err := newDesign(data, candidates, opts.Ridge)
	if err != nil {
		return Fit{}, err
	}
	m, err := d.search(chiSquare(enterP), chiSquare(removeP), cmp.Or(opts.MaxFeatures, len(candidates)))
	if err != nil {
		return Fit{}, err
	}
	return d.inRawUnits(m), nil
}

// chiSquare returns the statistic with one degree of freedom whose p-value is p.
func chiSquare(p float64) float64 {
	z := distuv.UnitNormal.Quantile(p / 2)
	return z * z
}

// search adds terms whose statistic exceeds toEnter, and drops those that fall below toStay.
func (d *design) search(toEnter, toStay float64, maxFeatures int) (model, error) {
	m := d.interceptOnly()
	// The two tests can disagree, and send a term in and out for ever. So no
	// set of terms is entered twice.
	tried := map[string]bool{}
	key := func(m model) string { return fmt.Sprint(slices.Sorted(slices.Values(m.terms))) }
	for len(m.terms)-1 < maxFeatures {
		statistics, err := d.scoreTests(m)
		if err != nil {
			return m, err
		}
		best, bestStatistic := 0, toEnter
		for term, statistic := range statistics {
			if statistic > bestStatistic && !tried[key(m.with(term))] {
				best, bestStatistic = term, statistic
			}
		}
		if best == 0 {
			break
		}
		m = m.with(best)
		tried[key(m)] = true
		if m, err = d.maximise(m); err != nil {
			return m, err
		}
		if m, err = d.prune(m, toStay); err != nil {
			return m, err
		}
	}
	return m, nil
}

// scoreTests returns Rao's statistic for adding each term to m, which is at
// its optimum. It is 0 for a term that cannot enter.
func (d *design) scoreTests(m model) ([]float64, error) {
	k := len(m.terms)
	terms := slices.Clone(m.terms)
	for term := range d.terms {
		if !slices.Contains(m.terms, term) {
			terms = append(terms, term)
		}
	}
	d.evaluate(m)
	info := d.information(terms, k)
	penalised, err := factorise(info, k, d.ridge)
	if err != nil {
		return nil, err
	}
	// A ridge would hide that a term is collinear.
	plain, err := factorise(info, k, minRidge)
	if err != nil {
		return nil, err
	}
	statistics, shared := make([]float64, len(d.terms)), make([]float64, k)
	for c := k; c < len(terms); c++ {
		for i := range shared {
			shared[i] = info.At(i, c)
		}
		whole := info.At(c, c)
		if whole-inverseForm(plain, shared) > minOwnShare*whole {
			score := d.score(terms[c])
			statistics[terms[c]] = score * score / (whole + d.ridge - inverseForm(penalised, shared))
		}
	}
	return statistics, nil
}

// prune drops the weakest term of m for as long as its likelihood ratio is below toStay.
func (d *design) prune(m model, toStay float64) (model, error) {
	for {
		best := model{logLik: math.Inf(-1)}
		for i := 1; i < len(m.terms); i++ {
			if m.wald(i) > waldMargin*toStay {
				continue
			}
			reduced, err := d.maximise(m.without(i))
			if err != nil {
				return m, err
			}
			if reduced.logLik > best.logLik {
				best = reduced
			}
		}
		if 2*(m.logLik-best.logLik) >= toStay {
			return m, nil
		}
		m = best
	}
}

// wald returns the square of coefficient i over its variance.
func (m model) wald(i int) float64 {
	v := make([]float64, len(m.beta))
	v[i] = 1
	return m.beta[i] * m.beta[i] / inverseForm(m.curvature, v)
}
