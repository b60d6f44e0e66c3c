package eval

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A Spread tells how a figure varies across the people who have it.
type Spread struct {
	People                               int
	LowerQuartile, Median, UpperQuartile float64
	Worst                                float64
	WorstPerson                          string
}

// Better says which way a figure is better.
type Better int

// The two ways.
const (
	Higher Better = 1
	Lower  Better = -1
)

// SpreadOf returns the spread of a figure, by person. It leaves out those for whom
// the figure is not finite. Each quartile is some person's own figure.
func SpreadOf[T any](people map[string]T, figure func(T) float64, better Better) Spread {
	s := Spread{LowerQuartile: math.NaN(), Median: math.NaN(), UpperQuartile: math.NaN(), Worst: math.NaN()}
	var values []float64
	for name, score := range people {
		v := figure(score)
		if math.IsNaN(v) || math.IsInf(v, 0) {
			continue
		}
		// Of several who are equally bad, the first by name is told.
		if len(values) == 0 || cmp.Or(int(better)*cmp.Compare(v, s.Worst), cmp.Compare(name, s.WorstPerson)) < 0 {
			s.Worst, s.WorstPerson = v, name
		}
		values = append(values, v)
	}
	s.People = len(values)
	if s.People > 0 {
		slices.Sort(values)
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, nil) }
		s.LowerQuartile, s.Median, s.UpperQuartile = quantile(0.25), quantile(0.5), quantile(0.75)
	}
	return s
}
