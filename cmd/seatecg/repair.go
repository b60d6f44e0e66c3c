package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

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
	warn := warner(cmd)
	record, err := repair.OpenRecord(path, warn)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, record.Close()) }()
	paths := []string{c.out, stem + ".dat", stem + reader.RebuiltExt}
	files, err := outfile.Options{Inputs: reader.Files(path), Force: c.force, Private: true}.Draft(paths...)
	if err != nil {
		return err
	}
	defer files.Discard()

	info, lines := record.Info(), pipeline.NewEncoder(cmd.OutOrStdout())
	confidences := make([]float64, len(info.ECG)) // each lead's confidence, summed over its rebuilt samples
	c.opts.OnStretch = func(s repair.Stretch) {
		confidences[s.Lead] += s.Confidence * float64(s.End-s.Start)
		if c.json {
			lines.Encode(repairEvent{info.ECG[s.Lead].Name, toMicro(float64(s.Start) / info.RateHz), toMicro(float64(s.End) / info.RateHz), toMicro(s.Confidence)})
		}
	}
	bar := newProgress(cmd.ErrOrStderr(), "Repairing", float64(info.Samples))
	tallies, err := record.Write(cmd.Context(), repair.Output{
		Name: filepath.Base(stem), Header: files[0], Data: files[1], Annotations: files[2],
		Progress: func(samples int64) { bar.set(float64(samples)) },
	}, c.opts)
	bar.clear()
	if cmd.Context().Err() != nil {
		err = errors.New("interrupted before the end; nothing was written")
	}
	if err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, err), lines.Flush())
	}
	if err := files.Publish(); err != nil {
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

func toMicro(v float64) float64 { return math.Round(v*1e6) / 1e6 }

type repairEvent struct {
	Lead       string  `json:"lead"`
	Start      float64 `json:"start"`
	End        float64 `json:"end"`
	Confidence float64 `json:"confidence"`
}

func (repairEvent) Type() string { return "repair" }

type repairSummary struct {
	DurationS float64        `json:"duration_s"`
	Beats     int            `json:"beats"`
	Leads     []repairedLead `json:"leads"`
}

func (repairSummary) Type() string { return "summary" }

type repairedLead struct {
	Lead       string   `json:"lead"`
	GoodBeats  int      `json:"good_beats"`
	RebuiltS   float64  `json:"rebuilt_s"`
	Confidence *float64 `json:"confidence"`
	NoSourceS  float64  `json:"no_good_lead_s"`
	UnlearnedS float64  `json:"not_learned_s"`
}

func newRepairSummary(info sensors.Info, tallies []repair.Tally, confidences []float64) repairSummary {
	seconds := func(samples int64) float64 { return toMicro(float64(samples) / info.RateHz) }
	s := repairSummary{DurationS: seconds(info.Samples), Beats: tallies[0].Beats}
	for i, t := range tallies {
		lead := repairedLead{info.ECG[i].Name, t.Good, seconds(t.Rebuilt), nil, seconds(t.NoSource), seconds(t.Unlearned)}
		if t.Rebuilt > 0 {
			lead.Confidence = new(toMicro(confidences[i] / float64(t.Rebuilt)))
		}
		s.Leads = append(s.Leads, lead)
	}
	return s
}

// warn says what was disturbed and could not be rebuilt.
func (s repairSummary) warn(warn func(string)) {
	var noSourceS, unlearnedS float64
	for _, l := range s.Leads {
		noSourceS, unlearnedS = max(noSourceS, l.NoSourceS), max(unlearnedS, l.UnlearnedS)
	}
	if noSourceS > 0 {
		warn(fmt.Sprintf("up to %.1f s of a lead were not rebuilt, because no lead was good", noSourceS))
	}
	if unlearnedS > 0 {
		warn(fmt.Sprintf("up to %.1f s of a lead were not rebuilt, because there were too few clean beats to learn from", unlearnedS))
	}
}

func (s repairSummary) write(w io.Writer, paths []string) error {
	fmt.Fprintf(w, "Wrote %s: %s, %d beats.\n\n", strings.Join(paths, ", "), words.Clock(s.DurationS), s.Beats)
	table := words.NewTable(w)
	fmt.Fprintln(table, "Lead\tGood beats\tRebuilt\tConfidence\tLeft disturbed")
	for _, l := range s.Leads {
		good, confidence := "-", "-"
		if s.Beats > 0 {
			good = words.Percent(float64(l.GoodBeats), float64(s.Beats))
		}
		if l.Confidence != nil {
			confidence = fmt.Sprintf("%.3f", *l.Confidence)
		}
		fmt.Fprintf(table, "%s\t%s\t%.1f s\t%s\t%.1f s\n", l.Lead, good, l.RebuiltS, confidence, l.NoSourceS+l.UnlearnedS)
	}
	return table.Flush()
}
