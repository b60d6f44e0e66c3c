package main

import (
	"fmt"
	"log/slog"
	"sync"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	crewseat "github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/seat/control"
	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// servePaced runs a paced demo as the service that it would be in a seat, so that
// it answers status and commands. It returns the last flight.
func servePaced(cmd *cobra.Command, seat daemon.Seat, flight daemon.Options, reporter *crewseat.Reporter, log *slog.Logger) (last daemon.Result, err error) {
	var mu sync.Mutex
	opts := daemon.ServiceOptions{
		Flight: flight, OnePassenger: true, EmptyAfter: emptyAfter(config.Default()), Log: log,
		OnEnd: func(r daemon.Result) {
			mu.Lock()
			defer mu.Unlock()
			if r.ID > last.ID {
				last = r
			}
		},
	}
	if isTerminal(cmd.ErrOrStderr()) {
		fmt.Fprintf(cmd.ErrOrStderr(), "Meanwhile, try: seatecg status --data-dir %q\n", flight.DataDir)
	}
	err = serve(cmd.Context(), seat, opts, doors{socket: control.SocketIn(flight.DataDir), reporter: reporter})
	return last, err
}
