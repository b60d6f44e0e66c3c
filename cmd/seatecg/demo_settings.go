package main

import (
	"fmt"
	"time"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// demoSettings is what a flight keeps in place of a configuration file.
type demoSettings struct {
	Demo      demoOrigin       `toml:"demo" comment:"Recorded on emulated chips."`
	Appraisal config.Appraisal `toml:"appraisal"`
}

// demoOrigin says what the emulated chips carried.
type demoOrigin struct {
	Simulated bool `toml:"simulated"`
	// Seed is text, since it can exceed TOML's integers.
	Seed     string             `toml:"seed,omitempty"`
	Scenario passenger.Scenario `toml:"scenario,omitempty"`
	Leads    int                `toml:"leads,omitempty"`
}

func (c *demoCommand) daemonOptions(cmd *cobra.Command) (daemon.Options, error) {
	opts, err := pipelineOptions(c.appraisal)
	if err != nil {
		return daemon.Options{}, err
	}
	if err := useMovement(&opts, c.movement); err != nil {
		return daemon.Options{}, err
	}
	warnIfStale(opts.Model, c.appraisal.Model, warner(cmd))
	opts.Waves = config.Default().Waves.Enabled
	settings := demoSettings{Appraisal: c.appraisal}
	if c.leads > 1 {
		settings.Demo.Leads = c.leads
	}
	if c.record == "" {
		settings.Demo.Simulated, settings.Demo.Seed, settings.Demo.Scenario = true, fmt.Sprint(c.seed), c.scenario
	}
	text, err := toml.Marshal(settings)
	return daemon.Options{
		DataDir: c.dataDir, Pipeline: opts, Unpaced: c.speed == 0,
		Identity: identityOf(c.crew.Seat, c.aircraft, c.flightNumber), Started: time.Now(), Settings: string(text),
	}, err
}
