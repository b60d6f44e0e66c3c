package main

import (
	"github.com/spf13/cobra"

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
