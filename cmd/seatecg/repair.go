package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/pipeline"
)

// rebuiltExt ends the name of the annotations that mark what was rebuilt.
const rebuiltExt = ".rebuilt"

type repairCommand struct {
	out         string
	opts        repair.Options
	force, json bool
}

func newRepairCommand() *cobra.Command {
	var c repairCommand
	cmd := &cobra.Command{
		Use:   "repair IN.hea --out FILE.hea",
		Short: "Rebuild the disturbed leads of a record from its good ones",
		Long: `Repair copies a WFDB record of 2 to 12 ECG leads, and rebuilds each disturbed beat of
a lead from the good leads. It learns how from the record's own clean beats. All
other samples stay as they are. A .rebuilt annotation file marks what was rebuilt.`,
		Example: `  seatecg repair patch.hea --out mended.hea
  seatecg repair patch.hea --out mended.hea --json > stretches.jsonl`,
		Args:              oneArgument("IN.hea"),
		ValidArgsFunction: completeFiles,
		RunE:              func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	addOutFlag(cmd, &c.out, "write the record to `FILE.hea`, with its .dat and .rebuilt beside it")
	flags.BoolVar(&c.opts.AcrossWaves, "across-waves", false, "learn one set of components, not one each for P, QRS and T")
	flags.BoolVar(&c.opts.AcrossPostures, "across-postures", false, "also learn from beats at another tilt of the accelerometer")
	addForceFlag(cmd, &c.force)
	addJSONFlag(cmd, &c.json)
	return cmd
}

func (c *repairCommand) run(cmd *cobra.Command, path string) (err error) {
	stem, err := recordStem(c.out)
	if err != nil {
		return err
	}
	if ext := filepath.Ext(path); path == "-" || ext != "" && !strings.EqualFold(ext, ".hea") {
		return usageErrorf("repair reads a WFDB record by its .hea file, not %q; for a flight, use 'seatecg export --repair'", path)
	}
	warn := func(warning string) { warnf(cmd, "%s", warning) }
	record, err := repair.OpenRecord(path, warn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, record.Close()) }()
	paths := []string{c.out, stem + ".dat", stem + rebuiltExt}
	files, err := output{inputs: reader.Files(path), force: c.force, private: true}.draft(paths...)
	if err != nil {
		return err
	}
	defer files.discard()

	info, lines := record.Info(), pipeline.NewEncoder(cmd.OutOrStdout())
	confidences := make([]float64, len(info.ECG)) // summed over samples
	c.opts.OnStretch = func(s repair.Stretch) {
		if confidences[s.Lead] += s.Confidence * float64(s.End-s.Start); c.json {
			lines.Encode(repairEvent{info.ECG[s.Lead].Name, toMicro(float64(s.Start) / info.RateHz), toMicro(float64(s.End) / info.RateHz), toMicro(s.Confidence)})
		}
	}
	bar := newProgress(cmd.ErrOrStderr(), "Repairing", float64(info.Samples))
	tallies, err := record.Write(cmd.Context(), repair.Output{
		Name: filepath.Base(stem), Header: files[0], Data: files[1], Annotations: files[2],
		Progress: func(samples int64) { bar.set(float64(samples)) },
	}, c.opts)
	if bar.clear(); cmd.Context().Err() != nil {
		err = errors.New("interrupted before the end; nothing was written")
	}
	if err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, err), lines.Flush())
	}
	if err := files.publish(); err != nil {
		return err
	}
	summary := newRepairSummary(info, tallies, confidences)
	summary.warn(warn)
	if c.json {
		lines.Encode(summary)
		return lines.Flush()
	}
	return summary.write(cmd.OutOrStdout(), paths)
}
