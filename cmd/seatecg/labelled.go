package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/store"
)

const defaultAnnotator = "atr"

// labelledSet holds the flags by which eval and train quality are given
// recordings whose true beats are known.
type labelledSet struct {
	channels   []string
	annotator  string
	dataDir    string
	simulated  int
	duration   time.Duration
	noises     []string
	capacitive bool
	repeats    int
	seed       uint64
	reading    reader.Options

	// files are all that the loaders read.
	files []string
}

func (s *labelledSet) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&s.channels, "channel", nil, channelUsage+"; may be repeated")
	addReadingFlags(cmd, &s.reading)
	flags.StringVar(&s.annotator, "annotator", defaultAnnotator, "read the true beats from files with the extension `EXT`")
	flags.StringVar(&s.dataDir, "data-dir", "", "also take the flights stored in `DIR`, which need a reference channel")
	flags.IntVar(&s.simulated, "simulated", 0, "also take `N` simulated passengers")
	flags.DurationVar(&s.duration, "duration", 2*time.Hour, "fly each simulated passenger for this `TIME`")
	flags.StringArrayVar(&s.noises, "noise", nil, "add bursts of the noise recorded in `FILE` to each file and stored flight; may be repeated")
	flags.BoolVar(&s.capacitive, "capacitive", false, "also take each file and stored flight as simulated capacitive electrodes would give it")
	flags.IntVar(&s.repeats, "repeats", 1, "take each file and stored flight `N` times, with other noise")
	flags.Uint64Var(&s.seed, "seed", 1, "pick the noise, and the first simulated passenger, by the number `N`")
}

func (s *labelledSet) check(cmd *cobra.Command, paths []string) error {
	switch {
	case len(paths) == 0 && s.dataDir == "" && s.simulated == 0:
		return usageErrorf("name some recordings, or give --data-dir or --simulated")
	case s.simulated < 0 || s.simulated > 1000:
		return usageErrorf("--simulated must be from 0 to 1000, not %d", s.simulated)
	case s.duration < time.Minute || s.duration > 48*time.Hour:
		return usageErrorf("--duration must be from 1m to 48h, not %s", s.duration)
	case s.repeats < 1 || s.repeats > 100:
		return usageErrorf("--repeats must be from 1 to 100, not %d", s.repeats)
	case s.repeats > 1 && len(s.noises) == 0 && !s.capacitive:
		return usageErrorf("--repeats needs --noise or --capacitive")
	case len(paths) == 0 && s.dataDir == "" && s.capacitive:
		return usageErrorf("--capacitive alters files and stored flights only, and none is named")
	case len(paths) == 0 && s.dataDir == "" && len(s.noises) > 0:
		return usageErrorf("--noise is added to files and stored flights only, and none is named")
	case len(paths) == 0 && (len(s.channels) > 0 || s.annotator != defaultAnnotator):
		return usageErrorf("--channel and --annotator apply to files only, and none is named")
	case len(paths) == 0 && (s.reading.RateHz != 0 || s.reading.Unit != ""):
		return usageErrorf("--rate and --unit apply to files only, and none is named")
	case s.simulated == 0 && cmd.Flags().Changed("duration"):
		return usageErrorf("--duration is the length of simulated flights, and needs --simulated")
	}
	return checkRate(cmd, s.reading.RateHz)
}

// A loader makes one recording ready, which may take a pass over it.
type loader func(context.Context) (*corpus.Recording, error)

// loaders returns one loader for each recording of the set, and a sentence on it.
func (s *labelledSet) loaders(cmd *cobra.Command, paths []string) (all []loader, about string, err error) {
	if err := s.check(cmd, paths); err != nil {
		return nil, "", err
	}
	if paths, err = rereadable(listRecordings(paths)); err != nil {
		return nil, "", err
	}
	s.files = dataFiles(s.dataDir)
	for _, path := range slices.Concat(paths, s.noises) {
		s.files = append(append(s.files, reader.Files(path)...), corpus.Stem(path)+"."+s.annotator)
	}
	var parts []string
	if all = s.fileLoaders(cmd, paths); len(all) > 0 {
		parts = append(parts, words.Count(len(paths), "recording"))
	}
	if s.dataDir != "" {
		flights, err := flightLoaders(s.dataDir)
		if err != nil {
			return nil, "", err
		}
		all, parts = append(all, flights...), append(parts, words.Count(len(flights), "stored flight"))
	}
	var coupled []loader
	if s.capacitive {
		coupled = s.repeat(all, func(ctx context.Context, r *corpus.Recording, seed uint64) (*corpus.Recording, error) {
			return r.AsCapacitive(ctx, seed)
		})
	}
	if len(s.noises) > 0 {
		if all, err = s.withBursts(cmd.Context(), all); err != nil {
			return nil, "", err
		}
		parts = []string{fmt.Sprintf("%s with bursts of recorded noise, from seed %d", strings.Join(parts, " and "), s.seed)}
	}
	if s.capacitive {
		all = append(all, coupled...)
		parts = append(parts, fmt.Sprintf("the same through simulated capacitive electrodes, from seed %d", s.seed))
	}
	for i := range uint64(s.simulated) { //nolint:gosec // checked above
		all = append(all, func(ctx context.Context) (*corpus.Recording, error) {
			return corpus.Simulate(ctx, s.seed+i, s.duration)
		})
	}
	if s.simulated > 0 {
		parts = append(parts, fmt.Sprintf("%s of %s, from seed %d", words.Count(s.simulated, "simulated flight"), words.Clock(s.duration.Seconds()), s.seed))
	}
	return all, strings.Join(parts, "; "), nil
}

