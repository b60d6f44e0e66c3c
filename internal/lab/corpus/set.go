package corpus

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/store"
)

// DefaultAnnotator is the extension of PhysioNet's files of true beats.
const DefaultAnnotator = "atr"

// A Set names recordings whose true beats are known, and how they are to be spoiled.
type Set struct {
	// Paths are files or folders. Each file is taken once for each of Channels, or
	// with its usual ECG if there are none.
	Paths, Channels []string
	Annotator       string
	// Reading gives the files' rate and unit. Its Warn is told each warning once.
	Reading reader.Options
	// DataDir, if set, adds the flights that are stored there.
	DataDir string
	// Noises names the recordings whose bursts are added to each file and flight.
	Noises []string
	// Capacitive also takes each file and flight through simulated electrodes.
	Capacitive bool
	// Repeats is how often each is spoiled in those ways, each time from the next seed.
	Repeats int
	// Simulated is how many simulated passengers are added, who each fly for Duration.
	Simulated int
	Duration  time.Duration
	Seed      uint64
}

// A Loader makes one recording ready, which may take a pass over it.
type Loader func(context.Context) (*Recording, error)

// Files lists all that the set reads of its recordings and noises.
func (s *Set) Files() (files []string) {
	paths := slices.Clone(s.Noises)
	for _, e := range sureRecordings(s.Paths) {
		paths = append(paths, e.Path)
	}
	for _, path := range paths {
		files = append(append(files, reader.Files(path)...), Stem(path)+"."+s.Annotator)
	}
	return files
}

// Loaders returns one Loader for each recording of the set, and says in words what they are.
func (s *Set) Loaders(ctx context.Context) (all []Loader, about string, err error) {
	paths, err := rereadable(s.Paths)
	if err != nil {
		return nil, "", err
	}
	var parts []string
	all = s.fileLoaders(paths)
	if len(all) > 0 {
		parts = append(parts, words.Count(len(paths), "recording"))
	}
	if s.DataDir != "" {
		flights, err := flightLoaders(s.DataDir)
		if err != nil {
			return nil, "", err
		}
		all, parts = append(all, flights...), append(parts, words.Count(len(flights), "stored flight"))
	}
	var coupled []Loader
	if s.Capacitive {
		coupled = s.repeat(all, func(ctx context.Context, r *Recording, seed uint64) (*Recording, error) {
			return r.AsCapacitive(ctx, seed)
		})
	}
	if len(s.Noises) > 0 {
		if all, err = s.withBursts(ctx, all); err != nil {
			return nil, "", err
		}
		parts = []string{fmt.Sprintf("%s with bursts of recorded noise, from seed %d", strings.Join(parts, " and "), s.Seed)}
	}
	if s.Capacitive {
		all = append(all, coupled...)
		parts = append(parts, fmt.Sprintf("the same through simulated capacitive electrodes, from seed %d", s.Seed))
	}
	for i := range uint64(s.Simulated) { //nolint:gosec // the caller has checked that it is not negative
		all = append(all, func(ctx context.Context) (*Recording, error) {
			return Simulate(ctx, s.Seed+i, s.Duration)
		})
	}
	if s.Simulated > 0 {
		parts = append(parts, fmt.Sprintf("%s of %s, from seed %d", words.Count(s.Simulated, "simulated flight"), words.Clock(s.Duration.Seconds()), s.Seed))
	}
	return all, strings.Join(parts, "; "), nil
}

// sureRecordings leaves out what may be the labels of a folder's recordings.
func sureRecordings(paths []string) []reader.Entry {
	return slices.DeleteFunc(reader.List(paths), func(e reader.Entry) bool { return e.Unsure })
}

// rereadable lists the recordings at paths, and refuses one that cannot be opened several times.
func rereadable(paths []string) (files []string, err error) {
	for _, e := range sureRecordings(paths) {
		if e.Err != nil {
			return nil, e.Err
		}
		if info, err := os.Stat(e.Path); err == nil && info.Mode().Type() == os.ModeNamedPipe {
			return nil, fmt.Errorf("%s is a pipe, which can be read only once; send it to standard input, and give - for its name", e.Path)
		}
		files = append(files, e.Path)
	}
	return files, nil
}

func (s *Set) fileLoaders(paths []string) (all []Loader) {
	// A file is opened many times and on all cores, but each warning is given once.
	var mu sync.Mutex
	given := map[string]bool{}
	warn := func(warning string) {
		mu.Lock()
		defer mu.Unlock()
		if !given[warning] && s.Reading.Warn != nil {
			given[warning] = true
			s.Reading.Warn(warning)
		}
	}
	channels := s.Channels
	if len(channels) == 0 {
		channels = []string{""}
	}
	for _, path := range paths {
		for _, channel := range channels {
			all = append(all, func(ctx context.Context) (*Recording, error) {
				// A mistyped extension must not quietly make REF the truth.
				if s.Annotator != DefaultAnnotator {
					if _, err := os.Stat(Stem(path) + "." + s.Annotator); err != nil {
						return nil, fmt.Errorf("--annotator: %w", err)
					}
				}
				r, err := Load(ctx, path, s.Annotator, reader.Options{
					Channel: channel, RateHz: s.Reading.RateHz, Unit: s.Reading.Unit,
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

func flightLoaders(dir string) (all []Loader, err error) {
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
		all = append(all, func(ctx context.Context) (*Recording, error) { return loadFlight(ctx, dir, f.ID) })
	}
	return all, nil
}

// withBursts replaces each loader by its repeats, each with other bursts of noise.
func (s *Set) withBursts(ctx context.Context, clean []Loader) (_ []Loader, err error) {
	noises := make([]Noise, len(s.Noises))
	for i, path := range s.Noises {
		if noises[i], err = LoadNoise(ctx, path); err != nil {
			if strings.Contains(err.Error(), "--") {
				err = fmt.Errorf("%w. Those flags do not reach --noise, so begin its table with the lines 'Sample rate: 360 Hz' and 'ECG (mV)', or the like", err)
			}
			return nil, err
		}
	}
	return s.repeat(clean, func(ctx context.Context, r *Recording, seed uint64) (*Recording, error) {
		return r.WithBursts(ctx, noises, seed)
	}), nil
}

// repeat returns the repeats of each loader, each altered from another seed.
func (s *Set) repeat(clean []Loader, alter func(context.Context, *Recording, uint64) (*Recording, error)) (noisy []Loader) {
	for _, load := range clean {
		for repeat := range uint64(s.Repeats) { //nolint:gosec // the caller has checked that it is not negative
			noisy = append(noisy, func(ctx context.Context) (*Recording, error) {
				r, err := load(ctx)
				if err != nil {
					return nil, err
				}
				return alter(ctx, r, s.Seed+repeat)
			})
		}
	}
	return noisy
}

// Each does some work on every recording, on all cores, and returns the results in
// the order of the loaders. It tells progress how many are done, from any goroutine.
func Each[T any](ctx context.Context, loaders []Loader, work func(context.Context, *Recording) (T, error), progress func(done float64)) ([]T, error) {
	var done atomic.Int64
	results := make([]T, len(loaders))
	g, ctx := errgroup.WithContext(ctx)
	g.SetLimit(runtime.GOMAXPROCS(0))
	for i, load := range loaders {
		g.Go(func() error {
			r, err := load(ctx)
			if err == nil {
				results[i], err = work(ctx, r)
			}
			progress(float64(done.Add(1)))
			return err
		})
	}
	return results, g.Wait()
}
