package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/export"
	"github.com/seatecg/seatecg/internal/ground/report"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

type analyzeCommand struct {
	recording        reader.Options
	pipeline         pipeline.Options
	modelFile        string
	movement         config.Movement
	json, table, csv bool
	report           fileReport
	// needsForces is set if the built-in movement model was asked for by name.
	needsForces bool
}

func newAnalyzeCommand() *cobra.Command {
	var c analyzeCommand
	cmd := &cobra.Command{
		Use:   "analyze FILE|DIR...",
		Short: "Find the usable time, beats and HRV of recordings",
		Long: `Analyze sends recordings through the pipeline that the daemon uses. FILE is a WFDB
record, EDF, BDF, HL7 aECG, ISHNE, MATLAB, WAV, a text or Excel table, or a stored
flight's .db file. It may be packed with gzip or zip; - is standard input.
Signals named P1 to P4 are the backrest forces, and REF is a wet-electrode reference.

DIR stands for the recordings in it, without subfolders. Several are analysed
on all cores and printed in order. One that fails is named with its cause, the
others are still done, and the exit status is 1.`,
		Example: `  seatecg analyze 101.hea
  seatecg analyze 101.hea --channel V1 --explain
  seatecg analyze 101.hea --waves
  seatecg analyze 101.hea --report 101.html
  seatecg analyze serial.log --rate 200
  seatecg analyze recordings/ --table
  seatecg analyze *.edf --csv > nights.csv
  seatecg analyze flight.hea --json > events.jsonl`,
		ValidArgsFunction: completeFiles,
		RunE:              c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.recording.Channel, "channel", "", channelUsage)
	flags.BoolVar(&c.recording.AllLeads, "all-leads", false, "read every ECG lead, and take the beats from the good ones")
	addReadingFlags(cmd, &c.recording)
	flags.BoolVar(&c.pipeline.NoGate, "no-gate", false, "give beats and waves from unusable time too")
	flags.BoolVar(&c.pipeline.Explain, "explain", false, "say why each unusable stretch was refused")
	flags.BoolVar(&c.pipeline.Waves, "waves", false, "mark P, QRS and T, and find median beats and changes of posture")
	flags.Var(oneValueOf((*string)(&c.pipeline.Clean), string(pipeline.CleanPCA), string(pipeline.CleanARF), string(pipeline.CleanReference)), "clean", "with --waves, first clean each normal beat by `pca|arf|reference`")
	addModelFlag(cmd, &c.modelFile)
	flags.BoolVar(&c.movement.Enabled, "movement", false, "tell movements apart by the built-in model, which needs the forces P1 to P4")
	addMovementModelFlag(cmd, &c.movement.Model)
	flags.StringVar(&c.report.path, "report", "", "also write an HTML report to `FILE`")
	addForceFlag(cmd, &c.report.force)
	flags.BoolVar(&c.table, "table", false, "print one row for each recording")
	flags.BoolVar(&c.csv, "csv", false, "print one row for each recording, as CSV")
	addJSONFlag(cmd, &c.json)
	return cmd
}

func (c *analyzeCommand) run(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usageErrorf("analyze needs a FILE or DIR")
	}
	if err := c.prepare(cmd); err != nil {
		return err
	}
	inputs := reader.List(args)
	switch first := inputs[0]; {
	case len(inputs) == 1 && first.Err != nil:
		return first.Err
	case len(inputs) == 1 && !first.InFolder && !c.table && !c.csv:
		return c.runOne(cmd, first.Path)
	case cmd.Flags().Changed("report"):
		return usageErrorf("--report is for one recording; name one FILE")
	}
	return c.runMany(cmd, inputs)
}

// prepare checks the flags, and loads the models that they name.
func (c *analyzeCommand) prepare(cmd *cobra.Command) (err error) {
	if err := cmp.Or(checkRate(cmd, c.recording.RateHz), eitherFlag(cmd, "table", "csv")); err != nil {
		return err
	}
	// A row has no place for what these flags add.
	for _, name := range []string{"json", "report", "explain", "waves", "movement", "movement-model"} {
		if err := cmp.Or(eitherFlag(cmd, "table", name), eitherFlag(cmd, "csv", name)); err != nil {
			return err
		}
	}
	c.pipeline.Hindsight = true
	c.pipeline.Waves = c.pipeline.Waves || c.report.path != ""
	if c.pipeline.Clean != "" && !c.pipeline.Waves {
		return usageErrorf("--clean changes only the waves; add --waves")
	}
	if c.pipeline.Model, err = loadModel(c.modelFile); err != nil {
		return err
	}
	warnIfStale(c.pipeline.Model, c.modelFile, warner(cmd))
	c.needsForces = c.movement.Enabled && c.movement.Model == ""
	c.movement.Enabled = c.movement.Enabled || c.movement.Model != "" || c.report.path != ""
	return useMovement(&c.pipeline, c.movement)
}

