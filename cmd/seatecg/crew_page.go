package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/crew/console"
)

// pageFlags say where the crew's page is served, and to whom.
type pageFlags struct {
	listen, tokenFile string
	certFile, keyFile string
	hosts             []string
}

func (p *pageFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&p.listen, "listen", "127.0.0.1:8853", "serve the page at `HOST:PORT`")
	flags.StringVar(&p.tokenFile, "token-file", "", "ask the crew to sign in with the token in `FILE`; required beyond loopback")
	flags.StringSliceVar(&p.hosts, "host", nil, "let tablets reach the page by this `NAME`, besides its IP address")
	flags.StringVar(&p.certFile, "page-cert", "", "serve the page over HTTPS, with the certificate in `FILE`")
	flags.StringVar(&p.keyFile, "page-key", "", "read the key of --page-cert from `FILE`")
	cmd.MarkFlagsRequiredTogether("page-cert", "page-key")
}

// serve prints the page's address, and serves it until ctx ends.
func (p *pageFlags) serve(ctx context.Context, cmd *cobra.Command, cabin *console.Cabin) error {
	addr, err := net.ResolveTCPAddr("tcp", p.listen)
	if err != nil {
		return usageErrorf("--listen must be HOST:PORT: %w", err)
	}
	access := console.Access{Hosts: p.hosts}
	if p.tokenFile != "" {
		if access.Token, err = readToken(p.tokenFile); err != nil {
			return err
		}
	}
	if err := access.Check(addr); err != nil {
		return usageErrorf("%w; make one with 'openssl rand -hex 12 > crew.token', and give --token-file crew.token", err)
	}
	var cert tls.Certificate
	if p.certFile != "" {
		if cert, err = tls.LoadX509KeyPair(p.certFile, p.keyFile); err != nil {
			return fmt.Errorf("load the page's certificate %s with the key %s: %w", p.certFile, p.keyFile, err)
		}
	}
	ln, err := net.Listen("tcp", addr.String())
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	scheme := "http"
	if p.certFile != "" {
		scheme, ln = "https", tls.NewListener(ln, &tls.Config{Certificates: []tls.Certificate{cert}})
	} else if !addr.IP.IsLoopback() {
		warnf(cmd, "without --page-cert, the token and the alerts cross the network unencrypted")
	}
	where := ln.Addr().String()
	if addr.IP == nil || addr.IP.IsUnspecified() {
		_, port, _ := net.SplitHostPort(where)
		where = net.JoinHostPort("localhost", port)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "The crew's page is at %s://%s/ until you press Ctrl-C.\n", scheme, where)
	return console.Serve(ctx, ln, cabin, access)
}

func readToken(file string) (string, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("read the login token: %w", err)
	}
	token := strings.TrimSpace(strings.TrimPrefix(string(text), "\ufeff"))
	if token == "" || strings.ContainsAny(token, "\r\n\x00") {
		return "", fmt.Errorf("%s must hold the login token, as one line of plain text", file)
	}
	return token, nil
}
