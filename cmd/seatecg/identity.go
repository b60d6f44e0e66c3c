package main

import (
	"fmt"
	"os"

	"filippo.io/age"
	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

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
