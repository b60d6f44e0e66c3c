package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/control"
	"github.com/seatecg/seatecg/internal/daemon"
	"github.com/seatecg/seatecg/sensors"
)

// installedConfig is the file with which the package starts the daemon.
const installedConfig = "/etc/seatecg/seatecg.toml"

// daemonFlags say which daemon is meant, and how its answer is shown.
type daemonFlags struct {
	configFile, dataDir string
	json                bool
}

func (f *daemonFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.configFile, "config", installedConfig, "find the daemon by its settings `FILE`")
	cmd.Flags().StringVar(&f.dataDir, "data-dir", "", "find the daemon by its data folder `DIR` instead")
	cmd.Flags().BoolVar(&f.json, "json", false, "print a status event, as a line of JSON")
}

func (f *daemonFlags) client(cmd *cobra.Command) (control.Client, error) {
	if err := eitherFlag(cmd, "config", "data-dir"); err != nil {
		return control.Client{}, err
	}
	if f.dataDir != "" {
		return awaitDaemon(cmd.Context(), control.SocketIn(f.dataDir)), nil
	}
	cfg, err := config.Load(f.configFile)
	if err != nil && !cmd.Flags().Changed("config") {
		err = fmt.Errorf("name the daemon with --config FILE or --data-dir DIR, or use sudo, since the installed settings cannot be used: %w", err)
	}
	if err != nil {
		return control.Client{}, err
	}
	return awaitDaemon(cmd.Context(), socketOf(cfg)), nil
}

// awaitDaemon gives a daemon that has just been started the time to open its socket.
func awaitDaemon(ctx context.Context, socket string) control.Client {
	const patience, pause = 2 * time.Second, 20 * time.Millisecond
	for start := time.Now(); time.Since(start) < patience && ctx.Err() == nil; time.Sleep(pause) {
		if _, err := os.Stat(socket); !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return control.Client{Socket: socket}
}

func socketOf(cfg config.Config) string {
	return cmp.Or(cfg.Service.Socket, control.SocketIn(cfg.DataDir))
}

func (f *daemonFlags) print(cmd *cobra.Command, s daemon.Status, forPerson func(io.Writer, daemon.Status) error) error {
	if !f.json {
		return forPerson(cmd.OutOrStdout(), s)
	}
	out := newJSONLines(cmd.OutOrStdout())
	out.print(s)
	return out.flush()
}

func newStatusCommand() *cobra.Command {
	var flags daemonFlags
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Ask the running daemon how it is doing",
		Long: `Status shows whether the seat is recording, and the state of its sensors, disk and
broker. It shows nothing of the passenger's heart. Only the daemon's user and root
may ask.`,
		Example: `  sudo seatecg status
  seatecg demo --speed 1 --data-dir flights &
  seatecg status --data-dir flights --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			client, err := flags.client(cmd)
			if err != nil {
				return err
			}
			status, err := client.Status(cmd.Context())
			if err != nil {
				return err
			}
			return flags.print(cmd, status, writeStatus)
		},
	}
	flags.add(cmd)
	return cmd
}

func writeStatus(w io.Writer, s daemon.Status) error {
	table := newTable(w)
	fmt.Fprintf(table, "Seat\t%s\n", describePhase(s))
	if f := s.Flight; f.DurationS > 0 {
		fmt.Fprintf(table, "Flight\t%s so far, %s usable\n", clock(f.DurationS), percent(f.UsableS, f.DurationS))
	}
	rule := "recorded unless they decline"
	if s.OptIn {
		rule = "recorded only if they agree"
	}
	fmt.Fprintf(table, "Consent\t%s (passengers are %s)\n", s.Consent, rule)
	fmt.Fprintf(table, "ECG chip\t%s; %.2f Hz, %d of %d samples lost\n", describeCondition(s.Sensors.ECG), s.Sensors.RateHz, s.LostSamples, s.Samples)
	fmt.Fprintf(table, "Forces\t%s\n", describeCondition(s.Sensors.Force))
	if s.Sensors.Accel.State != "" {
		fmt.Fprintf(table, "Accelerometer\t%s\n", describeCondition(s.Sensors.Accel))
	}
	fmt.Fprintf(table, "Storage\t%s\n", describeStorage(s.Storage))
	fmt.Fprintf(table, "Broker\t%s\n", s.Broker)
	for _, fault := range s.Faults {
		fmt.Fprintf(table, "Fault\t%s\n", fault)
	}
	return table.Flush()
}

func describePhase(s daemon.Status) string {
	switch s.Phase {
	case daemon.PhaseRecording:
		return fmt.Sprintf("recording flight %d", s.Flight.ID)
	case daemon.PhaseWaiting:
		return "waiting; a flight begins when someone leans on the backrest"
	case daemon.PhaseEnded:
		return "not recording: the flight was ended, and the next is for a new passenger"
	case daemon.PhaseAwaitingConsent:
		return "not recording until the passenger agrees ('seatecg consent give')"
	case daemon.PhaseDeclined:
		return "not recording: the passenger has declined"
	}
	return string(s.Phase)
}

func describeCondition(c sensors.Condition) string {
	if c.Detail == "" {
		return string(c.State)
	}
	return fmt.Sprintf("%s (%s)", c.State, c.Detail)
}

func describeStorage(s daemon.StorageStatus) string {
	text := string(s.State)
	if s.Error != "" {
		text += " (" + s.Error + ")"
	}
	if s.CommitS > 0 {
		text += fmt.Sprintf("; the last commit took %.1f ms, and %d wait", s.CommitS*1000, s.Queued)
	}
	if s.UnstoredSamples+s.UnstoredEvents > 0 {
		text += fmt.Sprintf("; %d samples and %d events were not stored", s.UnstoredSamples, s.UnstoredEvents)
	}
	return text
}
