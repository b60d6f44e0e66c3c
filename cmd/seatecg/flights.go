package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"filippo.io/age"
	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/tree"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/store"
)

type flightsCommand struct {
	dataDir, identityFile string
	json, check           bool
	selection             tree.Selection
}

func newFlightsCommand() *cobra.Command {
	var c flightsCommand
	cmd := &cobra.Command{
		Use:   "flights --data-dir DIR",
		Short: "List, check or erase the stored flights",
		Long: `Flights lists the flights in a seat's data folder, the oldest first, or in a tree
of collected flights. One that cannot be read is listed with the cause. Most damage
shows only with --check, which reads each file whole, and fails if any is damaged.`,
		Example: `  seatecg flights --data-dir /var/lib/seatecg
  seatecg flights --data-dir /var/lib/seatecg --check --json
  seatecg flights --data-dir collected --flight-number LH454 --had-alert`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.list(cmd) },
	}
	cmd.PersistentFlags().StringVar(&c.dataDir, "data-dir", "", "take the flights from `DIR` (required)")
	addJSONFlag(cmd, &c.json)
	cmd.Flags().BoolVar(&c.check, "check", false, "read each file whole, and say what is lost")
	addSelectionFlags(cmd, &c.selection)
	addIdentityFlag(cmd, &c.identityFile)
	cmd.AddCommand(&cobra.Command{
		Use:   "erase ID --data-dir DIR",
		Short: "Erase a stored flight",
		Long: `Erase removes a flight for good, with every file in the data folder that is named
after it: its report, and its sealed and temporary files.`,
		Example: `  seatecg flights erase 3 --data-dir /var/lib/seatecg`,
		Args:    oneArgument("ID"),
		RunE:    func(cmd *cobra.Command, args []string) error { return c.erase(cmd, args[0]) },
	})
	return cmd
}

