package main

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/seat/control"
	"github.com/seatecg/seatecg/internal/seat/daemon"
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

func newConsentCommand() *cobra.Command {
	return commandGroup(&cobra.Command{
		Use:   "consent give|decline",
		Short: "Tell the running daemon the passenger's answer",
		Long: `The answer holds across a restart, until the next passenger: that is, until the
seat has long been empty, or 'flight end' is followed by 'flight begin'.`,
		Example: `  sudo seatecg consent decline
  sudo seatecg consent give`,
	},
		daemonCommand(daemon.CommandConsent, &cobra.Command{
			Use:     "give",
			Short:   "Allow this passenger to be recorded",
			Long:    "Give lifts a refusal. With service.opt_in, nothing is recorded without it.",
			Example: "  sudo seatecg consent give",
		}),
		daemonCommand(daemon.CommandDecline, &cobra.Command{
			Use:   "decline",
			Short: "Stop monitoring this passenger, and erase their flight",
			Long: `Decline stops recording and alerts, and erases the passenger's flight with any
part of it from before a restart. It returns when they are gone. It cannot be undone.`,
			Example: "  sudo seatecg consent decline",
		}),
	)
}

// daemonCommand makes cmd give a command to the running daemon.
func daemonCommand(command daemon.Command, cmd *cobra.Command) *cobra.Command {
	give := func(ctx context.Context, c control.Client) (daemon.Status, error) { return c.Do(ctx, command) }
	return askDaemon(give, func(w io.Writer, s daemon.Status) error {
		_, err := fmt.Fprintf(w, "The seat is %s.\n", describePhase(s))
		return err
	}, cmd)
}
