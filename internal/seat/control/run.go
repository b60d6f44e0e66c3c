package control

import (
	"context"
	"errors"
	"net"
	"runtime/debug"
	"sync"

	crewseat "github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// Doors are the ways to a running service. Only the socket is required.
type Doors struct {
	Socket, Metrics string
	Reporter        *crewseat.Reporter
}

// Run runs a service until ctx or its seat ends. A door that cannot be opened
// is only logged, since alerts matter more, unless it is another daemon's.
func Run(ctx context.Context, seat daemon.Seat, opts daemon.ServiceOptions, d Doors) error {
	if d.Reporter != nil {
		opts.Cabin = d.Reporter
	}
	// A service makes little garbage, so collecting it early is cheap, and saves megabytes.
	// One that is unpaced makes a flight's worth in seconds.
	headroomPercent := 10
	if opts.Flight.Unpaced {
		headroomPercent = 25
	}
	defer debug.SetGCPercent(debug.SetGCPercent(headroomPercent))
	releaseProgram() // before the heap grows, and again once the last of the setting up is done
	service, err := daemon.NewService(seat, opts)
	if err != nil {
		return err
	}
	debug.FreeOSMemory()
	offered := withCrew{service, d.Reporter}
	switch ln, err := Listen(d.Socket); {
	case errors.Is(err, ErrInUse):
		return err
	case err != nil:
		opts.Log.Warn("there is no socket, so status, flight and consent will not work", "err", err)
	default:
		defer Serve(ln, Commands(offered))()
	}
	if d.Metrics != "" {
		if ln, err := net.Listen("tcp", d.Metrics); err != nil {
			opts.Log.Warn("there are no metrics; set service.metrics to a free address", "err", err)
		} else {
			opts.Log.Info("serving metrics", "url", "http://"+ln.Addr().String()+"/metrics")
			defer Serve(ln, Monitoring(offered.Status))()
		}
	}
	if d.Reporter != nil {
		d.Reporter.OnOrder(service.Obey)
		d.Reporter.OnBriefing(service)
	}

	ctx, stop := context.WithCancel(ctx)
	var supervisor sync.WaitGroup
	defer supervisor.Wait()
	defer stop()
	opts.Log.Info("ready", "socket", d.Socket)
	releaseProgram()
	supervisor.Go(func() { Supervise(ctx, service.Progress, opts.Log) })
	return service.Run(ctx)
}
