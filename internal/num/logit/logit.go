package logit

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
