package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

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
	return printer{table: newTable(cmd.OutOrStdout())}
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

// printEvents prints events that are all known, as JSON Lines.
func printEvents[E pipeline.Event](w io.Writer, events ...E) error {
	lines := pipeline.NewEncoder(w)
	for _, e := range events {
		lines.Encode(e)
	}
	return lines.Flush()
}
