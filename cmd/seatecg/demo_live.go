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
	"github.com/seatecg/seatecg/internal/lab/passenger"
)

const (
	// liveOnset leaves time to open the page, and brings the alert within the first minute.
	liveOnset = 25 * time.Second
	// liveRateHz is low, so that a laptop can carry a whole cabin.
	liveRateHz = 125
	// pillowEvery gives the default cabin two pillows, and a small one none.
	pillowEvery = 12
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
	names := cabinSeats(c.live.seats)
	cast, watched := liveCast(len(names), c.scenario)
	speed := cmp.Or(c.speed, 1)
	for i, name := range names {
		reporter, err := seat.Start(seat.Options{Seat: name}, directLink{cabin})
		if err != nil {
			return err
		}
		reporters[name] = reporter
		who := cast[i]
		who.Seed, who.RateHz = c.seed+uint64(i), liveRateHz
		if cmd.Flags().Changed("duration") {
			who.Duration = c.duration
		}
		live := &liveSeat{reporter: reporter, pipeline: opts.Pipeline, speed: speed, who: who}
		group.Go(func() error { return live.run(ctx) })
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Every passenger is simulated. Watch seat %s: %s begins after %.3g s.\n",
		names[watched], cast[watched].Scenario, cast[watched].Onset.Seconds()/speed)
	if len(names) >= pillowEvery {
		fmt.Fprintf(cmd.OutOrStdout(), "After %.3g s, one passenger in %d puts a pillow behind their back, which should raise no alert.\n",
			passenger.DefaultOnset.Seconds()/speed, pillowEvery)
	}
	flown := make(chan error)
	go func() { flown <- group.Wait() }()
	err = c.live.page.serve(ctx, cmd, cabin)
	stop()
	return errors.Join(err, <-flown)
}

// liveCast says what befalls each of n passengers, and which of them plays the
// scenario. That keeps its usual onset, since a collapse is believed only of
// someone whose breathing was seen for a while. Without one, an asystole comes sooner.
func liveCast(n int, scenario passenger.Scenario) (cast []passenger.Options, watched int) {
	cast = make([]passenger.Options, n)
	watched = n * 2 / 5
	cast[watched] = passenger.Options{Scenario: scenario, Onset: passenger.DefaultOnset}
	if scenario == "" {
		cast[watched] = passenger.Options{Scenario: passenger.Asystole, Onset: liveOnset}
	}
	for i := range n / pillowEvery {
		// Counting from the watched seat keeps the pillows out of it.
		cast[(watched+pillowEvery/2+i*pillowEvery)%n].Scenario = passenger.Pillow
	}
	return cast, watched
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
