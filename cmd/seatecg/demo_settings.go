package main

import (
	"fmt"
	"time"

	"github.com/pelletier/go-toml/v2"

	"github.com/seatecg/seatecg/config"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/seat/daemon"
)

// demoSettings is what a flight keeps in place of a configuration file.
type demoSettings struct {
	Demo struct {
		Simulated bool `toml:"simulated"`
		// Seed is text, since it can exceed TOML's integers.
		Seed     string             `toml:"seed,omitempty"`
		Scenario passenger.Scenario `toml:"scenario,omitempty"`
		Leads    int                `toml:"leads,omitempty"`
	} `toml:"demo" comment:"Recorded on emulated chips."`
	Appraisal config.Appraisal `toml:"appraisal"`
}

func (c *demoCommand) daemonOptions() (daemon.Options, error) {
	opts, err := pipelineOptions(c.appraisal)
	if err != nil {
		return daemon.Options{}, err
	}
	if err := useMovement(&opts, c.movement); err != nil {
		return daemon.Options{}, err
	}
	opts.Waves = config.Default().Waves.Enabled
	settings := demoSettings{Appraisal: c.appraisal}
	if c.leads > 1 {
		settings.Demo.Leads = c.leads
	}
	if c.record == "" {
		settings.Demo.Simulated, settings.Demo.Seed, settings.Demo.Scenario = true, fmt.Sprint(c.seed), c.scenario
	}
	text, err := toml.Marshal(settings)
	return daemon.Options{DataDir: c.dataDir, Pipeline: opts, Started: time.Now(), Settings: string(text), Unpaced: c.speed == 0}, err
}
