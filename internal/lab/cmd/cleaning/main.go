// Cleaning fits the classes of PCA cleaning to the first half of each recording
// of noise, and scores the cleaners on the second half and on simulated passengers.
//
//	go run ./internal/lab/cmd/cleaning -data DIR fit     # writes the shipped classes
//	go run ./internal/lab/cmd/cleaning -data DIR score
//
// DIR holds the folders mitdb and noise.
package main

import (
	"context"
	"errors"
	"flag"

	"github.com/seatecg/seatecg/internal/ecg/clean"
	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/lab/corpus"
)

const fittedOn = "the first half of each noise of the MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark, 1984), " +
	"from PhysioNet (Goldberger et al., 2000) under the ODC Attribution licence"

type noise struct {
	name string
	corpus.Noise
}

func main() { tool.Main("cleaning", run) }

func run(ctx context.Context, data string) error {
	job := flag.Arg(0)
	if job != "fit" && job != "score" {
		return errors.New("name the job, after the flags: fit or score")
	}
	n, err := tool.LoadNoises(ctx, data)
	if err != nil {
		return err
	}
	noises := []noise{{"em", n.Motion}, {"ma", n.Muscle}, {"bw", n.Baseline}}
	if job == "fit" {
		return fit(noises)
	}
	return score(ctx, data, noises)
}

func fit(noises []noise) error {
	model := clean.Model{FittedOn: fittedOn}
	for _, n := range noises {
		half := make([]float64, int(n.DurationS()/2*waves.RateHz))
		for i := range half {
			half[i] = n.At(float64(i) / waves.RateHz)
		}
		class, err := clean.FitClass(n.name, half)
		if err != nil {
			return err
		}
		model.Classes = append(model.Classes, class)
	}
	return tool.Ship("internal/ecg/clean/classes.json", model)
}
