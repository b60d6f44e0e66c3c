package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/recording"
	"github.com/seatecg/seatecg/internal/rig/passenger"
	"github.com/seatecg/seatecg/sensors"
)

// scenarioDuration leaves time for the slowest alert, that of an irregular rhythm.
const scenarioDuration = 4 * time.Minute

// addScenarioFlag gives --scenario to a command that has --duration.
func addScenarioFlag(cmd *cobra.Command, scenario *passenger.Scenario, duration *time.Duration) {
	var names []string
	for _, s := range passenger.Scenarios {
		names = append(names, string(s))
	}
	list := strings.Join(names, ", ")
	cmd.Flags().StringVar((*string)(scenario), "scenario", "", fmt.Sprintf(
		"play the scenario `NAME` after %s, in a flight of %.0fm unless --duration is given: %s", passenger.DefaultOnset, scenarioDuration.Minutes(), list))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("scenario", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)))
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		switch given := cmd.Flags().Changed; {
		case !given("scenario"):
		case !slices.Contains(passenger.Scenarios, *scenario):
			return usageErrorf("--scenario must be one of %s, not %q", list, *scenario)
		case given("record"):
			return usageErrorf("--scenario needs the simulated passenger, whom --record replaces; give only one of them")
		case !given("duration"):
			*duration = scenarioDuration
		case *duration <= passenger.DefaultOnset:
			return usageErrorf("a scenario begins after %s, so --duration must be longer than that, not %s", passenger.DefaultOnset, *duration)
		}
		return nil
	}
}

