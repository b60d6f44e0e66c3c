// Fitnets fits the shipped nets: the one that scores the detector's candidates,
// and three that depend on it: for the same candidates in hindsight, for the classes
// of beats, and for fibrillation and other ventricular waves.
//
//	go run ./internal/lab/cmd/fitnets -data DIR beats            # writes the shipped net
//	go run ./internal/lab/cmd/fitnets -data DIR -folds 3 beats   # scores people left out
//
// DIR holds the folders mitdb, ludb and noise; for the others also qtdb; for hindsight
// and fibrillation also af-short; and for fibrillation also vfdb and cudb.
package main

import (
	"context"
	"errors"
	"flag"
	"slices"

	"github.com/seatecg/seatecg/internal/lab/cmd/internal/tool"
	"github.com/seatecg/seatecg/internal/num/nn"
)

const fittedOn = "24 records of the MIT-BIH Arrhythmia Database (Moody and Mark, 2001) and 100 of LUDB (Kalyakulina et al., 2020), " +
	"altered in size, shape and timing, with the recorded noise of the MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark, 1984), " +
	"all from PhysioNet (Goldberger et al., 2000) under the ODC Attribution licence; simulated capacitive electrodes; and simulated passengers"

const fibrillationFittedOn = "11 records of the MIT-BIH Malignant Ventricular Ectopy Database (Greenwald, 1986), " +
	"18 of the Creighton University Ventricular Tachyarrhythmia Database (Nolle et al., 1986), " + hindsightFittedOn

const hindsightFittedOn = "1060 strips of the PhysioNet/CinC Challenge 2017 (Clifford et al., 2017), " + classesFittedOn

const classesFittedOn = "29 records of the QT Database (Laguna et al., 1997), " + fittedOn

func main() {
	folds := flag.Int("folds", 0, "write nothing, and cross-validate in this many folds")
	scenes := flag.Int("scenes", 2500, "scenes of two minutes in each round of fitting")
	tool.Main("fitnets", func(ctx context.Context, data string) error {
		return run(ctx, flag.Arg(0), data, *folds, *scenes)
	})
}

func run(ctx context.Context, net, data string, folds, scenes int) error {
	if !slices.Contains([]string{"beats", "hindsight", "classes", "fibrillation"}, net) {
		return errors.New("name the net to fit, after the flags: beats, hindsight, classes or fibrillation")
	}
	m, err := loadMaterial(ctx, data)
	switch {
	case err != nil:
		return err
	case net == "hindsight":
		return runHindsight(ctx, m, data, folds, scenes)
	case net == "classes":
		return runClasses(ctx, m, data, folds, scenes)
	case net == "beats" && folds > 1:
		return validateBeats(ctx, m, folds, scenes)
	case net == "beats":
		return tool.Ship("internal/ecg/qrs/model.json", nn.Model{FittedOn: fittedOn, Net: fitBeats(m, scenes)})
	}
	if err := m.loadForWaves(ctx, data); err != nil {
		return err
	}
	if folds > 1 {
		validateFibrillation(m, folds, scenes)
		return nil
	}
	return tool.Ship("internal/ecg/rhythm/model.json", nn.Model{FittedOn: fibrillationFittedOn, Net: fitFibrillation(m, scenes)})
}

func runClasses(ctx context.Context, m material, data string, folds, scenes int) error {
	if err := m.loadForClasses(ctx, data); err != nil {
		return err
	}
	if folds > 1 {
		validateClasses(m, folds, scenes)
		return nil
	}
	return tool.Ship("internal/ecg/beatclass/model.json", nn.Model{FittedOn: classesFittedOn, Net: fitClasses(m, scenes)})
}
