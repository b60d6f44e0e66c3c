package main

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/waves"
)

// blurS is how far a mark is smeared, as cardiologists are not exact either.
var blurS = [waves.Points]float64{0.007, 0.007, 0.007, 0.005, 0.005, 0.006, 0.014, 0.008, 0.010}

// pointWeights favour the points that intervals are measured from.
var pointWeights = [waves.Points]float64{1, 0.4, 1, 1, 0.4, 1, 0.3, 0.4, 1}

// spareOutputs learn the marks of qtdb, whose cardiologists have other habits than
// those of LUDB. Nothing reads them, but the layers below meet more people.
var spareOutputs = [waves.Points]int{
	waves.POn: waves.HasT + 1, waves.POff: waves.HasT + 2, waves.QRSOn: waves.HasT + 3, waves.QRSOff: waves.HasT + 4, waves.TOff: waves.HasT + 5,
}

// For the two hardest points, a mark of qtdb is also a vague hint to the output that is read.
const hintBlurS, hintWeight = 0.025, 0.3

// A teacher corrects the net by cross-entropy: of each point's position, and of
// whether P and T are there.
type teacher struct{ alterer }

func (t *teacher) Ask(input []float32) {
	for t.draw(); !waves.Describe(input, &t.Beat); {
		t.draw()
	}
}

func (t *teacher) Correct(gradient, answer []float32) {
	for p := range waves.Points {
		atS, spare := t.marks[p], spareOutputs[p]
		switch {
		case !(atS > waves.TimeOf(0) && atS < waves.TimeOf(waves.Len-1)): // true of a wave that is absent, too
		case t.from == ludb || spare == 0:
			correctPosition(gradient[p:], answer[p:], atS, blurS[p], pointWeights[p])
		default:
			correctPosition(gradient[spare:], answer[spare:], atS, blurS[p], pointWeights[p])
			if p == waves.POn || p == waves.TOff {
				correctPosition(gradient[p:], answer[p:], atS, hintBlurS, hintWeight)
			}
		}
	}
	if t.knowsP {
		correctPresence(gradient[waves.HasP:], answer[waves.HasP:], t.marks.Has(waves.POn))
	}
	if t.knowsT {
		correctPresence(gradient[waves.HasT:], answer[waves.HasT:], t.marks.Has(waves.TOff))
	}
}

func correctPosition(gradient, scores []float32, atS, blurS, weight float64) {
	const negligible = 12
	var said, wanted [waves.Positions]float64
	var saidSum, wantedSum float64
	top := waves.TopScore(scores)
	for i := range said {
		if below := float64(top - scores[i*waves.Outputs]); below < negligible {
			said[i] = math.Exp(-below)
			saidSum += said[i]
		}
		if z := (waves.TimeOfPosition(i) - atS) / blurS; z*z < negligible {
			wanted[i] = math.Exp(-z * z / 2)
			wantedSum += wanted[i]
		}
	}
	for i := range said {
		gradient[i*waves.Outputs] = float32(weight * (said[i]/saidSum - wanted[i]/wantedSum))
	}
}

func correctPresence(gradient, scores []float32, there bool) {
	miss := 1 / (1 + math.Exp(-waves.MeanScore(scores)))
	if there {
		miss--
	}
	for i := range waves.Positions {
		gradient[i*waves.Outputs] = float32(miss / waves.Positions)
	}
}
