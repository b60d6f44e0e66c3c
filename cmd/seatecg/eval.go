package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/corpus"
	"github.com/seatecg/seatecg/internal/eval"
	"github.com/seatecg/seatecg/internal/train"
	"github.com/seatecg/seatecg/pipeline"
)

type evalCommand struct {
	set            labelledSet
	features       featureFlags
	modelFile      string
	leaveOut, json bool
}

func newEvalCommand() *cobra.Command {
	var c evalCommand
	cmd := &cobra.Command{
		Use:   "eval [FILE|FOLDER]...",
		Short: "Score the beats and the gate against known beats",
		Long: `Eval compares the beats that the pipeline finds with the true ones, within
150 ms as ANSI/AAMI EC57 does, before and after the gate. The true beats come
from an annotation file, or else from a channel named REF.

With --leave-one-out it scores the method instead: each person is judged by a
quality model that is fitted on all the others.`,
		Example: `  seatecg eval mitdb/
  seatecg eval mitdb/ --noise noise_em.hea --noise noise_ma.hea
  seatecg eval --simulated 12 --leave-one-out --features paper`,
		RunE: c.run,
	}
	c.set.addFlags(cmd)
	c.features.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.modelFile, "model", "", "judge quality by the model in `FILE`, not the built-in one")
	flags.BoolVar(&c.leaveOut, "leave-one-out", false, "fit a quality model without each person, and score it on them by activity")
	flags.BoolVar(&c.json, "json", false, "print the results as JSON Lines")
	return cmd
}

func (c *evalCommand) run(cmd *cobra.Command, paths []string) error {
	if err := eitherFlag(cmd, "model", "leave-one-out"); err != nil {
		return err
	}
	opts, err := c.features.options()
	if err != nil {
		return err
	}
	if opts != (train.Options{}) && !c.leaveOut {
		return usageErrorf("--features and --no-pressure choose what is fitted, and need --leave-one-out")
	}
	loaders, about, err := c.set.loaders(cmd, paths)
	if err != nil {
		return err
	}
	r := newReport(cmd, c.json)
	if c.leaveOut {
		var tracks []*train.Track
		if tracks, err = eachRecording(cmd, loaders, train.Label); err == nil {
			err = validate(cmd, r, tracks, opts)
		}
	} else {
		err = c.scoreBeats(cmd, r, loaders)
	}
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	} else if err != nil {
		return err
	}
	r.text("\nScored on %s.\n", about)
	return r.finish()
}

type namedScore struct {
	name string
	eval.Score
}

func (c *evalCommand) scoreBeats(cmd *cobra.Command, r report, loaders []loader) error {
	model, err := loadModel(c.modelFile)
	if err != nil {
		return err
	}
	scores, err := eachRecording(cmd, loaders, func(ctx context.Context, rec *corpus.Recording) (namedScore, error) {
		s, err := eval.Run(ctx, rec, pipeline.Options{Model: model})
		return namedScore{rec.Name, s}, err
	})
	if err != nil {
		return err
	}
	r.text("Se is sensitivity and +P positive predictivity. Gated figures cover usable time\nonly, and Kept is its share of the true beats. All are in %%.\n\n")
	r.row("Record", "Beats", "Se", "+P", "Gated Se", "Gated +P", "Kept")
	show := func(e scoreEvent, label string) {
		r.event(e)
		r.row(label, fmt.Sprint(e.Beats), e.Ungated.Sensitivity.fine(), e.Ungated.Predictivity.fine(), e.Gated.Sensitivity.fine(), e.Gated.Predictivity.fine(), e.Kept.String())
	}
	var total eval.Score
	for _, s := range scores {
		total.Add(s.Score)
		show(newScoreEvent(s.name, s.Score), printable(s.name))
	}
	e := newScoreEvent("", total)
	show(e, "Total")
	r.text("\n")
	r.row("F1 before the gate", e.Ungated.F1.fine()+" %")
	r.row("RR error between normal beats", e.RRErrorMS.fine()+" ms")
	r.row("Wrong or missed per 1000 kept", e.WrongPer1000.fine())
	r.row("Bad time dropped", e.Specificity.String()+" %")
	r.row("Ectopic beats kept", e.EctopicKept.String()+" %")
	r.row("Ectopic beats named so, Se and +P", fmt.Sprintf("%s and %s %%", e.Kinds.Sensitivity, e.Kinds.Predictivity))
	return nil
}

// scoreEvent scores one record, or without a record all of them. Shares are in percent.
type scoreEvent struct {
	Record       string     `json:"record,omitempty"`
	Beats        int        `json:"beats"`
	Ungated      beatCounts `json:"ungated"`
	Gated        beatCounts `json:"gated"`
	Kinds        beatCounts `json:"ectopic"`
	Kept         figure     `json:"kept"`
	EctopicKept  figure     `json:"ectopic_kept"`
	WrongPer1000 figure     `json:"wrong_per_1000"`
	Specificity  figure     `json:"specificity"`
	RRErrorMS    figure     `json:"rr_error_ms"`
}

type beatCounts struct {
	Hit          int    `json:"hit"`
	Missed       int    `json:"missed"`
	Invented     int    `json:"invented"`
	Sensitivity  figure `json:"sensitivity"`
	Predictivity figure `json:"predictivity"`
	F1           figure `json:"f1"`
}

func (e scoreEvent) Type() string {
	if e.Record == "" {
		return "total"
	}
	return "score"
}

func newScoreEvent(record string, s eval.Score) scoreEvent {
	counts := func(c corpus.Counts) beatCounts {
		return beatCounts{c.Hit, c.Missed, c.Invented, figure(c.Sensitivity()), figure(c.Predictivity()), figure(c.F1())}
	}
	return scoreEvent{
		Record: record, Beats: s.Ungated.Hit + s.Ungated.Missed,
		Ungated: counts(s.Ungated), Gated: counts(s.Gated), Kinds: counts(s.Kinds),
		Kept: figure(s.Kept()), EctopicKept: figure(corpus.Percent(s.EctopicKept, s.Ectopic)),
		WrongPer1000: figure(s.WrongPer1000()), Specificity: figure(s.Specificity()), RRErrorMS: figure(s.Ungated.RRErrorMS()),
	}
}

// printable keeps text from a file from steering the terminal or the table.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, s)
}
