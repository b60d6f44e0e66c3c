package waves

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// outerShare is the share of the leads, by weight, that may lie beyond a common
// onset or end. A wave begins in the lead that shows it first and ends in the one
// that shows it last, but the outermost of many marks is often a wrong one.
const outerShare = 0.25

// MarkTogether takes one beat as several leads show it. It returns the marks of
// each lead, and those of all together, in which a lead counts for less the vaguer
// its mark is. Together they have a wave if at least half of them do.
func (d *Delineator) MarkTogether(leads []Beat) (each []Marks, together Marks) {
	var timesS, weights [Points][]float64
	for i := range leads {
		e := d.estimate(&leads[i])
		m := e.marks(&leads[i])
		each = append(each, m)
		for p := range Points {
			if m.Has(p) {
				timesS[p] = append(timesS[p], m[p])
				weights[p] = append(weights[p], 1/e.varianceS2[p])
			}
		}
	}
	shares := [...]float64{outerShare, 0.5, 1 - outerShare} // for onset, peak and end
	for p := range Points {
		together[p] = math.NaN()
		if n := len(timesS[p]); n > 0 && 2*n >= len(leads) {
			stat.SortWeighted(timesS[p], weights[p])
			together[p] = stat.Quantile(shares[p%3], stat.Empirical, timesS[p], weights[p])
		}
	}
	together.order()
	return each, together
}
