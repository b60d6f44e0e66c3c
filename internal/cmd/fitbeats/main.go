// Fitbeats fits the net that scores the detector's candidates.
//
//	go run ./internal/cmd/fitbeats -data DIR            # writes the shipped net
//	go run ./internal/cmd/fitbeats -data DIR -folds 4   # scores people left out
//
// DIR holds the folders mitdb, ludb and noise.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

const fittedOn = "24 records of the MIT-BIH Arrhythmia Database (Moody and Mark, 2001) and 100 of LUDB (Kalyakulina et al., 2020), " +
	"altered in size, shape and timing, with the recorded noise of the MIT-BIH Noise Stress Test Database (Moody, Muldrow and Mark, 1984), " +
	"all from PhysioNet (Goldberger et al., 2000) under the ODC Attribution licence; and simulated passengers"

func main() {
	data := flag.String("data", os.Getenv("SEATECG_DATA"), "`folder` of the public recordings")
	out := flag.String("out", "internal/ecg/qrs/model.json", "`file` to write")
	folds := flag.Int("folds", 0, "write nothing, and cross-validate in this many folds")
	scenes := flag.Int("scenes", 2500, "scenes of two minutes in each round of fitting")
	flag.Parse()
	log.SetFlags(0)
	if err := run(context.Background(), *data, *out, *folds, *scenes); err != nil {
		log.Fatal("fitbeats: ", err)
	}
}

func run(ctx context.Context, data, out string, folds, scenes int) error {
	m, err := loadMaterial(ctx, data)
	if err != nil {
		return err
	}
	if folds > 1 {
		return crossValidate(ctx, m, folds, scenes)
	}
	text, err := json.Marshal(qrs.Model{FittedOn: fittedOn, Net: fit(m, scenes)})
	if err != nil {
		return err
	}
	fmt.Println("writing", out)
	return os.WriteFile(out, append(text, '\n'), 0o644) //nolint:gosec // a source file
}
