package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/eval"
	"github.com/seatecg/seatecg/internal/lab/train"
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
		Use:   "eval [FILE|DIR]...",
		Short: "Score the beats and the gate against known beats",
		Long: `Eval compares the beats that the pipeline finds with the true ones, within
150 ms as ANSI/AAMI EC57 does, before and after the gate. The true beats come
from an annotation file, or else from a channel named REF. It also scores HRV,
and tells how the figures vary across people.

With --leave-one-out it scores the method instead: each person is judged by a
quality model that is fitted on all the others.`,
		Example: `  seatecg eval mitdb/
  seatecg eval mitdb/ --noise noise_em.hea --noise noise_ma.hea
  seatecg eval --simulated 12 --leave-one-out --features paper`,
		ValidArgsFunction: completeFiles,
		RunE:              c.run,
	}
	c.set.addFlags(cmd)
	c.features.addFlags(cmd)
	flags := cmd.Flags()
	addModelFlag(cmd, &c.modelFile)
	flags.BoolVar(&c.leaveOut, "leave-one-out", false, "fit a quality model without each person, and score it on them by activity")
	addJSONFlag(cmd, &c.json)
	return cmd
}

func (c *evalCommand) run(cmd *cobra.Command, paths []string) error {
	if err := eitherFlag(cmd, "model", "leave-one-out"); err != nil {
		return err
	}
	opts := c.features.options()
	if opts != (train.Options{}) && !c.leaveOut {
		return usageErrorf("--features and --no-pressure choose what is fitted, and need --leave-one-out")
	}
	loaders, about, err := c.set.loaders(cmd, paths)
	if err != nil {
		return err
	}
	p := newPrinter(cmd, c.json)
	if c.leaveOut {
		var tracks []*train.Track
		tracks, err = eachRecording(cmd, loaders, train.Label)
		if err == nil {
			err = validate(cmd, p, tracks, opts)
		}
	} else {
		err = c.scoreBeats(cmd, p, loaders)
	}
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted")
	} else if err != nil {
		return err
	}
	p.text("\nScored on %s.\n", about)
	return p.finish()
}

type namedScore struct {
	name, person string
	eval.Score
}

func (c *evalCommand) scoreBeats(cmd *cobra.Command, p printer, loaders []corpus.Loader) error {
	model, err := loadModel(c.modelFile)
	if err != nil {
		return err
	}
	warnIfStale(model, c.modelFile, warner(cmd))
	scores, err := eachRecording(cmd, loaders, func(ctx context.Context, rec *corpus.Recording) (namedScore, error) {
		s, err := eval.Run(ctx, rec, pipeline.Options{Model: model, Hindsight: true})
		return namedScore{rec.Name, rec.Person, s}, err
	})
	if err != nil {
		return err
	}
	p.text("Se is sensitivity and +P positive predictivity. Gated figures cover usable time\nonly, and Kept is its share of the true beats. All are in %%.\n\n")
	p.row("Record", "Beats", "Se", "+P", "Gated Se", "Gated +P", "Kept")
	show := func(e scoreEvent, label string) {
		p.event(e)
		p.row(label, fmt.Sprint(e.Beats), e.Ungated.Sensitivity.fine(), e.Ungated.PPV.fine(), e.Gated.Sensitivity.fine(), e.Gated.PPV.fine(), e.Kept.String())
	}
	var total eval.Score
	people := map[string]eval.Score{}
	for _, s := range scores {
		total.Add(s.Score)
		own := people[s.person]
		own.Add(s.Score)
		people[s.person] = own
		show(newScoreEvent(s.name, s.Score), words.Printable(s.name))
	}
	e := newScoreEvent("", total)
	e.Spread = spreads(people, scoreMeasures)
	show(e, "Total")
	p.text("\n")
	p.row("F1 before the gate", e.Ungated.F1.fine()+" %")
	p.row("RR error between normal beats", e.RRErrorMS.fine()+" ms")
	p.row("Wrong or missed per 1000 kept", e.WrongPer1000.fine())
	p.row("Bad time dropped", e.Specificity.String()+" %")
	p.row("Ectopic beats kept", e.EctopicKept.String()+" %")
	p.row("Ectopic beats named so, Se and +P", fmt.Sprintf("%s and %s %%", e.Kinds.Sensitivity, e.Kinds.PPV))
	p.row("Time in blocks with HRV", e.HRVCovered.String()+" %")
	p.row("Such blocks close to the truth", fmt.Sprintf("%s %% of %d", e.HRVClose, e.HRVBlocks))
	showSpreads(p, e.Spread)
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
	HRVBlocks    int        `json:"hrv_blocks"`
	HRVClose     figure     `json:"hrv_close"`
	HRVCovered   figure     `json:"hrv_covered"`
	Spread       []spread   `json:"spread,omitempty"`
}

type beatCounts struct {
	TP          int    `json:"hit"`
	FN          int    `json:"missed"`
	FP          int    `json:"invented"`
	Sensitivity figure `json:"sensitivity"`
	PPV         figure `json:"predictivity"`
	F1          figure `json:"f1"`
}

func (e scoreEvent) Type() string {
	if e.Record == "" {
		return "total"
	}
	return "score"
}

func newScoreEvent(record string, s eval.Score) scoreEvent {
	counts := func(c corpus.Counts) beatCounts {
		return beatCounts{c.TP, c.FN, c.FP, figure(c.Sensitivity()), figure(c.PPV()), figure(c.F1())}
	}
	return scoreEvent{
		Record: record, Beats: s.Ungated.TP + s.Ungated.FN,
		Ungated: counts(s.Ungated), Gated: counts(s.Gated), Kinds: counts(s.Kinds),
		Kept: figure(s.Kept()), EctopicKept: figure(corpus.Percent(s.EctopicKept, s.Ectopic)),
		WrongPer1000: figure(s.WrongPer1000()), Specificity: figure(s.Specificity()), RRErrorMS: figure(s.Ungated.RRErrorMS()),
		HRVBlocks: s.HRV.Blocks, HRVClose: figure(s.HRV.ClosePercent()), HRVCovered: figure(s.HRV.CoveredPercent()),
	}
}
