package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/export"
	"github.com/seatecg/seatecg/internal/lab/corpus"
)

type exportCommand struct {
	exportSource
	format, out string
	opts        export.Options
	all, force  bool
}

func newExportCommand() *cobra.Command {
	var c exportCommand
	var names []string
	var table strings.Builder
	for _, f := range export.Formats {
		names = append(names, f.Name)
		fmt.Fprintf(&table, "  %-5s %s\n", f.Name, f.About)
	}
	cmd := &cobra.Command{
		Use:   "export FILE|--data-dir DIR --format FORMAT --out FILE",
		Short: "Write a stored flight or any recording for other programs",
		Long: "Export writes a stored flight, by default the latest, or a FILE that analyze\ncan read, in one of these formats:\n\n" + table.String() + `
A TIME counts from the start of the flight, as 5400, 1h30m or 1:30:00. EDF+ and
WFDB files start at 0 at --from; the others keep the flight's times. Files appear
whole or not at all, and only you can read them. Of a damaged flight, what can be
read is exported, with a warning.

DIR may be a tree of collected flights. With --all, each selected flight is written
into the folder --out, with index.html and index.csv, the serious first. A second
run does only what is new, and removes the files of flights that have left the tree.

A flight without beat classes, or one that was cut off, is analysed again in
memory. Its alerts stay those that were raised on board.

With --repair, a disturbed lead is rebuilt from the good ones and marked so.
The stored flight stays as it is, and so do its beats, HRV and alerts.`,
		Example: `  seatecg export --data-dir flights --format edf --out flight.edf
  seatecg export --data-dir collected --all --flight-number LH454 --format html --out reports
  seatecg export 101.hea --all-leads --format edf --out 101.edf
  seatecg export --data-dir flights --flight 3 --format hrv --out hrv.csv
  seatecg export --data-dir flights --format csv --from 1h30m --to 1:35:00 --out part.csv
  seatecg export --data-dir flights --repair --format html --out repaired.html
  seatecg export --data-dir flights --identity key.txt --format edf --out sealed.edf`,
		ValidArgsFunction: completeFiles,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := c.choose(cmd, args); err != nil {
				return err
			}
			i := slices.Index(names, c.format)
			switch given := cmd.Flags().Changed; {
			case i < 0:
				return usageErrorf("export needs --format %s", words.OneOf(names))
			case c.opts.Repair && !export.Formats[i].HasSamples:
				return usageErrorf("--repair rebuilds samples, and %s holds none; leave it out, or choose edf, wfdb, csv or html", names[i])
			case c.all && (c.out == "" || c.out == "-"):
				return usageErrorf("--out must name a folder")
			case c.out == "" || c.out == "-":
				return usageErrorf("--out must name a file")
			case given("to") && c.opts.ToS <= c.opts.FromS:
				return usageErrorf("--to (%g s) must lie after --from (%g s)", c.opts.ToS, c.opts.FromS)
			case c.all:
				return c.runAll(cmd, export.Formats[i])
			}
			return c.run(cmd, export.Formats[i])
		},
	}
	flags := cmd.Flags()
	c.addFlags(cmd)
	flags.Var(oneValueOf(&c.format, names...), "format", "write it in `FORMAT`: "+words.OneOf(names)+" (required)")
	addOutFlag(cmd, &c.out, "write the flight to `FILE`, or with --all into that folder")
	flags.BoolVar(&c.all, "all", false, "export every selected flight under --data-dir, with an index")
	flags.Var((*flightTime)(&c.opts.FromS), "from", "begin at this `TIME` of the flight")
	flags.Var((*flightTime)(&c.opts.ToS), "to", "end at this `TIME` of the flight")
	flags.BoolVar(&c.opts.UsableOnly, "usable-only", false, "leave out the samples of unusable time")
	flags.BoolVar(&c.opts.Repair, "repair", false, "rebuild disturbed leads from the good ones, and mark them")
	flags.BoolVar(&c.opts.Labels, "labels", false, "add beat classes and episodes to csv and rr, and to rr whether an interval is normal-to-normal")
	addForceFlag(cmd, &c.force)
	return cmd
}

