package main

import (
	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/seat/daemon"
)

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
