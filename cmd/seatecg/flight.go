package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/daemon"
)

func newFlightCommand() *cobra.Command {
	return commandGroup(&cobra.Command{
		Use:   "flight begin|end",
		Short: "Tell the running daemon to begin or end a flight",
		Long: `A flight begins by itself when someone leans on the backrest, and ends when the
seat has long been empty. These commands say so sooner. For the stored flights,
see 'seatecg flights'.`,
		Example: `  sudo seatecg flight end
  sudo seatecg flight begin`,
	},
		daemonCommand(daemon.CommandBegin, &cobra.Command{
			Use:   "begin",
			Short: "Begin a flight, unless one is under way",
			Long: `Begin starts to record at once, if consent allows. After 'flight end' it is for a
new passenger, who has neither agreed nor declined.`,
			Example: "  sudo seatecg flight begin",
		}),
		daemonCommand(daemon.CommandEnd, &cobra.Command{
			Use:   "end",
			Short: "End the flight",
			Long: `End closes the flight. The next begins with 'flight begin', or with whoever sits
down after the seat has been empty for 5 minutes.`,
			Example: "  sudo seatecg flight end",
		}),
	)
}

// commandGroup makes a missing or unknown subcommand wrong usage.
func commandGroup(group *cobra.Command, first, second *cobra.Command) *cobra.Command {
	group.AddCommand(first, second)
	group.Args = cobra.NoArgs
	group.RunE = func(*cobra.Command, []string) error {
		return usageErrorf("%s needs '%s' or '%s'", group.Name(), first.Name(), second.Name())
	}
	return group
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
