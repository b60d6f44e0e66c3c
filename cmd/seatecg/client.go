package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/seat/control"
	"github.com/seatecg/seatecg/internal/seat/daemon"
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
	addJSONFlag(cmd, &f.json)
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

func (f *daemonFlags) print(cmd *cobra.Command, s daemon.Status, forPerson func(io.Writer, daemon.Status) error) error {
	if !f.json {
		return forPerson(cmd.OutOrStdout(), s)
	}
	return printEvents(cmd.OutOrStdout(), s)
}

// daemonCommand makes cmd give a command to the running daemon.
func daemonCommand(command daemon.Command, cmd *cobra.Command) *cobra.Command {
	var flags daemonFlags
	flags.add(cmd)
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		client, err := flags.client(cmd)
		if err != nil {
			return err
		}
		status, err := client.Do(cmd.Context(), command)
		if err != nil {
			return err
		}
		return flags.print(cmd, status, func(w io.Writer, s daemon.Status) error {
			_, err := fmt.Fprintf(w, "The seat is %s.\n", describePhase(s))
			return err
		})
	}
	return cmd
}
