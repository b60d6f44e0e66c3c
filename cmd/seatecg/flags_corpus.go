package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/train"
)

// labelledSet holds the flags by which eval and train quality are given
// recordings whose true beats are known.
type labelledSet struct{ corpus.Set }

func (s *labelledSet) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&s.Channels, "channel", nil, channelUsage+"; may be repeated")
	addReadingFlags(cmd, &s.Reading)
	flags.StringVar(&s.Annotator, "annotator", corpus.DefaultAnnotator, "read the true beats from files with the extension `EXT`")
	flags.StringVar(&s.DataDir, "data-dir", "", "also take the flights stored in `DIR`, which need a reference channel")
	flags.IntVar(&s.Simulated, "simulated", 0, "also take `N` simulated passengers")
	flags.DurationVar(&s.Duration, "duration", 2*time.Hour, "fly each simulated passenger for this `TIME`")
	flags.StringArrayVar(&s.Noises, "noise", nil, "add bursts of the noise recorded in `FILE` to each file and stored flight; may be repeated")
	flags.BoolVar(&s.Capacitive, "capacitive", false, "also take each file and stored flight as simulated capacitive electrodes would give it")
	flags.IntVar(&s.Repeats, "repeats", 1, "take each file and stored flight `N` times, with other noise")
	flags.Uint64Var(&s.Seed, "seed", 1, "pick the noise, and the first simulated passenger, by the number `N`")
}

func (s *labelledSet) check(cmd *cobra.Command, paths []string) error {
	switch {
	case len(paths) == 0 && s.DataDir == "" && s.Simulated == 0:
		return usageErrorf("name some recordings, or give --data-dir or --simulated")
	case s.Simulated < 0 || s.Simulated > 1000:
		return usageErrorf("--simulated must be from 0 to 1000, not %d", s.Simulated)
	case s.Duration < time.Minute || s.Duration > 48*time.Hour:
		return usageErrorf("--duration must be from 1m to 48h, not %s", s.Duration)
	case s.Repeats < 1 || s.Repeats > 100:
		return usageErrorf("--repeats must be from 1 to 100, not %d", s.Repeats)
	case s.Repeats > 1 && len(s.Noises) == 0 && !s.Capacitive:
		return usageErrorf("--repeats needs --noise or --capacitive")
	case len(paths) == 0 && s.DataDir == "" && s.Capacitive:
		return usageErrorf("--capacitive alters files and stored flights only, and none is named")
	case len(paths) == 0 && s.DataDir == "" && len(s.Noises) > 0:
		return usageErrorf("--noise is added to files and stored flights only, and none is named")
	case len(paths) == 0 && (len(s.Channels) > 0 || s.Annotator != corpus.DefaultAnnotator):
		return usageErrorf("--channel and --annotator apply to files only, and none is named")
	case len(paths) == 0 && (s.Reading.RateHz != 0 || s.Reading.Unit != ""):
		return usageErrorf("--rate and --unit apply to files only, and none is named")
	case s.Simulated == 0 && cmd.Flags().Changed("duration"):
		return usageErrorf("--duration is the length of simulated flights, and needs --simulated")
	}
	return checkRate(cmd, s.Reading.RateHz)
}

// loaders returns one loader for each recording of the set, and a sentence on it.
func (s *labelledSet) loaders(cmd *cobra.Command, paths []string) ([]corpus.Loader, string, error) {
	if err := s.check(cmd, paths); err != nil {
		return nil, "", err
	}
	s.Paths, s.Reading.Warn = paths, warner(cmd)
	return s.Loaders(cmd.Context())
}

// eachRecording is [corpus.Each] with a progress bar.
func eachRecording[T any](cmd *cobra.Command, loaders []corpus.Loader, work func(context.Context, *corpus.Recording) (T, error)) ([]T, error) {
	bar := newProgress(cmd.ErrOrStderr(), "Reading", float64(len(loaders)))
	defer bar.clear()
	results, err := corpus.Each(cmd.Context(), loaders, work, bar.set)
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	return results, err
}

// featureFlags choose the features of a model that is to be fitted.
type featureFlags struct {
	set        string
	noPressure bool
}

func (f *featureFlags) addFlags(cmd *cobra.Command) {
	f.set = "full"
	cmd.Flags().Var(oneValueOf(&f.set, "full", "paper"), "features", "choose from the features `full|paper`: all, or the 35 of Schumm et al.")
	cmd.Flags().BoolVar(&f.noPressure, "no-pressure", false, "use no feature that needs the force sensors")
}

func (f *featureFlags) options() train.Options {
	return train.Options{Paper: f.set == "paper", NoPressure: f.noPressure}
}
