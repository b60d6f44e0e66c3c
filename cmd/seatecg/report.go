package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/pipeline"
)

// A report prints either events as JSON Lines or text and tables for a person,
// so that a command can give both without asking which.
type report struct {
	json  *jsonLines
	table *tabwriter.Writer
}

func newReport(cmd *cobra.Command, asJSON bool) report {
	if asJSON {
		return report{json: newJSONLines(cmd.OutOrStdout())}
	}
	return report{table: tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)}
}

func (r report) event(e pipeline.Event) {
	if r.json != nil {
		r.json.print(e)
	}
}

func (r report) text(format string, args ...any) {
	if r.table != nil {
		fmt.Fprintf(r.table, format, args...)
	}
}

func (r report) row(cells ...string) { r.text("%s\n", strings.Join(cells, "\t")) }

func (r report) finish() error {
	if r.json != nil {
		return r.json.flush()
	}
	return r.table.Flush()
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

func (f figure) format(decimals int) string {
	if !f.known() {
		return "-"
	}
	return strconv.FormatFloat(float64(f), 'f', decimals, 64)
}
