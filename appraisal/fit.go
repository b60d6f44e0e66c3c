package appraisal

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/seatecg/seatecg/internal/num/logit"
)

const (
	// minSteps is the fewest good and the fewest bad steps to fit on.
	minSteps = 100
	// maxRows bounds the time that a fit takes. Neighbouring steps say much the same.
	maxRows  = 100_000
	maxTerms = 24
	// independent is what a step counts for in the tests of significance: the
	// windows of about five steps overlap.
	independent = 0.2

	// paperThreshold is the threshold of Schumm et al. Ours is higher, since a
	// wrong beat that passes costs more than a right one that is dropped. It
	// lets under 1 wrong beat in 1000 through on MIT-BIH with bursts of noise.
	paperThreshold = 0.5
	ownThreshold   = 0.935
)

// FitOptions choose the features that a model may use.
type FitOptions struct {
	// Paper allows only the 35 features of Schumm et al., in mV and N.
	Paper bool
	// NoPressure allows none that needs the force sensors.
	NoPressure bool
}

func (o FitOptions) candidates() (cols []int) {
	for i, f := range features {
		if (f.Group == Paper) == o.Paper && (!f.Pressure || !o.NoPressure) {
			cols = append(cols, i)
		}
	}
	return cols
}

// Fit chooses features by forward stepwise logistic regression on the examples of
// some recordings, and returns their model. Where some recordings have pressure,
// the others count as sitting still.
func Fit(recordings [][]Example, opts FitOptions, fittedOn string) (*Model, error) {
	var good, bad []*Example
	for _, examples := range recordings {
		for i := range examples {
			switch s := &examples[i]; {
			case s.RuledOut != "" && !opts.Paper:
			case s.GoodFor(opts):
				good = append(good, s)
			default:
				bad = append(bad, s)
			}
		}
	}
	if len(good) < minSteps || len(bad) < minSteps {
		return nil, fmt.Errorf("there are %d good and %d bad steps to learn from, and each kind needs %d; record both stillness and movement, or add --noise", len(good), len(bad), minSteps)
	}
	typical := typicalOf(good)
	data := logit.Data{Cols: numFeatures}
	addRows(&data, good, true, &typical)
	addRows(&data, bad, false, &typical)
	fit, err := logit.Stepwise(data, logit.Options{EnterP: 0.01, MaxFeatures: maxTerms, Ridge: 1, Candidates: opts.candidates()})
	if err != nil {
		return nil, err
	}
	if len(fit.Cols) == 0 {
		return nil, fmt.Errorf("no feature tells the %d bad steps from the good ones; check that the true beats belong to this signal", len(bad))
	}
	terms := make([]Term, len(fit.Cols))
	for i, col := range fit.Cols {
		terms[i] = Term{Feature: features[col].Name, Weight: short(fit.Weights[i]), Typical: short(float64(typical[col]))}
	}
	threshold := ownThreshold
	if opts.Paper {
		threshold = paperThreshold
	}
	return New(fittedOn, threshold, short(fit.Intercept), terms), nil
}

// short keeps five digits, for a reader's sake.
func short(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 5, 64), 64)
	return v
}

// typicalOf returns each feature's mean over the steps that have it.
func typicalOf(steps []*Example) (typical [numFeatures]float32) {
	var sums, counts [numFeatures]float64
	for _, s := range steps {
		for i, v := range s.Features {
			if s.HasPressure || !features[i].Pressure {
				sums[i] += float64(v)
				counts[i]++
			}
		}
	}
	for i := range typical {
		typical[i] = float32(sums[i] / max(counts[i], 1))
	}
	return typical
}

// addRows adds every so many of the steps, weighted to stand for all.
func addRows(data *logit.Data, steps []*Example, good bool, typical *[numFeatures]float32) {
	for group := range slices.Chunk(steps, 1+len(steps)/(maxRows/2)) {
		row := [numFeatures]float32(group[0].Features)
		for i := range row {
			if features[i].Pressure && !group[0].HasPressure {
				row[i] = typical[i]
			}
		}
		data.X = append(data.X, row[:]...)
		data.Y = append(data.Y, good)
		data.W = append(data.W, independent*float32(len(group)))
	}
}
