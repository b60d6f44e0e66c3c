package main

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/train"
)

// validationEvent is one column of the paper's two tables. Shares are in percent.
type validationEvent struct {
	Activity         string   `json:"activity"`
	Minutes          figure   `json:"minutes"`
	Sensitivity      figure   `json:"sensitivity"`
	Specificity      figure   `json:"specificity"`
	Accuracy         figure   `json:"accuracy"`
	QualityIndex     figure   `json:"quality_index"`
	KeptQualityIndex figure   `json:"kept_quality_index"`
	Kept             figure   `json:"kept"`
	Spread           []spread `json:"spread,omitempty"`
}

func (validationEvent) Type() string { return "validation" }

// calibrationEvent compares p with what came true, for the steps in one range of it.
type calibrationEvent struct {
	From      figure `json:"from"`
	To        figure `json:"to"`
	Steps     int    `json:"steps"`
	MeanP     figure `json:"mean_p"`
	GoodShare figure `json:"good_share"`
}

func (calibrationEvent) Type() string { return "calibration" }

// validate leaves each person out in turn, and reports the paper's two tables.
func validate(cmd *cobra.Command, p printer, tracks []*train.Track, opts train.Options) error {
	bar := newProgress(cmd.ErrOrStderr(), "Leaving each person out", 100)
	var fits atomic.Int64
	v, err := train.LeaveOneOut(cmd.Context(), tracks, opts, func(people int) { bar.set(100 * float64(fits.Add(1)) / float64(people)) })
	bar.clear()
	if err != nil {
		return err
	}
	slices.SortFunc(v.Activities, func(a, b train.Outcome) int { return cmp.Compare(a.Activity, b.Activity) })
	var columns []validationEvent
	for _, o := range append([]train.Outcome{v.All}, v.Activities...) {
		e := validationEvent{
			cmp.Or(o.Activity, "all"), figure(o.Seconds() / 60), figure(o.Sensitivity()), figure(o.Specificity()), figure(o.Accuracy()),
			figure(o.QualityIndex()), figure(o.KeptQualityIndex()), figure(o.Kept()), nil,
		}
		if len(columns) == 0 {
			e.Spread = spreads(v.ByPerson, validationMeasures)
		}
		p.event(e)
		columns = append(columns, e)
	}
	p.text("Each of %d people, judged by a model fitted on the others. Shares are in %%.\n\n", v.People)
	p.row("Activity", "Sensitivity", "Specificity", "Accuracy")
	for _, e := range columns {
		p.row(words.Printable(e.Activity), e.Sensitivity.String(), e.Specificity.String(), e.Accuracy.String())
	}
	showSpreads(p, columns[0].Spread)
	p.text("\n")
	p.row("Activity", "Minutes", "Good, of all", "Good, of kept", "Kept")
	for _, e := range columns {
		p.row(words.Printable(e.Activity), e.Minutes.String(), e.QualityIndex.String(), e.KeptQualityIndex.String(), e.Kept.String())
	}
	p.text("\n")
	p.row("p", "Steps", "Mean p", "Share good")
	for i, bin := range v.Calibration {
		width, steps := 1/figure(len(v.Calibration)), figure(bin.Steps)
		e := calibrationEvent{figure(i) * width, figure(i+1) * width, bin.Steps, figure(bin.Predicted) / steps, figure(bin.Good) / steps}
		p.event(e)
		p.row(fmt.Sprintf("%s to %s", e.From, e.To), fmt.Sprint(e.Steps), e.MeanP.fine(), e.GoodShare.fine())
	}
	return nil
}