// playing continues a sentence about a simulated passenger with their scenario, if any.
func playing(s passenger.Scenario) string {
	if s == "" {
		return ""
	}
	return fmt.Sprintf(", with the scenario %s from %s", s, clock(passenger.DefaultOnset.Seconds()))
}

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
The .atr file beside it holds the true beats, rhythms, activities and movements.`,
		Example: `  seatecg simulate --out flight.hea
  seatecg simulate --out long.hea --duration 12h --seed 7 --rate 250
  seatecg simulate --out patch.hea --leads 12 --duration 10m
  seatecg simulate --out arrest.hea --scenario fibrillation`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			record, ok := strings.CutSuffix(out, ".hea")
			switch {
			case !ok:
				return usageErrorf("--out must name a .hea file, not %q", out)
			case flight.Duration < time.Second || flight.Duration > 48*time.Hour:
				return usageErrorf("--duration must be from 1s to 48h, not %s", flight.Duration)
			case !(flight.RateHz >= 100 && flight.RateHz <= 2000):
				return usageErrorf("--rate must be from 100 to 2000 Hz, not %g", flight.RateHz)
			case !passenger.ValidLeads(flight.Leads):
				return usageErrorf("--leads must be from 1 to %d, or %d, not %d", passenger.MaxArrayLeads, passenger.StandardLeads, flight.Leads)
			}
			if err := wfdb.CheckName(strings.TrimSuffix(filepath.Base(out), ".hea")); err != nil {
				return usageErrorf("--out: %w", err)
			}
			return simulate(cmd, flight, record, force)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&out, "out", "", "the header `FILE` to write; the .dat and .atr go beside it")
	flags.DurationVar(&flight.Duration, "duration", time.Hour, "the length of the flight")
	flags.Uint64Var(&flight.Seed, "seed", 1, "the number `N` that picks the person and the flight")
	flags.Float64Var(&flight.RateHz, "rate", passenger.DefaultRateHz, "the sample rate in `HZ`")
	flags.IntVar(&flight.Leads, "leads", 1, "the number `N` of leads: 1, 2 to 8 for an array in the seat, or 12 for the standard leads")
	flags.BoolVar(&force, "force", false, "replace a record that exists")
	addScenarioFlag(cmd, &flight.Scenario, &flight.Duration)
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

func simulate(cmd *cobra.Command, flight passenger.Options, record string, force bool) error {
	files, err := output{force: force}.draft(record+".hea", record+".dat", record+".atr")
	if err != nil {
		return err
	}
	defer files.discard()
	header, data, annotations := files[0], files[1], files[2]

	truth := truthWriter{w: wfdb.NewAnnotationWriter(annotations, flight.RateHz)}
	flight.OnBeat, flight.OnActivity, flight.OnMovement = truth.beat, truth.activity, truth.movement
	flight.OnRhythm = truth.rhythm
	source := passenger.New(flight)
	w, err := wfdb.NewWriter(data, simulatedHeader(filepath.Base(record), source.Info(), flight))
	if err != nil {
		return err
	}

	bar := newProgress(cmd.ErrOrStderr(), "Simulating", float64(source.Info().Samples))
	err = writeSimulated(cmd.Context(), w, source, bar)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; %s.hea was not written", record)
	}
	if err := cmp.Or(err, truth.err, truth.w.Finish(), w.Finish(header)); err != nil {
		return err
	}
	if err := files.publish(); err != nil {
		return err
	}
	seconds := flight.Duration.Seconds()
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s.hea, .dat and .atr: a simulated flight of %s at %g Hz, with %d beats, still for %s of the time.\n",
		record, clock(seconds), flight.RateHz, truth.beats, percent(truth.stillS, seconds))
	return err
}

// simulatedHeader lists the signals in the order in which writeSimulated gives them.
func simulatedHeader(name string, info sensors.Info, flight passenger.Options) wfdb.Header {
	h := wfdb.Header{
		Name:     name,
		RateHz:   info.RateHz,
		Comments: []string{fmt.Sprintf("%s from seed %d%s. Not a recording of a person.", recording.SimulatedComment, flight.Seed, playing(flight.Scenario))},
	}
	for _, s := range slices.Concat(info.ECG, info.Force, []sensors.Signal{*info.Ref}, info.Accel) {
		signal := wfdb.Signal{Name: s.Name, Unit: s.Unit, Gain: 1 / s.Resolution}
		if s.Min < s.Max {
			signal.Bits = bits.Len(uint(math.Round((s.Max - s.Min) / s.Resolution)))
		}
		h.Signals = append(h.Signals, signal)
	}
	return h
}

func writeSimulated(ctx context.Context, w *wfdb.Writer, source sensors.Source, bar progress) error {
	var (
		c       sensors.Chunk
		signals [][]float64
	)
	for {
		if err := source.Read(ctx, &c); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		signals = append(signals[:0], c.ECG...)
		signals = append(signals, c.Force...)
		signals = append(signals, c.Ref)
		signals = append(signals, c.Accel...)
		if err := w.Write(signals); err != nil {
			return err
		}
		bar.set(float64(c.End()))
	}
}

// truthWriter turns what the simulator tells into annotations.
type truthWriter struct {
	w      *wfdb.AnnotationWriter
	err    error
	moving passenger.Movement
	beats  int
	stillS float64
}

func (t *truthWriter) beat(b passenger.Beat) {
	t.beats++
	t.err = cmp.Or(t.err, t.w.Write(wfdb.Annotation{T: b.T, Symbol: b.Symbol}))
}

func (t *truthWriter) rhythm(c passenger.RhythmChange) {
	t.err = cmp.Or(t.err, t.w.Write(wfdb.Annotation{T: c.T, Symbol: '+', Aux: "(" + string(c.Rhythm)}))
}

func (t *truthWriter) activity(s passenger.ActivitySpan) {
	t.comment(s.Start, "activity "+string(s.Activity))
}

func (t *truthWriter) movement(s passenger.MovementSpan) {
	if s.Movement == passenger.Still {
		t.stillS += s.End - s.Start
	}
	if s.Movement != t.moving {
		t.moving = s.Movement
		t.comment(s.Start, "movement "+string(s.Movement))
	}
}

func (t *truthWriter) comment(at float64, text string) {
	t.err = cmp.Or(t.err, t.w.Write(wfdb.Annotation{T: at, Symbol: '"', Aux: text}))
}
