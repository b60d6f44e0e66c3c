package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
)

func newConfigCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "config",
		Short:   "Print a configuration file with every default explained",
		Example: "  seatecg config > seatecg.toml",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), config.DefaultFile())
			return err
		},
	}
}
