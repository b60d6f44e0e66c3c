package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/store"
)

func newFlightsCommand() *cobra.Command {
	var dataDir string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "flights --data-dir DIR",
		Short: "List the stored flights",
		Long: `Flights lists the flights in a data folder, the oldest first. One that cannot be
read is listed with the cause.`,
		Example: `  seatecg flights --data-dir /var/lib/seatecg
  seatecg flights --data-dir /var/lib/seatecg --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if dataDir == "" {
				return usageErrorf("flights needs --data-dir DIR")
			}
			entries, err := store.List(dataDir)
			if err != nil {
				return err
			}
			if !asJSON {
				return writeFlights(cmd.OutOrStdout(), dataDir, entries)
			}
			out := newJSONLines(cmd.OutOrStdout())
			for _, e := range entries {
				out.print(newFlightEvent(e))
			}
			return out.flush()
		},
	}
	cmd.Flags().StringVar(&dataDir, "data-dir", "", "list the flights in `DIR` (required)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a flight event for each, as JSON Lines")
	return cmd
}

// flightEvent is a stored flight in JSON output. One that cannot be read has
// an Error in place of its Summary.
type flightEvent struct {
	ID        int         `json:"id"`
	Path      string      `json:"path"`
	SizeBytes int64       `json:"size_bytes"`
	State     flightState `json:"state"`
	Error     string      `json:"error,omitempty"`
	Started   time.Time   `json:"started,omitzero"`
	*pipeline.Summary
}

func (flightEvent) Type() string { return "flight" }

type flightState string

const (
	flightComplete    flightState = "complete"
	flightInterrupted flightState = "interrupted"
	flightRecording   flightState = "recording"
	flightDamaged     flightState = "damaged"
	flightUnreadable  flightState = "unreadable"
)

func newFlightEvent(e store.Entry) flightEvent {
	f := flightEvent{ID: e.ID, Path: e.Path, SizeBytes: e.SizeBytes, Started: e.Started}
	switch {
	case e.Recording:
		f.State, f.Summary = flightRecording, &e.Summary
	case e.Err != nil:
		f.State, f.Error = flightUnreadable, e.Err.Error()
	case e.Damaged:
		f.State, f.Summary = flightDamaged, &e.Summary
	case e.Complete:
		f.State, f.Summary = flightComplete, &e.Summary
	default:
		f.State, f.Summary = flightInterrupted, &e.Summary
	}
	return f
}

func writeFlights(stdout io.Writer, dataDir string, entries []store.Entry) error {
	w := bufio.NewWriter(stdout)
	if len(entries) == 0 {
		fmt.Fprintf(w, "No flights in %s.\n", dataDir)
		return w.Flush()
	}
	table := newTable(w)
	fmt.Fprintln(table, "ID\tStarted (UTC)\tDuration\tUsable\tBeats\tBlocks\tSize\tState")
	for _, e := range entries {
		f := newFlightEvent(e)
		fmt.Fprintf(table, "%d\t", f.ID)
		if s := f.Summary; s != nil {
			fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%d\t", f.Started.UTC().Format("2006-01-02 15:04"),
				clock(s.DurationS), percent(s.UsableS, s.DurationS), s.Beats, s.Blocks)
		} else {
			fmt.Fprint(table, "-\t-\t-\t-\t-\t")
		}
		fmt.Fprintf(table, "%.1f MB\t%s", float64(f.SizeBytes)/1e6, f.State)
		if f.Error != "" {
			fmt.Fprint(table, ": ", f.Error)
		}
		fmt.Fprintln(table)
	}
	return errors.Join(table.Flush(), w.Flush())
}
