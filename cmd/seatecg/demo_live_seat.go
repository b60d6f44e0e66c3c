package main

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/console"
	"github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// liveSeat is a seat of demo --live. It obeys the crew, and has nothing stored to erase.
type liveSeat struct {
	reporter *seat.Reporter
	pipeline pipeline.Options
	speed    float64
	over     chan error // the passenger's signal has ended by itself

	mu              sync.Mutex
	who             passenger.Options
	flights         int
	ended, declined bool
	land            func() // ends the flight under way, if it has not ended
}

// run flies until ctx ends or a passenger's signal does.
func (s *liveSeat) run(ctx context.Context) (err error) {
	s.over = make(chan error, 1)
	ctx, stop := context.WithCancel(ctx)
	s.takeOff(ctx)
	s.reporter.OnOrder(func(_ context.Context, action crew.Action, _ int) error {
		return s.obey(ctx, action)
	})
	select {
	case <-ctx.Done():
	case err = <-s.over:
	}
	stop()
	return errors.Join(err, s.obey(ctx, crew.ActionEnd), s.reporter.Close())
}

func (s *liveSeat) obey(ctx context.Context, action crew.Action) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case action == crew.ActionEnd:
		s.ended = true
		s.land()
	case action == crew.ActionDecline:
		s.declined = true
		s.land()
	case action == crew.ActionBegin && s.declined && !s.ended:
		return errors.New("the passenger has declined")
	case s.ended || s.declined:
		s.ended, s.declined = false, false
		s.takeOff(ctx)
	}
	var status crew.Status
	if s.declined {
		status.Paused = crew.PauseDeclined
	} else if s.ended {
		status.Paused = crew.PauseNoFlight
	}
	s.reporter.SetStatus(status)
	return nil
}

func (s *liveSeat) takeOff(ctx context.Context) {
	s.flights++
	s.reporter.Begin(s.flights)
	source := paced{passenger.New(s.who), time.Now(), s.speed}
	// The next passenger is another, and well.
	s.who = passenger.Options{Seed: s.who.Seed + console.MaxSeats, RateHz: s.who.RateHz, Duration: s.who.Duration}
	ctx, stop := context.WithCancel(ctx)
	var flying sync.WaitGroup
	flying.Go(func() {
		if err := pipeline.Run(ctx, source, s.pipeline, s.reporter.Observe); ctx.Err() == nil {
			select {
			case s.over <- err:
			default:
			}
		}
	})
	s.land = func() {
		stop()
		flying.Wait()
		s.reporter.End()
	}
}

// paced holds each chunk back until its last sample is due.
type paced struct {
	sensors.Source
	start time.Time
	speed float64
}

func (p paced) Read(ctx context.Context, c *sensors.Chunk) error {
	if err := p.Source.Read(ctx, c); err != nil {
		return err
	}
	due := time.Duration(float64(c.End()) / p.Info().RateHz / p.speed * float64(time.Second))
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(due - time.Since(p.start)):
		return nil
	}
}
