package appraisal

import "testing"

func TestChanceHitsAreStruck(t *testing.T) {
	draw := func(examples []Example, opts FitOptions) (signs string) {
		for i := range examples {
			signs += map[bool]string{true: "+", false: "-"}[examples[i].GoodFor(opts)]
		}
		return signs
	}
	for before, want := range map[string]struct{ own, paper string }{
		"+++":         {"+++", "+++"},
		"++-++":       {"++-++", "++-++"},
		"+-+-++-+":    {"+---++-+", "+------+"},
		"-++++++++-":  {"-++++++++-", "----------"},
		"-+++++++++-": {"-+++++++++-", "-+++++++++-"},
	} {
		// Each step has one true beat, which is detected where there is a plus.
		var steps []Step
		var truth, detected []float64
		for i, sign := range before {
			start := float64(i) * StepS
			steps, truth = append(steps, Step{Start: start, End: start + StepS}), append(truth, start+StepS/2)
			if sign == '+' {
				detected = append(detected, start+StepS/2)
			}
		}
		examples := NewLabeller(truth, detected).Label(steps)
		if own, paper := draw(examples, FitOptions{}), draw(examples, FitOptions{Paper: true}); own != want.own || paper != want.paper {
			t.Errorf("%s became %s and %s, want %+v", before, own, paper, want)
		}
	}
}