func (c *exportCommand) run(cmd *cobra.Command, format export.Format) error {
	paths, err := c.paths(format)
	if err != nil {
		return err
	}
	source, err := c.open(cmd)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // it was only read
	if c.opts.Repair && source.leads < 2 {
		return fmt.Errorf("%s has one lead, and --repair rebuilds a lead from others; %s", source.name, source.withOneLead)
	}
	files, err := outfile.Options{Inputs: source.files, Force: c.force, Private: true}.Draft(paths...)
	if err != nil {
		return err
	}
	defer files.Discard()

	bar := shareBar{w: cmd.ErrOrStderr(), label: "Analysing"}
	flight, err := source.prepare(bar.set)
	bar.clear()
	var result export.Result
	if err == nil {
		bar = shareBar{w: cmd.ErrOrStderr(), label: "Exporting"}
		c.opts.Progress = bar.set
		result, err = format.Write(cmd.Context(), flight, c.opts, files)
		bar.clear()
	}
	switch {
	case cmd.Context().Err() != nil:
		return fmt.Errorf("interrupted; %s was not written", c.out)
	case err != nil:
		return fmt.Errorf("%s was not exported: %w", source.name, err)
	}
	if err := files.Publish(); err != nil {
		return err
	}

	if source.readAs != "" {
		// These tell a user that the recording was read at a wrong rate or size.
		result.Warnings = append(result.Warnings, flight.Entry().Summary.Warnings...)
	}
	for _, warning := range result.Warnings {
		warnf(cmd, "%s", warning)
	}
	if format.HasSamples && format.Name != "html" {
		warnOfStaleTruth(cmd, c.out)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), describeExport(paths, source, flight, result))
	return err
}

func describeExport(paths []string, source *openSource, flight *export.Flight, result export.Result) string {
	text := fmt.Sprintf("Wrote %s: %s from %s to %s, with %s.\n",
		strings.Join(paths, ", "), source.name, words.Clock(result.FromS), words.Clock(result.ToS), result.Content)
	whole := "flight"
	if source.readAs != "" {
		whole = "recording"
		text += fmt.Sprintf("Read as %s.\n", source.readAs)
	}
	if result.FromS > 0 && result.FromZero {
		text += fmt.Sprintf("Time 0 in the file is %.3f s in the %s.\n", result.FromS, whole)
	} else {
		text += fmt.Sprintf("Times count from the start of the %s.\n", whole)
	}
	if entry := flight.Entry(); !entry.Complete && !entry.Damaged {
		text += "The flight is still being recorded, or was cut off.\n"
	}
	if flight.Analysis != "" {
		text += flight.Analysis + "\n"
	}
	return text
}

// paths lists the files to write, --out first.
func (c *exportCommand) paths(format export.Format) ([]string, error) {
	if format.Name != "wfdb" {
		return []string{c.out}, nil
	}
	record, err := recordStem(c.out)
	if err != nil {
		return nil, err
	}
	return format.Paths(record), nil
}

// warnOfStaleTruth speaks of true beats that eval would take for those of a new recording.
func warnOfStaleTruth(cmd *cobra.Command, path string) {
	notes := corpus.Stem(path) + "." + corpus.DefaultAnnotator
	if _, err := os.Stat(notes); err == nil {
		warnf(cmd, "%s was there before, and eval and train will take it for the true beats of %s; move it away if it is stale", notes, path)
	}
}

// flightTime is a flag's value in seconds from the start of a flight.
type flightTime float64

var clockTime = regexp.MustCompile(`^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$`)

func (t *flightTime) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	// 1:30 is refused: it could be minutes or hours.
	d, err := time.ParseDuration(clockTime.ReplaceAllString(text, "${1}h${2}m${3}s"))
	if err != nil || d < 0 {
		return errors.New("want a time from the start of the flight, such as 5400, 1h30m or 1:30:00")
	}
	*t = flightTime(d.Seconds())
	return nil
}

func (t *flightTime) String() string { return strconv.FormatFloat(float64(*t), 'f', -1, 64) }

func (*flightTime) Type() string { return "time" }