// runOne prints the events of one recording as they come.
func (c *analyzeCommand) runOne(cmd *cobra.Command, path string) (err error) {
	rec, err := c.open(cmd.Context(), path, warner(cmd))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rec.Close()) }()
	src, err := c.report.open(cmd, rec, path, c.modelFile, c.movement.Model)
	if err != nil {
		return err
	}
	defer c.report.discard()

	if c.json {
		fmt.Fprintf(cmd.ErrOrStderr(), "Read as %s.\n", rec.Description())
	}
	info := rec.Info()
	out := newResults(cmd, resultsOptions{json: c.json, explain: c.pipeline.Explain, label: "Analysing", durationS: float64(info.Samples) / info.RateHz})
	if err := pipeline.Run(cmd.Context(), src, c.pipeline, c.report.also(out.add)); err != nil {
		out.abandon()
		if cmd.Context().Err() != nil {
			err = errors.New("interrupted before the end")
		}
		return fmt.Errorf("%s: %w", reader.Name(path), err)
	}
	out.progress.clear()
	if err := c.report.publish(cmd); err != nil {
		out.abandon()
		return err
	}
	return out.finish(analysisTitle(path, info, rec.Description()), c.notes()...)
}

func (c *analyzeCommand) open(ctx context.Context, path string, warn func(string)) (*reader.Recording, error) {
	opts := c.recording
	opts.Warn = warn
	rec, err := reader.OpenContext(ctx, path, opts)
	if err == nil && c.needsForces && len(rec.Info().Force) == 0 {
		warn("the built-in movement model needs the forces P1 to P4, and there are none; fit one with 'seatecg train movement'")
	}
	return rec, err
}

// notes follow the results for a person.
func (c *analyzeCommand) notes() []string {
	if c.pipeline.NoGate {
		return []string{"The gate is off: the figures include beats from unusable time."}
	}
	return nil
}

func analysisTitle(path string, info sensors.Info, read string) string {
	signals := fmt.Sprintf("signal %q at %g Hz", info.ECG[0].Name, info.RateHz)
	if n := len(info.ECG); n > 1 {
		signals = fmt.Sprintf("%d leads at %g Hz", n, info.RateHz)
	}
	if len(info.Force) > 0 {
		signals += ", with pressure"
	}
	return fmt.Sprintf("%s: %s\nRead as %s.", words.Printable(reader.Name(path)), signals, read)
}

// A fileReport is the report that analyze gathers as it reads. Without a path it does nothing.
type fileReport struct {
	path      string
	force     bool
	files     outfile.Draft
	collector *report.Collector
}

// open claims the report's file, and returns the source to analyse in place of rec.
func (r *fileReport) open(cmd *cobra.Command, rec *reader.Recording, source string, models ...string) (sensors.Source, error) {
	switch {
	case !cmd.Flags().Changed("report"):
		return rec, nil
	case r.path == "" || r.path == "-":
		return nil, usageErrorf("--report must name a file")
	}
	var err error
	out := outfile.Options{Flag: "--report", Inputs: append(reader.Files(source), models...), Force: r.force, Private: true}
	if r.files, err = out.Draft(r.path); err != nil {
		return nil, err
	}
	opts := report.Options{Simulated: rec.Simulated()}
	if flight := rec.Flight(); flight != nil {
		opts = export.DescribeFlight(flight)
	}
	opts.Title, opts.Info = filepath.Base(reader.Name(source)), rec.Info()
	for _, warning := range rec.Warnings() {
		opts.Notes = append(opts.Notes, "About the file: "+warning+".")
	}
	r.collector = report.New(opts)
	return r.collector.Tap(rec), nil
}

// also returns emit with each event going to the report too.
func (r *fileReport) also(emit func(pipeline.Event)) func(pipeline.Event) {
	if r.collector == nil {
		return emit
	}
	return func(e pipeline.Event) {
		r.collector.AddEvent(e)
		emit(e)
	}
}

// publish writes the report, and says so on standard error, which leaves the results as they are without it.
func (r *fileReport) publish(cmd *cobra.Command) error {
	if r.collector == nil {
		return nil
	}
	if err := r.collector.Write(r.files[0]); err != nil {
		return err
	}
	if err := r.files.Publish(); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "The report is", r.path)
	return nil
}

// discard removes a report that was not published.
func (r *fileReport) discard() { r.files.Discard() }
