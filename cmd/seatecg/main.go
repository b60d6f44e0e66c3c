// Seatecg judges whether an ECG can be trusted, and analyses it where it can: as
// the daemon of an airplane seat, and on recordings.
//
// This package reads the flags, wires the other packages together, and prints.
// root.go lists the commands. Most have a file of their name, with their parts in
// files that begin with it; flight and consent are in orders.go.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for an orderly end; a second one kills.
	context.AfterFunc(ctx, stop)
	// SIGPIPE would kill at once, and leave drafts and an open flight behind. It
	// cannot ask for the end either, since a broken socket raises it too.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	var stdout io.Writer = os.Stdout
	if !isTerminal(stdout) {
		stdout = pipeWriter{stdout, stop}
	}
	os.Exit(execute(ctx, os.Args[1:], stdout, os.Stderr))
}

// A pipeWriter asks for an orderly end when its reader has gone.
type pipeWriter struct {
	w    io.Writer
	stop func()
}

func (p pipeWriter) Write(b []byte) (int, error) {
	n, err := p.w.Write(b)
	if errors.Is(err, syscall.EPIPE) {
		p.stop()
	}
	return n, err
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Whatever cobra refuses before a command starts is wrong usage. It would
	// check for required flags only after this hook.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(stderr, "seatecg:", err)
	if _, wrongUsage := errors.AsType[usageError](err); started && !wrongUsage {
		return exitFailed
	}
	fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
	return exitUsage
}

// usageError is a mistake in the command line that only the command can see.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}
