package main

import (
	"fmt"
	"path/filepath"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/eval"
	"github.com/seatecg/seatecg/internal/lab/train"
)

// A spread tells how one figure varies across people.
type spread struct {
	Figure        string `json:"figure"`
	People        int    `json:"people"`
	LowerQuartile figure `json:"lower_quartile"`
	Median        figure `json:"median"`
	UpperQuartile figure `json:"upper_quartile"`
	Worst         figure `json:"worst"`
	WorstPerson   string `json:"worst_person"`
	label         string
}

// A measure is one figure of a person's results.
type measure[T any] struct {
	name, label string
	of          func(T) float64
	better      eval.Better
}

var scoreMeasures = []measure[eval.Score]{
	{"f1", "F1, %", func(s eval.Score) float64 { return s.Ungated.F1() }, eval.Higher},
	{"kept", "Kept, %", eval.Score.Kept, eval.Higher},
	{"wrong_per_1000", "Wrong per 1000", eval.Score.WrongPer1000, eval.Lower},
	{"specificity", "Bad time dropped, %", eval.Score.Specificity, eval.Higher},
	{"hrv_close", "HRV close, %", func(s eval.Score) float64 { return s.HRV.ClosePercent() }, eval.Higher},
	{"hrv_covered", "Time with HRV, %", func(s eval.Score) float64 { return s.HRV.CoveredPercent() }, eval.Higher},
}

var validationMeasures = []measure[train.Outcome]{
	{"sensitivity", "Sensitivity", train.Outcome.Sensitivity, eval.Higher},
	{"specificity", "Specificity", train.Outcome.Specificity, eval.Higher},
	{"accuracy", "Accuracy", train.Outcome.Accuracy, eval.Higher},
}

// spreads returns the spread of each measure that two people or more have.
func spreads[T any](people map[string]T, measures []measure[T]) (all []spread) {
	for _, m := range measures {
		s := eval.SpreadOf(people, m.of, m.better)
		if s.People < 2 {
			continue
		}
		all = append(all, spread{
			m.name, s.People, figure(s.LowerQuartile), figure(s.Median), figure(s.UpperQuartile),
			figure(s.Worst), filepath.Base(s.WorstPerson), m.label,
		})
	}
	return all
}

func showSpreads(p printer, all []spread) {
	if len(all) == 0 {
		return
	}
	p.text("\n")
	p.row("By person", "People", "Median", "Middle half", "Worst", "Who")
	for _, s := range all {
		p.row(s.label, fmt.Sprint(s.People), s.Median.fine(), s.LowerQuartile.fine()+" to "+s.UpperQuartile.fine(), s.Worst.fine(), words.Printable(s.WorstPerson))
	}
}
