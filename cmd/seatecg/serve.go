package main

import (
	"context"
	"errors"
	"net"
	"runtime/debug"
	"sync"

	"github.com/seatecg/seatecg/internal/crew"
	crewseat "github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/seat/control"
	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// doors are the ways to a running service. Only the socket is required.
type doors struct {
	socket, metrics string
	reporter        *crewseat.Reporter
}

// serve runs a service until ctx or its seat ends. A door that cannot be opened
// is only logged, since alerts matter more, unless it is another daemon's.
func serve(ctx context.Context, seat daemon.Seat, opts daemon.ServiceOptions, d doors) error {
	if d.reporter != nil {
		opts.Cabin = d.reporter
	}
	service, err := daemon.NewService(seat, opts)
	if err != nil {
		return err
	}
	// A service makes little garbage, so collecting it early is cheap, and saves megabytes.
	defer debug.SetGCPercent(debug.SetGCPercent(25))
	debug.FreeOSMemory()
	switch ln, err := control.Listen(d.socket); {
	case errors.Is(err, control.ErrInUse):
		return err
	case err != nil:
		opts.Log.Warn("there is no socket, so status, flight and consent will not work", "err", err)
	default:
		defer control.Serve(ln, control.Commands(service))()
	}
	if d.metrics != "" {
		if ln, err := net.Listen("tcp", d.metrics); err != nil {
			opts.Log.Warn("there are no metrics; set service.metrics to a free address", "err", err)
		} else {
			opts.Log.Info("serving metrics", "url", "http://"+ln.Addr().String()+"/metrics")
			defer control.Serve(ln, control.Monitoring(service.Status))()
		}
	}
	if d.reporter != nil {
		d.reporter.OnOrder(func(ctx context.Context, action crew.Action, flight int) error {
			return service.DoFor(ctx, daemon.Command(action), flight)
		})
	}

	ctx, stop := context.WithCancel(ctx)
	var supervisor sync.WaitGroup
	defer supervisor.Wait()
	defer stop()
	opts.Log.Info("ready", "socket", d.socket)
	supervisor.Go(func() { control.Supervise(ctx, service.Progress, opts.Log) })
	return service.Run(ctx)
}
