package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/crew/console"
	"github.com/seatecg/seatecg/internal/lab/livedemo"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// liveFlags are those of demo --live.
type liveFlags struct {
	on    bool
	seats int
	page  pageFlags
}

func (l *liveFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&l.on, "live", false, fmt.Sprintf("serve the crew's page for simulated passengers, one of whom falls ill after %s", livedemo.Onset))
	cmd.Flags().IntVar(&l.seats, "seats", 24, "with --live or --cabin, seat `N` passengers; --cabin has 12 unless this is given")
	l.page.add(cmd)
}

// check refuses a flag that would have no effect.
func (l *liveFlags) check(cmd *cobra.Command, cabin bool) error {
	idle, why := []string{"listen", "token-file", "host", "page-cert", "layout", "remind-after", "trust-clock"}, "needs --live"
	switch {
	case cabin:
		idle, why = append(idle, "live", "record", "leads", "json", "broker", "seat", "collect", "speed", "scenario"), "does not go with --cabin"
	case !l.on:
		idle = append(idle, "seats")
	default:
		idle, why = []string{"record", "leads", "data-dir", "json", "broker", "seat", "aircraft", "flight-number", "collect"}, "does not go with --live, which only serves the crew's page"
	}
	for _, name := range idle {
		if cmd.Flags().Changed(name) {
			return usageErrorf("--%s %s", name, why)
		}
	}
	if l.seats < 1 || l.seats > console.MaxSeats {
		return usageErrorf("--seats must be from 1 to %d, not %d", console.MaxSeats, l.seats)
	}
	return nil
}

func (c *demoCommand) runLive(cmd *cobra.Command) error {
	flight, err := c.daemonOptions(cmd)
	if err != nil {
		return err
	}
	flight.Pipeline.Movement, flight.Pipeline.SeatMovement = nil, false // the crew is not told of movements
	cabin, err := c.live.page.cabinOptions()
	if err != nil {
		return err
	}
	if cabin.Layout != nil && !cmd.Flags().Changed("seats") {
		c.live.seats = len(cabin.Layout.Watched())
	}
	opts := livedemo.Options{
		Cabin: cabin, Seats: c.live.seats, Speed: cmp.Or(c.speed, 1),
		Passenger: passenger.Options{Seed: c.seed, Scenario: c.scenario},
		Service:   daemon.ServiceOptions{Flight: flight, EmptyAfter: emptyAfter(config.Default())},
	}
	if cmd.Flags().Changed("duration") {
		opts.Passenger.Duration = c.duration
	}
	demo, err := livedemo.New(opts)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Every passenger is simulated. Watch seat %s: %s begins after %.3g s.\n",
		demo.Watched, demo.Plot.Scenario, demo.Plot.Onset.Seconds()/opts.Speed)
	if opts.Seats >= livedemo.PillowEvery {
		fmt.Fprintf(cmd.OutOrStdout(), "After %.3g s, one passenger in %d puts a pillow behind their back, which should raise no alert.\n",
			passenger.DefaultOnset.Seconds()/opts.Speed, livedemo.PillowEvery)
	}
	// The flight and the page each end with the other.
	ctx, stop := context.WithCancel(cmd.Context())
	var flying errgroup.Group
	flying.Go(func() error {
		defer stop()
		return demo.Fly(ctx)
	})
	err = c.live.page.serve(ctx, cmd, demo.Cabin)
	stop()
	return errors.Join(err, flying.Wait())
}
