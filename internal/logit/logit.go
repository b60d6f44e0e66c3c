package logit

import "math"

// Data is a table of features with one outcome per row.
type Data struct {
	Cols int
	// X holds the rows one after another.
	X []float32
	Y []bool
	// W says how many observations each row counts for. Nil means one each.
	W []float32
}

// Fit is a fitted regression, in the units of the raw columns.
type Fit struct {
	Cols []int
	// Weights holds the log odds per unit of each of Cols.
	Weights   []float64
	Intercept float64
}

// Predict returns the probability of a true outcome for a whole row of Data.X.
func (f Fit) Predict(row []float32) float64 {
	logOdds := f.Intercept
	for i, col := range f.Cols {
		logOdds += f.Weights[i] * float64(row[col])
	}
	return 1 / (1 + math.Exp(-logOdds))
}

// FitColumns fits a regression on the given columns. It maximises the log
// likelihood less ridge/2 times the sum of the squared weights that the
// standardised columns would have.
//
// A constant column gets the weight 0, and collinear columns share theirs.
// Separable data gives large but finite weights.
func FitColumns(data Data, cols []int, ridge float64) (Fit, error) {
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
