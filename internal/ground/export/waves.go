package export

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	wavesTitles  = "beat_s,p_on_s,p_peak_s,p_off_s,qrs_on_s,qrs_peak_s,qrs_off_s,t_on_s,t_peak_s,t_off_s,cleaned," + labelTitles + "," + identityTitles
	medianTitles = "pr_ms,qrs_ms,qt_ms,qtc_bazett_ms,qtc_fridericia_ms,st_mv"
)

// Waves writes a CSV row for each marked beat, in the flight's time. A wave
// that is not there has empty cells.
func Waves(ctx context.Context, flight *Flight, opts Options, file io.Writer) (Result, error) {
	opts.UsableOnly = false // beats are marked only in usable time
	p, o, err := newOutlinedPart(ctx, flight, opts)
	if err != nil {
		return Result{}, err
	}
	w := bufio.NewWriter(file) // keeps its first error for Flush
	fmt.Fprintln(w, wavesTitles)
	labels, end := newLabels(o), rowEnd(flight.identityCells())
	var rows int64
	err = each(ctx, p, func(e pipeline.Waves) error {
		if !p.covers(e.T, e.T) {
			return nil
		}
		rows++
		fmt.Fprint(w, optionalCell(&e.T))
		for _, t := range e.InOrder() {
			fmt.Fprint(w, ",", optionalCell(t))
		}
		fmt.Fprintf(w, ",%t%s%s", e.Cleaned, labels.appendCells(nil, ',', p.nearest(e.T)), end)
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	if rows == 0 {
		return Result{}, emptyf("it has no marked beat %s; beats are marked in usable time, if waves.enabled is set", p)
	}
	return p.result("the waves of " + words.Count(rows, "beat")), w.Flush()
}

func medianCells(m *pipeline.MedianBeat) []string {
	if m == nil {
		return make([]string, 6)
	}
	return optionalCells(m.PRMS, &m.QRSMS, m.QTMS, m.QTcBazettMS, m.QTcFridericiaMS, m.STMV)
}

func optionalCells(values ...*float64) (cells []string) {
	for _, v := range values {
		cells = append(cells, optionalCell(v))
	}
	return cells
}

func optionalCell(v *float64) string {
	if v == nil {
		return ""
	}
	return string(appendNumber(nil, *v, 1e4))
}
