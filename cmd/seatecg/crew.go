package main

import (
	"errors"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/console"
)

func newCrewCommand() *cobra.Command {
	var broker crew.Options
	var passwordFile string
	var page pageFlags
	cmd := &cobra.Command{
		Use:   "crew --broker URL",
		Short: "Serve the crew's page for the whole cabin",
		Long: `Crew follows every seat through an MQTT broker, and serves the page on which the
cabin crew sees and acknowledges alerts. Only this machine can open the page,
unless --listen says otherwise; then it needs --token-file.`,
		Example: `  seatecg crew --broker mqtt://localhost
  seatecg crew --broker mqtts://broker --username crew --password-file crew.password \
    --listen :8853 --token-file crew.token --page-cert page.pem --page-key page.key`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if broker.URL == "" {
				return usageErrorf("crew needs --broker URL; 'seatecg demo --live' shows the page without one")
			}
			if _, err := crew.ParseURL(broker.URL); err != nil {
				return usageErrorf("--broker: %w", err)
			}
			if err := crew.CheckPrefix(broker.Prefix); err != nil {
				return usageErrorf("--prefix: %w", err)
			}
			if passwordFile != "" {
				if broker.Password, err = crew.ReadPassword(passwordFile); err != nil {
					return err
				}
			}
			cabin, conn, err := console.Dial(broker, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)))
			if err != nil {
				return err
			}
			return errors.Join(page.serve(cmd.Context(), cmd, cabin), conn.Close())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&broker.URL, "broker", "", "follow the MQTT broker at `URL`: mqtt://HOST[:PORT], or mqtts:// for TLS (required)")
	flags.StringVar(&broker.Prefix, "prefix", crew.DefaultPrefix, "follow the seats under this `TOPIC`")
	flags.StringVar(&broker.Username, "username", "", "log in to the broker as `NAME`")
	flags.StringVar(&passwordFile, "password-file", "", "read the broker's password from `FILE`")
	flags.StringVar(&broker.CAFile, "ca-file", "", "trust the broker by the certificates in `FILE`, not the system's")
	flags.StringVar(&broker.CertFile, "cert-file", "", "show the broker the client certificate in `FILE`")
	flags.StringVar(&broker.KeyFile, "key-file", "", "read the key of --cert-file from `FILE`")
	page.add(cmd)
	return cmd
}
