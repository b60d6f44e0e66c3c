package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/internal/corpus"
	"github.com/seatecg/seatecg/internal/recording"
	"github.com/seatecg/seatecg/store"
)

// labelledSet holds the flags by which eval and train quality are given
// recordings whose true beats are known.
type labelledSet struct {
	channels  []string
	annotator string
	dataDir   string
	simulated int
	duration  time.Duration
	noises    []string
	repeats   int
	seed      uint64
}

func (s *labelledSet) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&s.channels, "channel", nil, "the ECG, by name or by index from 0 (`N|NAME`); each of several is a recording of the same person")
	flags.StringVar(&s.annotator, "annotator", "atr", "the `EXT`ension of the files that hold the true beats")
	flags.StringVar(&s.dataDir, "data-dir", "", "also take the flights stored in `DIR`, which need a reference channel")
	flags.IntVar(&s.simulated, "simulated", 0, "also take `N` simulated passengers")
	flags.DurationVar(&s.duration, "duration", 2*time.Hour, "the length of each simulated flight")
	flags.StringArrayVar(&s.noises, "noise", nil, "add bursts of the noise recorded in `FILE` to each file; may be repeated")
	flags.IntVar(&s.repeats, "repeats", 1, "take each file `N` times, with other bursts")
	flags.Uint64Var(&s.seed, "seed", 1, "the number `N` that picks the bursts, and the first simulated passenger")
}

func (s *labelledSet) check(paths []string) error {
	switch {
	case len(paths) == 0 && s.dataDir == "" && s.simulated == 0:
		return usageErrorf("name some recordings, or give --data-dir or --simulated")
	case s.simulated < 0 || s.simulated > 1000:
		return usageErrorf("--simulated must be from 0 to 1000, not %d", s.simulated)
	case s.duration < time.Minute || s.duration > 48*time.Hour:
		return usageErrorf("--duration must be from 1m to 48h, not %s", s.duration)
	case s.repeats < 1 || s.repeats > 100:
		return usageErrorf("--repeats must be from 1 to 100, not %d", s.repeats)
	case s.repeats > 1 && len(s.noises) == 0:
		return usageErrorf("--repeats needs --noise")
	case len(paths) == 0 && len(s.noises) > 0:
		return usageErrorf("--noise is added to files only, and none is named")
	}
	return nil
}

// A loader makes one recording ready, which may take a pass over it.
type loader func(context.Context) (*corpus.Recording, error)

// loaders returns one loader for each recording of the set, and a sentence on it.
func (s *labelledSet) loaders(ctx context.Context, paths []string) (all []loader, about string, err error) {
	if err := s.check(paths); err != nil {
		return nil, "", err
	}
	var parts []string
	if len(paths) > 0 {
		if all, about, err = s.fileLoaders(ctx, paths); err != nil {
			return nil, "", err
		}
		parts = append(parts, about)
	}
	if s.dataDir != "" {
		flights, err := store.List(s.dataDir)
		if err != nil {
			return nil, "", err
		}
		if len(flights) == 0 {
			return nil, "", fmt.Errorf("%s holds no flights; check --data-dir", s.dataDir)
		}
		for _, f := range flights {
			all = append(all, func(ctx context.Context) (*corpus.Recording, error) { return corpus.LoadFlight(ctx, s.dataDir, f.ID) })
		}
		parts = append(parts, count(len(flights), "stored flight"))
	}
	for i := range uint64(s.simulated) { //nolint:gosec // checked above
		all = append(all, func(ctx context.Context) (*corpus.Recording, error) {
			return corpus.Simulate(ctx, s.seed+i, s.duration)
		})
	}
	if s.simulated > 0 {
		parts = append(parts, fmt.Sprintf("%s of %s, from seed %d", count(s.simulated, "simulated flight"), clock(s.duration.Seconds()), s.seed))
	}
	return all, strings.Join(parts, "; "), nil
}

func (s *labelledSet) fileLoaders(ctx context.Context, paths []string) (all []loader, about string, err error) {
	if paths, err = expandFolders(paths); err != nil {
		return nil, "", err
	}
	noises := make([]corpus.Noise, len(s.noises))
	for i, path := range s.noises {
		if noises[i], err = corpus.LoadNoise(ctx, path); err != nil {
			return nil, "", err
		}
	}
	channels := s.channels
	if len(channels) == 0 {
		channels = []string{""}
	}
	for _, path := range paths {
		for _, channel := range channels {
			for repeat := range uint64(s.repeats) { //nolint:gosec // checked before
				all = append(all, func(ctx context.Context) (*corpus.Recording, error) {
					r, err := corpus.Load(ctx, path, s.annotator, recording.Options{Channel: channel})
					if err == nil && len(channels) > 1 {
						r.Name += "/" + channel
					}
					if err != nil || len(noises) == 0 {
						return r, err
					}
					return r.WithBursts(ctx, noises, s.seed+repeat)
				})
			}
		}
	}
	if about = count(len(paths), "recording"); len(noises) > 0 {
		about += fmt.Sprintf(" with bursts of recorded noise, from seed %d", s.seed)
	}
	return all, about, nil
}

// expandFolders replaces each folder by the records in it.
func expandFolders(paths []string) (files []string, err error) {
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path) // opening it will say what is wrong, if anything
			continue
		}
		before := len(files)
		for _, e := range entries {
			if filepath.Ext(e.Name()) == ".hea" && !strings.HasPrefix(e.Name(), ".") {
				files = append(files, filepath.Join(path, e.Name()))
			}
		}
		if len(files) == before {
			return nil, fmt.Errorf("%s holds no .hea files; name the recordings themselves", path)
		}
	}
	return files, nil
}

// eachRecording does some work on every recording, on all cores.
func eachRecording[T any](cmd *cobra.Command, loaders []loader, work func(context.Context, *corpus.Recording) (T, error)) ([]T, error) {
	bar := newProgress(cmd.ErrOrStderr(), "Reading", float64(len(loaders)))
	defer bar.clear()
	var done atomic.Int64
	results := make([]T, len(loaders))
	g, ctx := errgroup.WithContext(cmd.Context())
	g.SetLimit(runtime.GOMAXPROCS(0))
	for i, load := range loaders {
		g.Go(func() error {
			r, err := load(ctx)
			if err == nil {
				results[i], err = work(ctx, r)
			}
			bar.set(float64(done.Add(1)))
			return err
		})
	}
	err := g.Wait()
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	return results, err
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
