package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/passenger"
)

func newSimulateCommand() *cobra.Command {
	var (
		flight passenger.Options
		out    string
		force  bool
	)
	cmd := &cobra.Command{
		Use:   "simulate --out FILE.hea",
		Short: "Write a simulated flight as a WFDB record",
		Long: `Simulate writes the flight of a simulated passenger as a WFDB record: the
seat's ECG, the backrest forces P1 to P4, and the wet-electrode reference REF.
With several leads it also holds the acceleration AX, AY and AZ.
The .atr file beside it holds the true beats, rhythms, activities, movements
and mishaps, such as a pillow that hides the ECG.

` + scenarioHelp(),
		Example: `  seatecg simulate --out flight.hea
  seatecg simulate --out long.hea --duration 12h --seed 7 --rate 250
  seatecg simulate --out patch.hea --leads 12 --duration 10m
  seatecg simulate --out arrest.hea --scenario fibrillation`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if flight.Duration < time.Second || flight.Duration > 48*time.Hour {
				return usageErrorf("--duration must be from 1s to 48h, not %s", flight.Duration)
			}
			record, err := recordStem(out)
			if err := cmp.Or(err, checkRate(cmd, flight.RateHz), checkLeads(flight.Leads)); err != nil {
				return err
			}
			return simulate(cmd, flight, record, force)
		},
	}
	flags := cmd.Flags()
	addOutFlag(cmd, &out, "write the record to `FILE.hea`, with its .dat and .atr beside it")
	flags.DurationVar(&flight.Duration, "duration", time.Hour, "fly for this `TIME`")
	flags.Uint64Var(&flight.Seed, "seed", 1, "pick the simulated person and flight by the number `N`")
	flags.Float64Var(&flight.RateHz, "rate", passenger.DefaultRateHz, "record `HZ` samples a second")
	flags.IntVar(&flight.Leads, "leads", 1, "record `N` leads: 1 for a seat, 2 to 8 for an array, 12 for a patch")
	addForceFlag(cmd, &force)
	addScenarioFlag(cmd, &flight.Scenario, &flight.Duration)
	return cmd
}

func simulate(cmd *cobra.Command, flight passenger.Options, record string, force bool) error {
	files, err := outfile.Options{Force: force}.Draft(record+".hea", record+".dat", record+".atr")
	if err != nil {
		return err
	}
	defer files.Discard()

	seconds := flight.Duration.Seconds()
	bar := newProgress(cmd.ErrOrStderr(), "Simulating", seconds)
	beats, stillS, err := corpus.WriteSimulated(cmd.Context(), flight, corpus.SimulatedRecord{
		Name: filepath.Base(record), Header: files[0], Data: files[1], Annotations: files[2], Progress: bar.set,
	})
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; %s.hea was not written", record)
	} else if err != nil {
		return err
	}
	if err := files.Publish(); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s.hea, .dat and .atr: a simulated flight of %s at %g Hz, with %d beats, still for %s of the time.\n",
		record, words.Clock(seconds), flight.RateHz, beats, words.Percent(stillS, seconds))
	return err
}
