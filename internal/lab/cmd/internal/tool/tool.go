// Package tool holds what the programs that fit and score on the public recordings share.
package tool

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/pipeline"
)

// Main adds -data to the program's own flags, parses them, and calls run with
// that folder. It ends the program if run fails.
func Main(name string, run func(ctx context.Context, data string) error) {
	data := flag.String("data", os.Getenv("SEATECG_DATA"), "`folder` of the public recordings")
	flag.Parse()
	log.SetFlags(0)
	if err := run(context.Background(), *data); err != nil {
		log.Fatal(name, ": ", err)
	}
}

// Headers returns the records in one folder of the public recordings.
func Headers(data, folder string) ([]string, error) {
	paths, err := filepath.Glob(filepath.Join(data, folder, "*.hea"))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("%q holds no %s records; name the folder of the public recordings with -data", data, folder)
	}
	return paths, nil
}

// LoadAll returns what load makes of each record in one folder of the public recordings.
func LoadAll[T any](ctx context.Context, data, folder string, load func(ctx context.Context, path string) (T, error)) ([]T, error) {
	paths, err := Headers(data, folder)
	all := make([]T, len(paths))
	for i := 0; i < len(paths) && err == nil; i++ {
		all[i], err = load(ctx, paths[i])
	}
	return all, err
}

// Noises are the three of the MIT-BIH Noise Stress Test Database.
type Noises struct{ Motion, Muscle, Baseline corpus.Noise }

// LoadNoises reads them from the public recordings.
func LoadNoises(ctx context.Context, data string) (n Noises, err error) {
	for name, noise := range map[string]*corpus.Noise{"em": &n.Motion, "ma": &n.Muscle, "bw": &n.Baseline} {
		if *noise, err = corpus.LoadNoise(ctx, filepath.Join(data, "noise", "noise_"+name+".hea")); err != nil {
			return n, err
		}
	}
	return n, nil
}

// Analyze runs the pipeline over one lead in millivolts.
func Analyze(ctx context.Context, ecg []float64, rateHz float64, opts pipeline.Options, emit func(pipeline.Event)) error {
	trace := ecgtest.Trace{RateHz: rateHz, ECG: ecg}
	return pipeline.Run(ctx, ecgtest.NewSource(trace.Info(), trace.Whole(), len(ecg)), opts, emit)
}

// Split parts items into those of one fold of the people, and the rest.
func Split[T any](items []T, person func(T) int, fold, folds int) (rest, out []T) {
	for _, item := range items {
		if person(item)%folds == fold {
			out = append(out, item)
		} else {
			rest = append(rest, item)
		}
	}
	return rest, out
}

// Ship writes a model as the JSON file that its package embeds.
func Ship[Model any](path string, model Model) error {
	text, err := json.Marshal(model)
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644)
}
