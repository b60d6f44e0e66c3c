package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/seatecg/seatecg/internal/ecg/motion"
	"github.com/seatecg/seatecg/internal/format/text"
	"github.com/seatecg/seatecg/internal/recording"
)

const (
	// longestLessonS bounds the memory that fitting takes.
	longestLessonS = 24 * 3600
	// overrunS lets the end of a span be rounded up past that of its record.
	overrunS = 1
)

type trainMovementCommand struct {
	recording   recording.Options
	out, method string
	force, json bool
}

func newTrainMovementCommand() *cobra.Command {
	var c trainMovementCommand
	cmd := &cobra.Command{
		Use:   "movement SPANS.csv --out MODEL",
		Short: "Fit a model that tells movements apart",
		Long: `Train movement fits a model to labelled stretches of recordings. SPANS.csv has the
columns record, start, end and class: a file relative to SPANS.csv, two times in
seconds, and a name. Call the still class rest. The last third of each class is
held out and classified, and the model is then fitted again on everything.`,
		Example: `  seatecg train movement spans.csv --out movement.json
  seatecg train movement spans.csv --method pca --out pca.json
  seatecg analyze walk.hea --movement-model movement.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("train movement takes one SPANS.csv, not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&c.out, "out", "", "the `MODEL` file to write")
	flags.StringVar(&c.method, "method", "", "use the published method `pca|dwt|lms`, not the default")
	flags.StringVar(&c.recording.Channel, "channel", "", "take the signal `N|NAME` of each record as the ECG")
	addReadingFlags(cmd, &c.recording)
	flags.BoolVar(&c.force, "force", false, "replace a model that exists")
	flags.BoolVar(&c.json, "json", false, "print the results as JSON Lines")
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

// movementModelEvent tells of a model that was written.
type movementModelEvent struct {
	Path string `json:"path"`
	motion.Description
}

func (movementModelEvent) Type() string { return "model" }

// confusionEvent tells how the held-out time was classed.
type confusionEvent struct {
	*motion.Confusion
	RightPercent figure `json:"right_percent"`
}

func (confusionEvent) Type() string { return "confusion" }

func (c *trainMovementCommand) run(cmd *cobra.Command, path string) error {
	if !slices.Contains([]string{"", "pca", "dwt", "lms"}, c.method) {
		return usageErrorf("--method must be pca, dwt or lms, not %q; leave it out for the default", c.method)
	}
	if c.out == "" {
		return usageErrorf("--out must name a file")
	}
	if err := checkReadingFlags(cmd, &c.recording); err != nil {
		return err
	}
	trainer, err := motion.NewTrainer(c.method)
	if err != nil {
		return err
	}
	warn := func(warning string) { fmt.Fprintf(cmd.ErrOrStderr(), "seatecg: warning: %s: %s\n", path, warning) }
	spans, err := readSpans(path, warn)
	if err != nil {
		return err
	}
	records, err := byRecord(spans)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	inputs := []string{path}
	for _, spans := range records {
		inputs = append(inputs, recording.Files(spans[0].Record)...)
	}
	out, err := output{inputs: inputs, force: c.force}.draft(c.out)
	if err != nil {
		return err
	}
	defer out.discard()
	simulated := false
	for _, spans := range records {
		fromSimulator, err := c.add(cmd, trainer, spans)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		simulated = simulated || fromSimulator
	}

	table, unvalidated := trainer.Validate()
	model, err := trainer.Fit(fmt.Sprintf("%d spans of %s", len(spans), filepath.Base(path)))
	if err = cmp.Or(err, cmd.Context().Err()); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	model.Simulated = simulated
	if err := model.Write(out[0]); err != nil {
		return err
	}
	if err := out.publish(); err != nil {
		return err
	}

	r := newReport(cmd, c.json)
	if unvalidated != nil {
		warn("the model was not validated: " + unvalidated.Error())
	} else {
		reportConfusion(r, table)
	}
	r.event(movementModelEvent{c.out, model.Description})
	r.text("Wrote %s, fitted by the method %s on all %s.\n", c.out, model.Method, model.FittedOn)
	if simulated {
		r.text("Some or all of the records are simulated.\n")
	}
	return r.finish()
}

// readSpans returns spans whose records are paths, and whose classes have one spelling each.
func readSpans(path string, warn func(string)) ([]text.Span, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read
	spans, err := text.ReadSpans(f, warn)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	spelling := map[string]string{}
	totalS := 0.0
	for i, s := range spans {
		folded := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(s.Class)), ".")
		if folded == motion.Rest {
			s.Class = motion.Rest
		}
		spelling[folded] = cmp.Or(spelling[folded], s.Class)
		spans[i].Class = spelling[folded]
		if err := motion.CheckName(s.Class); err != nil {
			return nil, fmt.Errorf("%s: line %d: %w; rename it", path, s.Line, err)
		}
		if len(spelling) > motion.MaxClasses {
			return nil, fmt.Errorf("%s: line %d: %q is one class more than the limit of %d; join classes", path, s.Line, s.Class, motion.MaxClasses)
		}
		if totalS += s.EndS - s.StartS; totalS > longestLessonS {
			return nil, fmt.Errorf("%s: line %d: the spans come to more than the limit of 24 hours; check that times are in seconds", path, s.Line)
		}
		// A table made on Windows has its separators.
		if spans[i].Record = filepath.Clean(strings.ReplaceAll(s.Record, `\`, "/")); !filepath.IsAbs(spans[i].Record) {
			spans[i].Record = filepath.Join(filepath.Dir(path), spans[i].Record)
		}
	}
	return spans, nil
}

// byRecord groups spans in the order of their records' first lines, and each group by time.
func byRecord(spans []text.Span) (records [][]text.Span, err error) {
	places := map[string]int{}
	for _, s := range spans {
		if _, ok := places[s.Record]; !ok {
			places[s.Record], records = len(records), append(records, nil)
		}
		records[places[s.Record]] = append(records[places[s.Record]], s)
	}
	for _, group := range records {
		slices.SortStableFunc(group, func(a, b text.Span) int { return cmp.Compare(a.StartS, b.StartS) })
		for i, s := range group[1:] {
			if s.StartS < group[i].EndS {
				return nil, fmt.Errorf("line %d: the span overlaps that of line %d; shorten or remove one", s.Line, group[i].Line)
			}
		}
	}
	return records, nil
}

// add gives the trainer the spans of one record.
func (c *trainMovementCommand) add(cmd *cobra.Command, trainer *motion.Trainer, spans []text.Span) (simulated bool, err error) {
	first, last := spans[0], spans[len(spans)-1]
	if first.Record == recording.Stdin {
		return false, fmt.Errorf("line %d: a record must be a file; fill in its name", first.Line)
	}
	rec, err := openRecording(cmd, first.Record, c.recording)
	if err != nil {
		return false, fmt.Errorf("line %d: %w", first.Line, err)
	}
	defer func() { err = errors.Join(err, rec.Close()) }()
	var labelled []motion.Span
	for _, s := range spans {
		labelled = append(labelled, motion.Span{Start: s.StartS, End: s.EndS, Class: s.Class})
	}
	switch readS, err := trainer.Add(cmd.Context(), rec, labelled); {
	case err != nil:
		return false, fmt.Errorf("line %d: %s: %w", first.Line, first.Record, err)
	case readS+overrunS < last.EndS:
		return false, fmt.Errorf("line %d: the span ends at %g s, and %s at %.1f s; give seconds from the start of the record", last.Line, last.EndS, last.Record, readS)
	}
	return rec.Simulated(), nil
}

func reportConfusion(r report, table *motion.Confusion) {
	rightS, totalS := table.Right()
	r.event(confusionEvent{table, figure(100 * rightS / totalS)})
	r.text("The last third of each class was held out. Its seconds were classed as:\n\n")
	r.row(slices.Concat([]string{"True class"}, table.Classes, []string{motion.Unknown, "Right, %"})...)
	for i, row := range table.Seconds {
		cells, classS := []string{table.Classes[i]}, 0.0
		for _, s := range row {
			cells, classS = append(cells, figure(s).String()), classS+s
		}
		r.row(append(cells, figure(100*row[i]/classS).String())...)
	}
	r.text("\n%s %% was right. Expect less on people or electrodes that the spans do not cover.\n", figure(100*rightS/totalS))
}
