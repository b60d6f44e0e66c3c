package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/console"
	"github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/rig/passenger"
)

const (
	// liveOnset leaves time to open the page, and brings the alert within the first minute.
	liveOnset = 25 * time.Second
	// liveRateHz is low, so that a laptop can carry a whole cabin.
	liveRateHz = 125
)

// liveFlags are those of demo --live.
type liveFlags struct {
	on    bool
	seats int
	page  pageFlags
}

func (l *liveFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&l.on, "live", false, fmt.Sprintf("serve the crew's page for simulated passengers, one of whom falls ill after %s", liveOnset))
	cmd.Flags().IntVar(&l.seats, "seats", 24, "with --live, seat `N` passengers")
	l.page.add(cmd)
}

// check refuses a flag that would have no effect.
func (l *liveFlags) check(cmd *cobra.Command) error {
	idle, why := []string{"seats", "listen", "token-file", "host", "page-cert"}, "needs --live"
	if l.on {
		idle, why = []string{"record", "leads", "data-dir", "json", "broker", "seat"}, "does not go with --live, which only serves the crew's page"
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

// runLive sends each simulated passenger through a pipeline and a reporter of
// their own, straight to a console.
func (c *demoCommand) runLive(cmd *cobra.Command) error {
	opts, err := c.daemonOptions()
	if err != nil {
		return err
	}
	opts.Pipeline.Movement, opts.Pipeline.SeatMovement = nil, false // the crew is not told of movements
	reporters := map[crew.Seat]*seat.Reporter{}
	cabin := console.NewCabin(console.Options{Simulated: true, Send: func(_ context.Context, m crew.Message) error {
		reporters[crew.SeatOf(m)].Receive(m)
		return nil
	}})
	cabin.Connected()

	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	group, ctx := errgroup.WithContext(ctx)
	names, ill := cabinSeats(c.live.seats), c.live.seats*2/5
	speed := cmp.Or(c.speed, 1)
	for i, name := range names {
		reporter, err := seat.Start(seat.Options{Seat: name}, directLink{cabin})
		if err != nil {
			return err
		}
		reporters[name] = reporter
		who := passenger.Options{Seed: c.seed + uint64(i), RateHz: liveRateHz}
		if i == ill {
			who.Scenario, who.Onset = cmp.Or(c.scenario, passenger.Asystole), liveOnset
		}
		if cmd.Flags().Changed("duration") {
			who.Duration = c.duration
		}
		live := &liveSeat{reporter: reporter, pipeline: opts.Pipeline, speed: speed, who: who}
		group.Go(func() error { return live.run(ctx) })
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Every passenger is simulated. Watch seat %s: %s begins after %.3g s.\n",
		names[ill], cmp.Or(c.scenario, passenger.Asystole), liveOnset.Seconds()/speed)
	flown := make(chan error)
	go func() { flown <- group.Wait() }()
	err = c.live.page.serve(ctx, cmd, cabin)
	stop()
	return errors.Join(err, <-flown)
}

// cabinSeats names n seats, in rows as wide as those of an aircraft of that size.
func cabinSeats(n int) []crew.Seat {
	letters := "ABCDEFGHJK"
	switch {
	case n <= 12:
		letters = "ABC"
	case n <= 48:
		letters = "ABCD"
	case n <= 240:
		letters = "ABCDEF"
	}
	names := make([]crew.Seat, n)
	for i := range names {
		names[i] = crew.Seat(fmt.Sprintf("%d%c", i/len(letters)+1, letters[i%len(letters)]))
	}
	return names
}

// directLink stands in for the broker.
type directLink struct{ cabin *console.Cabin }

func (d directLink) Publish(_ context.Context, m crew.Message) error {
	d.cabin.Receive(m)
	return nil
}
