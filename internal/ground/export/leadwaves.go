package export

import (
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

const leadWavesTitles = "start_s,end_s,lead,beats,rr_ms," + medianTitles +
	",global_pr_ms,global_qrs_ms,global_qt_ms,global_qtc_bazett_ms,global_qtc_fridericia_ms," + identityTitles

// LeadWaves writes a CSV row for each lead of each strip, in the flight's time, with
// the lead's own intervals and those of all leads together.
func LeadWaves(ctx context.Context, flight *Flight, opts Options, file io.Writer) (Result, error) {
	opts.UsableOnly = false // strips are taken only from usable time
	p, _, err := newOutlinedPart(ctx, flight, opts)
	if err != nil {
		return Result{}, err
	}
	table := [][]string{strings.Split(leadWavesTitles, ",")}
	identity, strips := flight.identityCells(), 0
	err = each(ctx, p, func(e pipeline.LeadWaves) error {
		if !p.covers(e.Start, e.End) {
			return nil
		}
		strips++
		global := optionalCells(e.PRMS, &e.QRSMS, e.QTMS, e.QTcBazettMS, e.QTcFridericiaMS)
		for _, l := range e.Leads {
			own := []string{words.TextCell(l.Lead), strconv.Itoa(l.Beats), optionalCell(&l.RRMS)}
			table = append(table, slices.Concat(optionalCells(&e.Start, &e.End), own, medianCells(&l.MedianBeat), global, identity))
		}
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	if strips == 0 && p.damaged {
		return Result{}, emptyf("it is damaged, and what can be read has no strip of several leads %s", p)
	}
	if strips == 0 {
		return Result{}, emptyf("it has no strip of several leads %s; they need usable time, waves.enabled and, from a file, --all-leads", p)
	}
	return p.result("the waves of each lead in " + words.Count(strips, "strip")), csv.NewWriter(file).WriteAll(table)
}
