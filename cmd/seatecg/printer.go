package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/digest"
	"github.com/seatecg/seatecg/pipeline"
)

// A printer prints either events as JSON Lines or text and tables for a person,
// so that a command can give both without asking which.
type printer struct {
	json  *pipeline.Encoder
	table *tabwriter.Writer
}

func newPrinter(cmd *cobra.Command, asJSON bool) printer {
	if asJSON {
		return printer{json: pipeline.NewEncoder(cmd.OutOrStdout())}
	}
	return printer{table: words.NewTable(cmd.OutOrStdout())}
}

func (p printer) event(e pipeline.Event) {
	if p.json != nil {
		p.json.Encode(e)
	}
}

func (p printer) text(format string, args ...any) {
	if p.table != nil {
		fmt.Fprintf(p.table, format, args...)
	}
}

func (p printer) row(cells ...string) { p.text("%s\n", strings.Join(cells, "\t")) }

func (p printer) finish() error {
	if p.json != nil {
		return p.json.Flush()
	}
	return p.table.Flush()
}

// warnf tells the user of something that does not stop the command.
func warnf(cmd *cobra.Command, format string, args ...any) {
	fmt.Fprintf(cmd.ErrOrStderr(), "seatecg: warning: %s\n", fmt.Sprintf(format, args...))
}

// warner returns warnf in the form that the readers take.
func warner(cmd *cobra.Command) func(string) {
	return func(warning string) { warnf(cmd, "%s", warning) }
}

// printEvents prints events that are all known, as JSON Lines.
func printEvents[E pipeline.Event](w io.Writer, events ...E) error {
	lines := pipeline.NewEncoder(w)
	for _, e := range events {
		lines.Encode(e)
	}
	return lines.Flush()
}

// results shows one run of the pipeline: every event as JSON, or a digest for a person.
type results struct {
	stdout   io.Writer
	json     *pipeline.Encoder // nil if a person reads, who gets the digest
	digest   *digest.Digest
	progress progress
}

type resultsOptions struct {
	json, explain bool
	// label names the work beside the progress bar.
	label string
	// durationS is the length of the signal, for the progress bar.
	durationS float64
}

func newResults(cmd *cobra.Command, opts resultsOptions) *results {
	r := &results{stdout: cmd.OutOrStdout()}
	if opts.json {
		r.json = pipeline.NewEncoder(r.stdout)
	} else {
		r.digest = digest.New(opts.explain)
	}
	// Events that scroll over the terminal would tear the bar.
	if !opts.json || !isTerminal(r.stdout) {
		r.progress = newProgress(cmd.ErrOrStderr(), opts.label, opts.durationS)
	}
	return r
}

func (r *results) add(e pipeline.Event) {
	r.progress.follow(e)
	if r.json != nil {
		r.json.Encode(e)
	} else {
		r.digest.Add(e)
	}
}

// restart makes the digest that of the next flight of a demo.
func (r *results) restart() {
	if r.digest != nil {
		r.digest = digest.New(false)
	}
}

// flush passes on the events so far, and takes no notice of a failure: it is
// kept for finish.
func (r *results) flush() {
	if r.json != nil {
		_ = r.json.Flush()
	}
}

// abandon ends the output of a run that failed.
func (r *results) abandon() {
	r.progress.clear()
	r.flush()
}

// finish ends the output. A person gets the digest between a title and notes.
func (r *results) finish(title string, notes ...string) error {
	r.progress.clear()
	if r.json != nil {
		return r.json.Flush()
	}
	return r.digest.Print(r.stdout, title, notes...)
}

// A figure is a number that may not be measurable, as a share of nothing is not.
type figure float64

func (f figure) String() string { return f.format(1) }

func (f figure) fine() string { return f.format(2) }

func (f figure) MarshalJSON() ([]byte, error) {
	if !f.known() {
		return []byte("null"), nil
	}
	return json.Marshal(math.Round(1000*float64(f)) / 1000)
}

func (f figure) known() bool { return !math.IsNaN(float64(f)) && !math.IsInf(float64(f), 0) }

// optional is the figure of a value that is nil if it was not measured.
func optional(v *float64) figure {
	if v == nil {
		return figure(math.NaN())
	}
	return figure(*v)
}

func (f figure) format(decimals int) string {
	if !f.known() {
		return "-"
	}
	return strconv.FormatFloat(float64(f), 'f', decimals, 64)
}
