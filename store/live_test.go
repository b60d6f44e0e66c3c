package store

import (
	"errors"
	"io"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

const noiseLen = 500

var noiseInfo = sensors.Info{RateHz: 250, ECG: []sensors.Signal{{Name: "ECG", Resolution: 1}}}

// noise returns chunk i of a signal that can be checked wherever it is read.
func noise(i int64) *sensors.Chunk {
	rng, x := rand.New(rand.NewPCG(uint64(i), 0)), make([]float64, noiseLen)
	for k := range x {
		x[k] = float64(rng.IntN(1 << 16))
	}
	return &sensors.Chunk{Start: i * noiseLen, ECG: [][]float64{x}}
}

// readNoise returns how many chunks a flight gives, all of which must be right.
func readNoise(t *testing.T, f *Flight) (chunks int64, err error) {
	t.Helper()
	var c sensors.Chunk
	for src := f.Samples(); ; chunks++ {
		if err := src.Read(t.Context(), &c); errors.Is(err, io.EOF) {
			return chunks, nil
		} else if err != nil {
			return chunks, err
		}
		if !sameSamples(noise(c.Start / noiseLen).ECG[0], c.ECG[0]) {
			t.Fatalf("the chunk at sample %d is not what was written", c.Start)
		}
	}
}

func TestFlightInProgressIsReadAsItWasOpened(t *testing.T) {
	dir := t.TempDir()
	w, err := Create(dir, Header{Info: noiseInfo}, Options{NoSync: true})
	testenv.Must(t, err)
	commit := make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		var i int64
		for range commit {
			for range 3 { // enough to move and overwrite the last pages
				if err := errors.Join(w.AddSamples(noise(i)), w.Commit()); err != nil {
					t.Error(err)
				}
				i++
			}
		}
	})
	rounds := int64(100)
	if testing.Short() {
		rounds = 25
	}
	for round := range rounds {
		commit <- struct{}{}
		f, err := OpenLatest(dir)
		testenv.Must(t, err)
		commit <- struct{}{}
		chunks, err := readNoise(t, f)
		testenv.Must(t, errors.Join(err, f.Close()))
		if !f.Entry().Recording || chunks < 6*round || chunks*noiseLen != f.Samples().Info().Samples {
			t.Fatalf("round %d: %d chunks of %d samples in %+v", round, chunks, f.Samples().Info().Samples, f.Entry())
		}
	}
	close(commit)
	wg.Wait()
	testenv.Must(t, w.Close())
}