// rereadable returns the paths of recordings that can be opened several times.
func rereadable(inputs []input) (paths []string, err error) {
	for _, in := range inputs {
		if in.err != nil {
			return nil, in.err
		}
		if info, err := os.Stat(in.path); err == nil && info.Mode().Type() == os.ModeNamedPipe {
			return nil, fmt.Errorf("%s is a pipe, which can be read only once; send it to standard input, and give - for its name", in.path)
		}
		paths = append(paths, in.path)
	}
	return paths, nil
}

func (s *labelledSet) fileLoaders(cmd *cobra.Command, paths []string) (all []loader) {
	// A file is opened many times and on all cores, but each warning is given once.
	var mu sync.Mutex
	given := map[string]bool{}
	warn := func(warning string) {
		mu.Lock()
		defer mu.Unlock()
		if !given[warning] {
			given[warning] = true
			warnf(cmd, "%s", warning)
		}
	}
	channels := s.channels
	if len(channels) == 0 {
		channels = []string{""}
	}
	for _, path := range paths {
		for _, channel := range channels {
			all = append(all, func(ctx context.Context) (*corpus.Recording, error) {
				// A mistyped extension must not quietly make REF the truth.
				if s.annotator != defaultAnnotator {
					if _, err := os.Stat(corpus.Stem(path) + "." + s.annotator); err != nil {
						return nil, fmt.Errorf("--annotator: %w", err)
					}
				}
				r, err := corpus.Load(ctx, path, s.annotator, reader.Options{
					Channel: channel, RateHz: s.reading.RateHz, Unit: s.reading.Unit,
					Warn: func(warning string) { warn(reader.Name(path) + ": " + warning) },
				})
				if err == nil && len(channels) > 1 {
					r.Name += "/" + channel
				}
				return r, err
			})
		}
	}
	return all
}

func flightLoaders(dir string) (all []loader, err error) {
	flights, err := store.List(dir)
	if err != nil {
		return nil, err
	}
	if len(flights) == 0 {
		return nil, fmt.Errorf("%s holds no flights; check --data-dir", dir)
	}
	for _, f := range flights {
		if f.Err != nil {
			return nil, fmt.Errorf("%w; copy the flights to use into a folder of their own", f.Err)
		}
		all = append(all, func(ctx context.Context) (*corpus.Recording, error) { return corpus.LoadFlight(ctx, dir, f.ID) })
	}
	return all, nil
}

// withBursts replaces each loader by its repeats, each with other bursts of noise.
func (s *labelledSet) withBursts(ctx context.Context, clean []loader) (_ []loader, err error) {
	noises := make([]corpus.Noise, len(s.noises))
	for i, path := range s.noises {
		if noises[i], err = corpus.LoadNoise(ctx, path); err != nil {
			if strings.Contains(err.Error(), "--") {
				err = fmt.Errorf("%w. Those flags do not reach --noise, so begin its table with the lines 'Sample rate: 360 Hz' and 'ECG (mV)', or the like", err)
			}
			return nil, err
		}
	}
	return s.repeat(clean, func(ctx context.Context, r *corpus.Recording, seed uint64) (*corpus.Recording, error) {
		return r.WithBursts(ctx, noises, seed)
	}), nil
}

// repeat returns the repeats of each loader, each altered from another seed.
func (s *labelledSet) repeat(clean []loader, alter func(context.Context, *corpus.Recording, uint64) (*corpus.Recording, error)) (noisy []loader) {
	for _, load := range clean {
		for repeat := range uint64(s.repeats) { //nolint:gosec // checked before
			noisy = append(noisy, func(ctx context.Context) (*corpus.Recording, error) {
				r, err := load(ctx)
				if err != nil {
					return nil, err
				}
				return alter(ctx, r, s.seed+repeat)
			})
		}
	}
	return noisy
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
