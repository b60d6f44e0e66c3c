package main

import (
	"cmp"
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/export"
	"github.com/seatecg/seatecg/pipeline"
)

// A row is what --table and --csv say of one recording.
type row struct {
	pipeline.Summary
	signal string
	alerts int
	// sdnnMS and rmssdMS are medians over the blocks.
	sdnnMS, rmssdMS figure
}

func newRow(a *analysis) row {
	r := row{Summary: a.digest.summary, signal: a.info.ECG[0].Name}
	if n := len(a.info.ECG); n > 1 {
		r.signal = words.Count(n, "lead")
	}
	for _, n := range a.digest.raised {
		r.alerts += n
	}
	var sdnn, rmssd []float64
	for _, b := range a.digest.blocks {
		if b.HRV != nil {
			sdnn, rmssd = append(sdnn, b.HRV.SDNNMS), append(rmssd, b.HRV.RMSSDMS)
		}
	}
	r.sdnnMS, r.rmssdMS = median(sdnn), median(rmssd)
	return r
}

func median(values []float64) figure {
	n := len(values)
	if n == 0 {
		return optional(nil)
	}
	slices.Sort(values)
	return figure(values[(n-1)/2]+values[n/2]) / 2
}

// A tableListing prints a row for each recording, for a person.
type tableListing struct {
	printer
	cmd   *cobra.Command
	notes []string
}

func newTableListing(cmd *cobra.Command, notes []string) tableListing {
	l := tableListing{newPrinter(cmd, false), cmd, notes}
	l.row("File", "Signal", "Duration", "Usable", "Beats", "Ectopic", "Heart rate", "Blocks", "SDNN", "RMSSD", "Alerts")
	return l
}

func (l tableListing) add(a *analysis) error {
	if a.err != nil {
		l.row(slices.Concat([]string{a.name(), "failed"}, slices.Repeat([]string{"-"}, 9))...)
		return nil //nolint:nilerr // its cause is given at the end
	}
	r := newRow(a)
	for _, warning := range r.Warnings {
		warnf(l.cmd, "%s: %s", a.name(), warning)
	}
	l.row(a.name(), printable(r.signal), words.Clock(r.DurationS), percent(r.UsableS, r.DurationS), strconv.Itoa(r.Beats), strconv.Itoa(r.Ectopic),
		optional(r.HeartRateBPM).format(0), strconv.Itoa(r.Blocks), r.sdnnMS.String(), r.rmssdMS.String(), strconv.Itoa(r.alerts))
	return nil
}

func (l tableListing) finish() error {
	l.text("\nHeart rate is in bpm. SDNN and RMSSD are in ms, as medians over the HRV blocks.\n")
	for _, note := range l.notes {
		l.text("%s\n", note)
	}
	return l.printer.finish()
}

// A csvListing prints a row for each recording, for a program or a spreadsheet.
type csvListing struct{ w *csv.Writer }

var csvTitles = []string{
	"file", "signal", "duration_s", "usable_s", "beats", "ectopic", "heart_rate_bpm",
	"blocks", "blocks_s", "median_sdnn_ms", "median_rmssd_ms", "alerts", "warnings", "error",
}

func newCSVListing(stdout io.Writer) csvListing {
	l := csvListing{csv.NewWriter(stdout)}
	_ = l.w.Write(csvTitles) // the writer keeps the error
	return l
}

func (l csvListing) add(a *analysis) error {
	cells := make([]string, len(csvTitles))
	if a.err != nil {
		cells[len(cells)-1] = textCell(a.err.Error())
	} else {
		r := newRow(a)
		copy(cells[1:], []string{
			textCell(r.signal), numberCell(figure(r.DurationS)), numberCell(figure(r.UsableS)), strconv.Itoa(r.Beats), strconv.Itoa(r.Ectopic),
			numberCell(optional(r.HeartRateBPM)), strconv.Itoa(r.Blocks), numberCell(figure(r.BlocksS)), numberCell(r.sdnnMS), numberCell(r.rmssdMS),
			strconv.Itoa(r.alerts), textCell(strings.Join(slices.Concat(a.warnings, r.Warnings), " | ")),
		})
	}
	cells[0] = pathCell(reader.Name(a.path))
	return cmp.Or(l.w.Write(cells), l.finish())
}

func (l csvListing) finish() error {
	l.w.Flush()
	return l.w.Error()
}

func numberCell(f figure) string {
	if !f.known() {
		return ""
	}
	return f.format(3)
}

func textCell(s string) string { return export.TextCell(printable(s)) }

// notText matches a name that a spreadsheet would take for a formula, a number or a date.
var notText = regexp.MustCompile(`^[\s=+@-]|^\d[\d\s.,:/eE%+-]*$`)

// pathCell guards such a name with ./, which leaves it a path to the same file.
func pathCell(path string) string {
	if notText.MatchString(path) {
		path = "./" + path
	}
	return textCell(path)
}
