package main

import (
	"context"
	"errors"
	"log/slog"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/rig/passenger"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// endingSeat is a source that calls end in place of reading past 20 s.
type endingSeat struct {
	sensors.Source
	end  func() error
	read int64
}

func (s *endingSeat) Read(ctx context.Context, c *sensors.Chunk) error {
	if float64(s.read) >= 20*s.Info().RateHz {
		return s.end()
	}
	err := s.Source.Read(ctx, c)
	s.read = c.End()
	return err
}

func TestRunKeepsTheFlightHoweverItEnds(t *testing.T) {
	for name, fault := range map[string]error{"signal": nil, "fault": errors.New("the chip is gone")} {
		t.Run(name, func(t *testing.T) {
			cfg := config.Default()
			// No back presses this hard, which shows that the setting is heeded.
			cfg.DataDir, cfg.Appraisal.ContactOnN = t.TempDir(), 1000
			opts, err := daemonOptions(cfg)
			if err != nil {
				t.Fatal(err)
			}
			opts.Unpaced = true
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			seat := &endingSeat{Source: passenger.New(passenger.Options{Seed: 1, Duration: time.Hour}), end: func() error {
				if fault != nil {
					return fault
				}
				cancel()
				return ctx.Err()
			}}
			var log strings.Builder
			if err := recordLogged(ctx, seat, opts, slog.New(slog.NewTextHandler(&log, nil))); !errors.Is(err, fault) {
				t.Errorf("got %v, want %v", err, fault)
			}
			want := regexp.MustCompile(`msg="flight started" id=1 .*\n.*msg="flight ended" id=1 duration_s=20 usable_s=0 gap_s=0\n$`)
			if !want.MatchString(log.String()) {
				t.Errorf("the log is\n%swant %s", &log, want)
			}

			flight, err := store.OpenLatest(cfg.DataDir)
			if err != nil {
				t.Fatal(err)
			}
			var stored config.Config
			entry := flight.Entry()
			if err := errors.Join(toml.Unmarshal([]byte(flight.Header().Settings), &stored), flight.Close()); err != nil {
				t.Fatal(err)
			}
			if !entry.Complete || entry.Summary.DurationS != 20 || stored != cfg {
				t.Errorf("stored %+v with %+v", entry, stored)
			}
		})
	}
}
