package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"os"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/crew"
	crewseat "github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/lab/rig"
	"github.com/seatecg/seatecg/internal/seat/control"
	"github.com/seatecg/seatecg/internal/seat/courier"
	"github.com/seatecg/seatecg/internal/seat/daemon"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const longestDemo = 30 * 24 * time.Hour

type demoCommand struct {
	dataDir      string
	duration     time.Duration
	seed         uint64
	scenario     passenger.Scenario
	record       string
	reading      reader.Options
	leads        int
	speed        float64
	appraisal    config.Appraisal
	movement     config.Movement
	crew         config.Crew
	aircraft     string
	collect      string
	flightNumber string
	json         bool
	cabin        bool
	live         liveFlags
}

func newDemoCommand() *cobra.Command {
	c := demoCommand{appraisal: config.Default().Appraisal, movement: config.Default().Movement, crew: config.Default().Crew}
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Record a flight without hardware, on emulated chips",
		Long: `Demo runs the daemon's own drivers, pipeline and store on emulated chips, whose
electrodes carry a simulated passenger or a recording. It runs as fast as it
can, unless --speed paces it. A paced demo answers status, flight and consent.

` + scenarioHelp(),
		Example: `  seatecg demo
  seatecg demo --duration 12h --seed 7 --data-dir flights
  seatecg demo --scenario asystole
  seatecg demo --scenario pillow
  seatecg demo --leads 12
  seatecg demo --cabin
  seatecg demo --live --seats 180
  seatecg demo --live --scenario collapse
  seatecg demo --scenario fibrillation --speed 1 --broker mqtt://localhost --seat 12A
  seatecg demo --record 101.hea --speed 1 --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.run(cmd) },
	}
	flags := cmd.Flags()
	flags.StringVar(&c.dataDir, "data-dir", "", "store the flight in `DIR`, not in a new temporary folder")
	flags.DurationVar(&c.duration, "duration", time.Hour, "fly for this `TIME`; without it, a record plays to its end")
	flags.Uint64Var(&c.seed, "seed", 1, "pick the simulated person and flight by the number `N`")
	addScenarioFlag(cmd, &c.scenario, &c.duration)
	flags.StringVar(&c.record, "record", "", "play the recording `FILE` in place of a simulated passenger")
	flags.IntVar(&c.leads, "leads", 1, "record `N` leads: 1 for a seat, 2 to 8 for an array, 12 for a patch")
	flags.StringVar(&c.reading.Channel, "channel", "", channelUsage)
	addReadingFlags(cmd, &c.reading)
	flags.Float64Var(&c.speed, "speed", 0, "run at `X` times real time")
	addModelFlag(cmd, &c.appraisal.Model)
	addMovementModelFlag(cmd, &c.movement.Model)
	flags.StringVar(&c.crew.Broker, "broker", "", "send alerts to the MQTT broker at `URL`, such as mqtt://localhost")
	flags.StringVar(&c.crew.Seat, "seat", "12A", "record, and send alerts, as the seat `NAME`")
	flags.StringVar(&c.aircraft, "aircraft", "", "record on the aircraft with the registration `REG`")
	flags.StringVar(&c.flightNumber, "flight-number", "", flightNumberUsage)
	flags.StringVar(&c.collect, "collect", "", "deliver the flight to the receiver at `URL` before the end")
	addJSONFlag(cmd, &c.json)
	flags.BoolVar(&c.cabin, "cabin", false, "fly a small cabin, collect its flights, and write their reports and an index")
	c.live.add(cmd)
	return cmd
}

func (c *demoCommand) run(cmd *cobra.Command) error {
	if c.duration < time.Second || c.duration > longestDemo {
		return usageErrorf("--duration must be from 1s to %.0fh, not %s", longestDemo.Hours(), c.duration)
	}
	if !(c.speed >= 0) || math.IsInf(c.speed, 1) {
		return usageErrorf("--speed must be above 0, or 0 for as fast as possible, not %g", c.speed)
	}
	if err := cmp.Or(checkLeads(c.leads), checkRate(cmd, c.reading.RateHz)); err != nil {
		return err
	}
	if r := c.reading; c.record == "" && (r.Channel != "" || r.RateHz != 0 || r.Unit != "") {
		return usageErrorf("--channel, --rate and --unit say how to read a file, and need --record")
	}
	if err := cmp.Or(checkLabel("aircraft", c.aircraft), checkLabel("flight-number", c.flightNumber)); err != nil {
		return err
	}
	if err := c.live.check(cmd, c.cabin); err != nil {
		return err
	}
	if c.cabin {
		return c.runCabin(cmd)
	}
	if c.live.on {
		return c.runLive(cmd)
	}
	if _, err := crew.ParseURL(c.crew.Broker); err != nil && cmd.Flags().Changed("broker") {
		return usageErrorf("--broker: %v", err)
	}
	if _, err := courier.ParseURL(c.collect); err != nil && cmd.Flags().Changed("collect") {
		return usageErrorf("--collect: %v", err)
	}
	if _, err := crew.ParseSeat(c.crew.Seat); err != nil {
		return usageErrorf("--seat: %v", err)
	}
	if c.record == "" {
		title := fmt.Sprintf("A simulated passenger (seed %d) on emulated chips%s. No figure here is from a real person.", c.seed, corpus.Playing(c.scenario))
		return c.play(cmd, passenger.New(passenger.Options{Seed: c.seed, Duration: c.duration, Scenario: c.scenario, Leads: c.leads}), title)
	}
	c.reading.AllLeads, c.reading.Warn = c.leads > 1, warner(cmd)
	rec, err := reader.OpenContext(cmd.Context(), c.record, c.reading)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("duration") {
		rec.Shorten(c.duration)
	}
	return errors.Join(c.play(cmd, rec, fmt.Sprintf("The record %s on emulated chips.", c.record)), rec.Close())
}

// play records the world as one flight, and shows the results.
func (c *demoCommand) play(cmd *cobra.Command, world sensors.Source, title string) (err error) {
	opts, err := c.daemonOptions(cmd)
	if err != nil {
		return err
	}
	seat, err := rig.New(world, rig.Options{Leads: c.leads, Speed: c.speed})
	if err != nil {
		return fmt.Errorf("%s: %w", cmp.Or(c.record, "demo"), err)
	}
	if opts.DataDir, err = c.folder(); err != nil {
		return errors.Join(err, seat.Close())
	}

	unlock, err := daemon.Lock(opts.DataDir)
	if err != nil {
		return errors.Join(err, seat.Close())
	}
	defer func() { err = errors.Join(err, unlock()) }()
	if daemon.Declined(opts.DataDir) {
		return errors.Join(fmt.Errorf("the passenger in %s has declined, so a demo records nothing there; name another --data-dir", opts.DataDir), seat.Close())
	}

	log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	var sender *courier.Courier
	if c.collect != "" {
		if sender, err = demoCourier(opts, c.collect, log); err != nil {
			return errors.Join(err, seat.Close())
		}
	}
	var reporter *crewseat.Reporter
	if c.crew.Broker != "" {
		if reporter, err = dialCrew(c.crew, opts.DataDir, log); err != nil {
			return errors.Join(err, seat.Close())
		}
		// A real console may be listening, so its crew must see that nobody is ill.
		opts.Crew, opts.Simulated = reporter, true
		defer func() {
			// Like run, a demo that is told to stop does not fail for the broker's sake.
			if closeErr := reporter.Close(); closeErr != nil && cmd.Context().Err() != nil {
				log.Warn("the crew was not told that the seat has stopped", "err", closeErr)
			} else {
				err = errors.Join(err, closeErr)
			}
		}()
	}

	info := seat.Info()
	out := newResults(cmd, resultsOptions{json: c.json, label: "Recording", durationS: float64(info.Samples) / info.RateHz})
	opts.OnEvent = func(e pipeline.Event) {
		out.add(e)
		if !opts.Unpaced {
			out.flush()
		}
	}
	var flight daemon.Result
	if opts.Unpaced {
		flight, err = daemon.Run(cmd.Context(), seat, opts)
	} else {
		opts.OnStart = func(int, string) { out.restart() }
		flight, err = servePaced(cmd, seat, opts, reporter, sender, log)
	}
	if err = errors.Join(err, seat.Close()); err != nil {
		out.abandon()
		return err
	}

	var deliveryErr error
	if sender != nil {
		deliveryErr = deliverAll(cmd.Context(), sender, opts.DataDir)
	}
	if _, err := os.Stat(flight.Path); err != nil && flight.Loss() == "" {
		out.abandon()
		fmt.Fprintf(cmd.ErrOrStderr(), "Flight %d was erased.\n", flight.ID)
		return deliveryErr
	}
	stored := fmt.Sprintf("Flight %d is stored in %s", flight.ID, flight.Path)
	if cmd.Context().Err() != nil {
		stored = "Stopped early. " + stored
	}
	// A demo that was stopped early still gets its report.
	path, reportErr := reportBeside(context.WithoutCancel(cmd.Context()), opts.DataDir, flight.ID)
	if reportErr == nil {
		stored += "\nIts report, for a browser, is " + path
	}
	if sender != nil && deliveryErr == nil {
		stored += "\nIt has arrived at " + c.collect
	}
	err = errors.Join(out.finish(title, stored), reportErr, deliveryErr)
	if c.json {
		fmt.Fprintf(cmd.ErrOrStderr(), "%s\n%s\n", title, stored)
	}
	return err
}

// folder returns that of --data-dir, or else a new temporary one.
func (c *demoCommand) folder() (string, error) {
	if c.dataDir != "" {
		return c.dataDir, nil
	}
	dir, err := os.MkdirTemp("", "seatecg-demo-")
	if err != nil {
		return "", fmt.Errorf("make a temporary folder: %w; name a folder with --data-dir", err)
	}
	return dir, nil
}

// servePaced runs a paced demo as the service that it would be in a seat, so that
// it answers status and commands. It returns the last flight.
func servePaced(cmd *cobra.Command, seat daemon.Seat, flight daemon.Options, reporter *crewseat.Reporter, sender *courier.Courier, log *slog.Logger) (last daemon.Result, err error) {
	var mu sync.Mutex
	opts := daemon.ServiceOptions{
		Flight: flight, Courier: sender, OnePassenger: true, EmptyAfter: emptyAfter(config.Default()), Log: log,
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
	err = control.Run(cmd.Context(), seat, opts, control.Doors{Socket: control.SocketIn(flight.DataDir), Reporter: reporter})
	return last, err
}
