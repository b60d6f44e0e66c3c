package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/recording"
	"github.com/seatecg/seatecg/pipeline"
)

type analyzeCommand struct {
	recording recording.Options
	pipeline  pipeline.Options
	modelFile string
	movement  config.Movement
	json      bool
	report    fileReport
}

func newAnalyzeCommand() *cobra.Command {
	var c analyzeCommand
	cmd := &cobra.Command{
		Use:   "analyze FILE",
		Short: "Find the usable time, beats and HRV of a recording",
		Long: `Analyze sends a recording through the pipeline that the daemon uses. FILE is a WFDB
record, EDF, BDF, a stored flight's .db file or a text table; - is standard input.
Signals named P1 to P4 are the backrest forces, and REF is a wet-electrode reference.`,
		Example: `  seatecg analyze 101.hea
  seatecg analyze 101.hea --channel V1 --explain
  seatecg analyze 101.hea --waves
  seatecg analyze 101.hea --report 101.html
  gunzip -c night.edf.gz | seatecg analyze -
  seatecg analyze flight.hea --json > events.jsonl`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("analyze takes one FILE, not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&c.recording.Channel, "channel", "", "take the signal `N|NAME` as the ECG; N counts from 0")
	flags.BoolVar(&c.recording.AllLeads, "all-leads", false, "read every ECG lead, and take the beats from the good ones")
	addReadingFlags(cmd, &c.recording)
	flags.BoolVar(&c.pipeline.NoGate, "no-gate", false, "report from unusable time too")
	flags.BoolVar(&c.pipeline.Explain, "explain", false, "say why each unusable stretch was refused")
	flags.BoolVar(&c.pipeline.Waves, "waves", false, "mark P, QRS and T, and find median beats and changes of posture")
	flags.StringVar((*string)(&c.pipeline.Clean), "clean", "", "with --waves, first clean each normal beat by `pca|arf`")
	flags.StringVar(&c.modelFile, "model", "", "judge quality by the model in `FILE`, not the built-in one")
	flags.BoolVar(&c.movement.Enabled, "movement", false, "tell movements apart by the built-in model, where there is pressure")
	flags.StringVar(&c.movement.Model, "movement-model", "", "tell movements apart by the model in `FILE`")
	flags.StringVar(&c.report.path, "report", "", "also write an HTML report to `FILE`")
	flags.BoolVar(&c.report.force, "force", false, "let the report replace a file that exists")
	flags.BoolVar(&c.json, "json", false, "print every event as JSON Lines")
	return cmd
}

func (c *analyzeCommand) run(cmd *cobra.Command, path string) (err error) {
	if err := checkReadingFlags(cmd, &c.recording); err != nil {
		return err
	}
	if c.pipeline.Model, err = loadModel(c.modelFile); err != nil {
		return err
	}
	c.pipeline.Waves = c.pipeline.Waves || c.report.path != ""
	if err := c.pipeline.Clean.Validate(); err != nil {
		return usageErrorf("--clean: %v", err)
	}
	if c.pipeline.Clean != "" && !c.pipeline.Waves {
		return usageErrorf("--clean changes only the waves; add --waves")
	}
	c.movement.Enabled = c.movement.Enabled || c.movement.Model != "" || c.report.path != ""
	if err := useMovement(&c.pipeline, c.movement); err != nil {
		return err
	}
	rec, err := openRecording(cmd, path, c.recording)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rec.Close()) }()
	src, err := c.report.open(cmd, rec, path, c.modelFile, c.movement.Model)
	if err != nil {
		return err
	}
	defer c.report.discard()
	path = recording.Name(path)

	reading := fmt.Sprintf("Read as %s.", rec.Description())
	if c.json {
		fmt.Fprintln(cmd.ErrOrStderr(), reading)
	}
	info := rec.Info()
	if cmd.Flags().Changed("movement") && c.movement.Model == "" && len(info.Force) == 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "seatecg: warning: the built-in movement model needs the forces P1 to P4, and there are none; fit one with 'seatecg train movement'")
	}
	out := newResults(cmd, resultsOptions{json: c.json, explain: c.pipeline.Explain, durationS: float64(info.Samples) / info.RateHz})
	if err := pipeline.Run(cmd.Context(), src, c.pipeline, c.report.also(out.add)); err != nil {
		out.abandon()
		if cmd.Context().Err() != nil {
			return fmt.Errorf("%s: interrupted before the end", path)
		}
		return fmt.Errorf("%s: %w", path, err)
	}
	out.progress.clear()
	if err := c.report.publish(cmd); err != nil {
		out.abandon()
		return err
	}
	title := fmt.Sprintf("%s: signal %q at %g Hz", path, info.ECG[0].Name, info.RateHz)
	if n := len(info.ECG); n > 1 {
		title = fmt.Sprintf("%s: %d leads at %g Hz", path, n, info.RateHz)
	}
	if len(info.Force) > 0 {
		title += ", with pressure"
	}
	title += "\n" + reading
	if c.pipeline.NoGate {
		return out.finish(title, "The gate is off: the figures include beats from unusable time.")
	}
	return out.finish(title)
}

// openRecording opens a file, and tells the user what is odd about it.
func openRecording(cmd *cobra.Command, path string, opts recording.Options) (*recording.Recording, error) {
	opts.Warn = func(warning string) { fmt.Fprintln(cmd.ErrOrStderr(), "seatecg: warning:", warning) }
	return recording.OpenContext(cmd.Context(), path, opts)
}

// loadModel reads a quality model. No path gives nil, which stands for the built-in ones.
func loadModel(path string) (*appraisal.Model, error) {
	if path == "" {
		return nil, nil
	}
	return appraisal.Load(path)
}
