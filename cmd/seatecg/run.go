package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/internal/crew"
	crewseat "github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/daemon"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func newRunCommand() *cobra.Command {
	var configFile string
	cmd := &cobra.Command{
		Use:   "run --config FILE",
		Short: "Record a flight from the seat's sensors",
		Long: `Run is the daemon. It samples the seat's chips, analyses the signal and stores
both as a new flight, until SIGTERM or SIGINT ends it. If the settings name a
broker, it sends alerts to the crew.`,
		Example: `  seatecg config > seatecg.toml
  seatecg run --config seatecg.toml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if configFile == "" {
				return usageErrorf("run needs --config FILE; 'seatecg config' prints one to start from")
			}
			return run(cmd, configFile)
		},
	}
	cmd.Flags().StringVar(&configFile, "config", "", "read the settings from `FILE` (required)")
	return cmd
}

func run(cmd *cobra.Command, configFile string) error {
	cfg, err := config.Load(configFile)
	if err != nil {
		return err
	}
	opts, err := daemonOptions(cfg)
	if err != nil {
		return fmt.Errorf("%s: %w", configFile, err)
	}
	log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: cfg.Level()}))
	if cfg.Crew.Broker != "" {
		// This comes first, so that alerts from before a restart leave even if the chips have failed.
		reporter, err := dialCrew(cfg.Crew, cfg.DataDir, log)
		if err != nil {
			return fmt.Errorf("%s: [crew]: %w", configFile, err)
		}
		defer func() {
			if err := reporter.Close(); err != nil {
				log.Warn("the crew was not told that the seat has stopped", "err", err)
			}
		}()
		opts.Crew = reporter
	}
	if err := hal.InitHost(); err != nil {
		return err
	}
	seat, err := hal.Open(cmd.Context(), cfg.Hardware(), hal.SystemClock())
	if err != nil {
		return err
	}
	return errors.Join(recordLogged(cmd.Context(), seat, opts, log), seat.Close())
}

func daemonOptions(cfg config.Config) (daemon.Options, error) {
	opts, err := pipelineOptions(cfg.Appraisal)
	if err != nil {
		return daemon.Options{}, fmt.Errorf("appraisal.model: %w", err)
	}
	opts.Limits = pipeline.Limits(cfg.Alerts)
	settings, err := toml.Marshal(cfg)
	return daemon.Options{DataDir: cfg.DataDir, Pipeline: opts, Settings: string(settings)}, err
}

// dialCrew starts to report to the broker, with the outbox in dataDir.
func dialCrew(c config.Crew, dataDir string, log *slog.Logger) (*crewseat.Reporter, error) {
	id, err := crew.ParseSeat(c.Seat)
	if err != nil {
		return nil, err
	}
	broker := crew.Options{
		URL: c.Broker, Username: c.Username, CAFile: c.CAFile, CertFile: c.CertFile, KeyFile: c.KeyFile,
		Codec: crew.Codec{Prefix: c.Prefix, Encoding: crew.Encoding(c.Encoding)},
	}
	if c.PasswordFile != "" {
		if broker.Password, err = crew.ReadPassword(c.PasswordFile); err != nil {
			return nil, err
		}
	}
	heartbeat := time.Duration(c.HeartbeatS * float64(time.Second))
	return crewseat.Dial(crewseat.Options{Seat: id, Dir: dataDir, Heartbeat: heartbeat, Log: log}, broker)
}

func pipelineOptions(a config.Appraisal) (pipeline.Options, error) {
	model, err := loadModel(a.Model)
	return pipeline.Options{Model: model, Threshold: a.Threshold, ContactOnN: a.ContactOnN, ContactOffN: a.ContactOffN}, err
}

// recordLogged records one flight. The log tells how the seat works, and
// nothing about the passenger's heart.
func recordLogged(ctx context.Context, seat sensors.Source, opts daemon.Options, log *slog.Logger) error {
	opts.Started = time.Now()
	opts.OnStart = func(id int, path string) {
		log.Info("flight started", "id", id, "path", path, "rate_hz", seat.Info().RateHz)
	}
	opts.OnEvent = func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Contact:
			log.Debug("contact", "t", e.T, "state", e.State)
		case pipeline.Gap:
			log.Debug("gap", "start", e.Start, "end", e.End)
		}
	}
	flight, err := daemon.Run(ctx, seat, opts)
	if flight.ID == 0 {
		return err
	}
	if loss := describeLoss(flight); loss != "" {
		log.Warn(loss, "id", flight.ID)
	}
	s := flight.Summary
	log.Info("flight ended", "id", flight.ID, "duration_s", s.DurationS, "usable_s", s.UsableS, "gap_s", s.GapS)
	return err
}

// describeLoss says what a flight lacks because the machine fell behind, if anything.
func describeLoss(r daemon.Result) string {
	if r.DroppedSamples+r.UnstoredSamples+r.UnstoredEvents == 0 {
		return ""
	}
	return fmt.Sprintf("the machine fell behind: %d samples were not analysed, and %d samples and %d events were analysed but not stored",
		r.DroppedSamples, r.UnstoredSamples, r.UnstoredEvents)
}