func (c *flightsCommand) erase(cmd *cobra.Command, arg string) error {
	id, err := strconv.Atoi(arg)
	switch {
	case err != nil || id < 1:
		return usageErrorf("ID must be an id from 'seatecg flights', not %q", arg)
	case c.dataDir == "":
		return usageErrorf("flights erase needs --data-dir DIR")
	}
	switch err := store.Erase(c.dataDir, id); {
	case errors.Is(err, store.ErrRecording):
		return fmt.Errorf("%w; end the flight first", err)
	case errors.Is(err, store.ErrNotFound):
		return fmt.Errorf("%w; 'seatecg flights' lists those there are", err)
	case err != nil:
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Erased flight %d.\n", id)
	return err
}

func (c *flightsCommand) list(cmd *cobra.Command) error {
	if c.dataDir == "" {
		return usageErrorf("flights needs --data-dir DIR")
	}
	identities, err := readIdentities(c.identityFile)
	if err != nil {
		return err
	}
	bar := shareBar{w: cmd.ErrOrStderr(), label: "Reading"}
	found, err := tree.Find(cmd.Context(), c.dataDir, tree.Search{Selection: c.selection, Keys: identities, Check: c.check, Progress: bar.set})
	bar.clear()
	if cmd.Context().Err() != nil {
		return errors.New("interrupted")
	}
	if err != nil {
		return err
	}
	for _, err := range found.Unlisted {
		warnf(cmd, "%s", words.Printable(err.Error()))
	}
	flights, harmed, unopened := make([]flightEvent, len(found.Flights)), 0, 0
	for i, f := range found.Flights {
		flights[i] = describeFlight(f, len(identities) > 0)
		if flights[i].State == flightDamaged || flights[i].State == flightUnreadable {
			harmed++
		} else if flights[i].Summary == nil {
			unopened++
		}
	}
	if c.json {
		err = printEvents(cmd.OutOrStdout(), flights...)
	} else {
		err = c.writeTable(cmd.OutOrStdout(), flights)
	}
	if err != nil || !c.check {
		return err
	}
	if harmed > 0 {
		err = fmt.Errorf("found damage in %d of %d flights; 'seatecg export' writes what is left", harmed, len(flights))
	}
	switch unchecked := words.Count(unopened, "sealed flight") + " could not be checked"; {
	case unopened == 0:
	case len(identities) > 0:
		err = errors.Join(err, fmt.Errorf("%s with the key in %s; give the right --identity", unchecked, c.identityFile))
	default:
		warnf(cmd, "%s; give --identity FILE", unchecked)
	}
	return err
}

func describeFlight(found tree.Flight, keyGiven bool) flightEvent {
	found.Damaged = found.Damaged || found.Loss.Damage != nil
	f := newFlightEvent(found.Entry)
	f.Simulated = found.Simulated
	if found.Loss.Damage != nil {
		f.Error, f.LostS = found.Loss.String(), found.Loss.Seconds()
	} else if found.Err != nil && keyGiven {
		f.Error = found.Err.Error()
	}
	return f
}

// flightEvent is a stored flight in JSON output. One that cannot be read has
// an Error in place of its Summary.
type flightEvent struct {
	ID        int         `json:"id"`
	Path      string      `json:"path"`
	SizeBytes int64       `json:"size_bytes"`
	State     flightState `json:"state"`
	Error     string      `json:"error,omitempty"`
	LostS     float64     `json:"lost_s,omitempty"`
	Started   time.Time   `json:"started,omitzero"`
	// StartTrusted says that Started is from a clock that was known to be right.
	StartTrusted bool `json:"start_trusted"`
	Simulated    bool `json:"simulated,omitempty"`
	store.Identity
	*pipeline.Summary
}

func (flightEvent) Type() string { return "flight" }

type flightState string

const (
	flightComplete    flightState = "complete"
	flightInterrupted flightState = "interrupted"
	flightRecording   flightState = "recording"
	flightDamaged     flightState = "damaged"
	flightSealed      flightState = "sealed"
	flightUnreadable  flightState = "unreadable"
)

func newFlightEvent(e store.Entry) flightEvent {
	f := flightEvent{ID: e.ID, Path: e.Path, SizeBytes: e.SizeBytes, Started: e.Started, StartTrusted: e.StartTrusted, Identity: e.Identity}
	switch {
	case errors.Is(e.Err, store.ErrSealed):
		f.State = flightSealed
	case e.Recording && e.Err == nil:
		f.State, f.Summary = flightRecording, &e.Summary
	case e.Err != nil:
		f.State, f.Error = flightUnreadable, e.Err.Error()
	case e.Damaged:
		f.State, f.Summary = flightDamaged, &e.Summary
	case e.Sealed:
		f.State, f.Summary = flightSealed, &e.Summary
	case e.Complete:
		f.State, f.Summary = flightComplete, &e.Summary
	default:
		f.State, f.Summary = flightInterrupted, &e.Summary
	}
	return f
}

// writeTable has columns for identities and for folders only where there are any.
func (c *flightsCommand) writeTable(stdout io.Writer, flights []flightEvent) error {
	w := bufio.NewWriter(stdout)
	if len(flights) == 0 {
		fmt.Fprintf(w, "No %s.\n", flightsIn(c.dataDir, c.selection))
		return w.Flush()
	}
	named := slices.ContainsFunc(flights, func(f flightEvent) bool { return f.Identity != store.Identity{} })
	nested := slices.ContainsFunc(flights, func(f flightEvent) bool { return c.folderOf(f) != "." })
	table := words.NewTable(w)
	fmt.Fprint(table, "ID\tStarted (UTC)\tDuration\tUsable\tBeats\tBlocks\tSize\t")
	if named {
		fmt.Fprint(table, "Aircraft\tFlight\tSeat\t")
	}
	if nested {
		fmt.Fprint(table, "Folder\t")
	}
	fmt.Fprintln(table, "State")
	var footnote string
	for _, f := range flights {
		fmt.Fprintf(table, "%d\t", f.ID)
		if s := f.Summary; s != nil {
			started := f.Started.UTC().Format("2006-01-02 15:04")
			if named && !f.StartTrusted {
				started += "?"
				footnote = "A start with ? is not known to be right.\n"
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%d\t", started, words.Clock(s.DurationS), words.Percent(s.UsableS, s.DurationS), s.Beats, s.Blocks)
		} else {
			fmt.Fprint(table, "-\t-\t-\t-\t-\t")
		}
		fmt.Fprintf(table, "%.1f MB\t", float64(f.SizeBytes)/1e6)
		if named {
			for _, text := range []string{f.Aircraft, f.FlightNumber, f.Seat} {
				fmt.Fprint(table, cmp.Or(words.Printable(text), "-"), "\t")
			}
		}
		if nested {
			fmt.Fprint(table, words.Printable(c.folderOf(f)), "\t")
		}
		fmt.Fprint(table, f.State)
		if f.Simulated {
			fmt.Fprint(table, " (simulated)")
		}
		if f.Error != "" {
			// The row says already which flight it is, and its state.
			fmt.Fprint(table, ": ", words.Printable(strings.TrimPrefix(f.Error, fmt.Sprintf("flight %s: %s: ", f.Path, f.State))))
		}
		fmt.Fprintln(table)
	}
	err := table.Flush()
	fmt.Fprint(w, footnote)
	return errors.Join(err, w.Flush())
}

func (c *flightsCommand) folderOf(f flightEvent) string {
	folder, _ := filepath.Rel(c.dataDir, filepath.Dir(f.Path)) // the path was made from dataDir
	return folder
}

func addIdentityFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "identity", "", "open sealed flights with the age secret key in `FILE`")
}

// readIdentities reads the file of --identity, if one is named.
func readIdentities(path string) ([]age.Identity, error) {
	if path == "" {
		return nil, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("--identity: %w", err)
	}
	defer func() { _ = f.Close() }() // it was only read
	// An editor on Windows may have added a byte order mark.
	identities, err := age.ParseIdentities(transform.NewReader(f, unicode.BOMOverride(transform.Nop)))
	if err != nil {
		// The cause is left out, since it could quote a secret.
		return nil, fmt.Errorf("--identity: %s is not a file of secret keys as age-keygen writes it, with a line AGE-SECRET-KEY-... and no passphrase", path)
	}
	return identities, nil
}
