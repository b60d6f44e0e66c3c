package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/train"
)

type trainMovementCommand struct {
	recording   reader.Options
	out, method string
	force, json bool
}

func newTrainMovementCommand() *cobra.Command {
	var c trainMovementCommand
	cmd := &cobra.Command{
		Use:   "movement SPANS.csv --out FILE",
		Short: "Fit a model that tells movements apart",
		Long: `Train movement fits a model to labelled stretches of recordings. SPANS.csv has the
columns record, start, end and class: a file relative to SPANS.csv, two times in
seconds, and a name. Call the still class rest. The last third of each class is
held out and classified, and the model is then fitted again on everything.`,
		Example: `  seatecg train movement spans.csv --out movement.json
  seatecg train movement spans.csv --method pca --out pca.json
  seatecg analyze walk.hea --movement-model movement.json`,
		Args:              oneArgument("SPANS.csv"),
		ValidArgsFunction: completeFiles,
		RunE:              func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	addOutFlag(cmd, &c.out, "write the model to `FILE`")
	flags.Var(oneValueOf(&c.method, "pca", "dwt", "lms"), "method", "use the published method `pca|dwt|lms`, not the default")
	flags.StringVar(&c.recording.Channel, "channel", "", channelUsage)
	addReadingFlags(cmd, &c.recording)
	addForceFlag(cmd, &c.force)
	addJSONFlag(cmd, &c.json)
	return cmd
}

// movementModelEvent tells of a model that was written.
type movementModelEvent struct {
	Path string `json:"path"`
	movement.Description
}

func (movementModelEvent) Type() string { return "model" }

// confusionEvent tells how the held-out time was classed.
type confusionEvent struct {
	*movement.Confusion
	RightPercent figure `json:"right_percent"`
}

func (confusionEvent) Type() string { return "confusion" }

func (c *trainMovementCommand) run(cmd *cobra.Command, path string) error {
	if c.out == "" {
		return usageErrorf("--out must name a file")
	}
	if err := checkRate(cmd, c.recording.RateHz); err != nil {
		return err
	}
	trainer, err := movement.NewTrainer(c.method)
	if err != nil {
		return err
	}
	warn := func(warning string) { warnf(cmd, "%s: %s", path, warning) }
	records, err := train.ReadSpans(path, warn)
	if err != nil {
		return err
	}
	inputs := []string{path}
	for _, spans := range records {
		inputs = append(inputs, reader.Files(spans[0].Record)...)
	}
	out, err := outfile.Options{Inputs: inputs, Force: c.force}.Draft(c.out)
	if err != nil {
		return err
	}
	defer out.Discard()
	c.recording.Warn = warner(cmd)
	simulated := false
	for _, spans := range records {
		fromSimulator, err := train.AddSpans(cmd.Context(), trainer, spans, c.recording)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		simulated = simulated || fromSimulator
	}

	table, unvalidated := trainer.Validate()
	model, err := trainer.Fit(fmt.Sprintf("%d spans of %s", len(slices.Concat(records...)), filepath.Base(path)))
	if err = cmp.Or(err, cmd.Context().Err()); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	model.Simulated = simulated
	if err := model.Write(out[0]); err != nil {
		return err
	}
	if err := out.Publish(); err != nil {
		return err
	}

	p := newPrinter(cmd, c.json)
	if unvalidated != nil {
		warn("the model was not validated: " + unvalidated.Error())
	} else {
		printConfusion(p, table)
	}
	p.event(movementModelEvent{c.out, model.Description})
	p.text("Wrote %s, fitted by the method %s on all %s.\n", c.out, model.Method, model.FittedOn)
	if simulated {
		p.text("Some or all of the records are simulated.\n")
	}
	return p.finish()
}

func printConfusion(p printer, table *movement.Confusion) {
	rightS, totalS := table.Right()
	p.event(confusionEvent{table, figure(100 * rightS / totalS)})
	p.text("The last third of each class was held out. Its seconds were classed as:\n\n")
	p.row(slices.Concat([]string{"True class"}, table.Classes, []string{movement.Unknown, "Right, %"})...)
	for i, row := range table.Seconds {
		cells, classS := []string{table.Classes[i]}, 0.0
		for _, s := range row {
			cells, classS = append(cells, figure(s).String()), classS+s
		}
		p.row(append(cells, figure(100*row[i]/classS).String())...)
	}
	p.text("\n%s %% was right. Expect less on people or electrodes that the spans do not cover.\n", figure(100*rightS/totalS))
}
