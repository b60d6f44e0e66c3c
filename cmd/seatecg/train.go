package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/format/outfile"
	"github.com/seatecg/seatecg/internal/lab/train"
)

func newTrainCommand() *cobra.Command {
	return commandGroup(&cobra.Command{
		Use:   "train quality|movement",
		Short: "Fit a model to your own recordings",
		Example: `  seatecg train quality recordings/ --out seat.json
  seatecg train movement spans.csv --out movement.json`,
	}, newTrainQualityCommand(), newTrainMovementCommand())
}

type trainQualityCommand struct {
	set                     labelledSet
	features                featureFlags
	out, about              string
	noValidate, force, json bool
}

func newTrainQualityCommand() *cobra.Command {
	var c trainQualityCommand
	cmd := &cobra.Command{
		Use:   "quality [FILE|DIR]... --out FILE",
		Short: "Fit the model that judges signal quality",
		Long: `Train quality fits a quality model to recordings that have beat annotations or a
channel named REF, and to stored flights with a reference. Each file or flight
counts as one person. It then tells how such a model does on people left out.`,
		Example: `  seatecg train quality recordings/ --out seat.json
  seatecg train quality --data-dir /var/lib/seatecg --out seat.json
  seatecg train quality --simulated 12 --features paper --out paper.json`,
		ValidArgsFunction: completeFiles,
		RunE:              c.run,
	}
	c.set.addFlags(cmd)
	c.features.addFlags(cmd)
	flags := cmd.Flags()
	addOutFlag(cmd, &c.out, "write the model to `FILE`")
	flags.StringVar(&c.about, "about", "", "keep this `TEXT` in the model, on where the data came from")
	flags.BoolVar(&c.noValidate, "no-validate", false, "do not fit again with each person left out")
	addForceFlag(cmd, &c.force)
	addJSONFlag(cmd, &c.json)
	return cmd
}

// modelEvent tells of a model that was written.
type modelEvent struct {
	Path string `json:"path"`
	*appraisal.Model
}

func (modelEvent) Type() string { return "model" }

func (c *trainQualityCommand) run(cmd *cobra.Command, paths []string) error {
	opts := c.features.options()
	if c.out == "" {
		return usageErrorf("--out must name a file")
	}
	loaders, about, err := c.set.loaders(cmd, paths)
	if err != nil {
		return err
	}
	out, err := outfile.Options{Inputs: append(c.set.Files(), outfile.DataFiles(c.set.DataDir)...), Force: c.force}.Draft(c.out)
	if err != nil {
		return err
	}
	defer out.Discard()
	tracks, err := eachRecording(cmd, loaders, train.Label)
	if err != nil {
		return err
	}
	model, err := train.Fit(tracks, opts, strings.TrimSpace(about+". "+c.about))
	if err != nil {
		return err
	}
	enc := json.NewEncoder(out[0])
	enc.SetIndent("", "  ")
	enc.SetEscapeHTML(false)
	if err := enc.Encode(model); err != nil {
		return err
	}
	if err := out.Publish(); err != nil {
		return err
	}

	p := newPrinter(cmd, c.json)
	p.event(modelEvent{c.out, model})
	p.text("Wrote %s, fitted on %s.\n\n", c.out, about)
	p.row("Feature", "Weight", "Typical")
	for _, t := range model.Terms {
		p.row(t.Feature, fmt.Sprintf("%.3g", t.Weight), fmt.Sprintf("%.3g", t.Typical))
	}
	if !c.noValidate {
		p.text("\n")
		switch err := validate(cmd, p, tracks, opts); {
		case errors.Is(err, context.Canceled):
			return errors.Join(p.finish(), fmt.Errorf("interrupted; %s was written, but not validated", c.out))
		case err != nil:
			warnf(cmd, "the model was not validated: %v", err)
		}
	}
	return p.finish()
}
