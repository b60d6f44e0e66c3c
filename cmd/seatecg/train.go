package main

import (
	"github.com/spf13/cobra"
)

func newTrainCommand() *cobra.Command {
	return commandGroup(&cobra.Command{
		Use:   "train quality|movement",
		Short: "Fit a model to your own recordings",
		Example: `  seatecg train quality recordings/ --out seat.json
  seatecg train movement spans.csv --out movement.json`,
	}, newTrainQualityCommand(), newTrainMovementCommand())
}
