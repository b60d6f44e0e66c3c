package logit

import "math"

// predict returns the probability of a true outcome for a whole row of Data.X.
func (f Fit) predict(row []float32) float64 {
	logOdds := f.Intercept
	for i, col := range f.Cols {
		logOdds += f.Weights[i] * float64(row[col])
	}
	return 1 / (1 + math.Exp(-logOdds))
}

// fitColumns fits the given columns, without the search.
func fitColumns(data Data, cols []int, ridge float64) (Fit, error) {
	d, err := newDesign(data, cols, ridge)
	if err != nil {
		return Fit{}, err
	}
	m := d.interceptOnly()
	for term := 1; term <= len(cols); term++ {
		m = m.with(term)
	}
	if m, err = d.maximise(m); err != nil {
		return Fit{}, err
	}
	return d.inRawUnits(m), nil
}
