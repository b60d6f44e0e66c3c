package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/lab/passenger"
)

// scenarioDuration leaves time for the slowest alert, that of an irregular rhythm.
const scenarioDuration = 4 * time.Minute

// scenarioHelp lists the scenarios for a command's help.
func scenarioHelp() string {
	const perLine = 4
	var arrests, rhythms, harmless []string
	for _, s := range passenger.Scenarios {
		switch {
		case s.Arrest():
			arrests = append(arrests, string(s))
		case s.Emergency():
			rhythms = append(rhythms, string(s))
		default:
			harmless = append(harmless, string(s))
		}
	}
	list := func(title string, names []string) string {
		var lines []string
		for line := range slices.Chunk(names, perLine) {
			lines = append(lines, strings.Join(line, ", "))
		}
		return fmt.Sprintf("\n  %-15s%s", title, strings.Join(lines, ",\n"+strings.Repeat(" ", 17)))
	}
	return "The scenarios of --scenario:" + list("arrests", arrests) + list("other rhythms", rhythms) + list("no emergency", harmless)
}

// addScenarioFlag gives --scenario to a command that has --duration.
func addScenarioFlag(cmd *cobra.Command, scenario *passenger.Scenario, duration *time.Duration) {
	var names []string
	for _, s := range passenger.Scenarios {
		names = append(names, string(s))
	}
	cmd.Flags().Var(oneValueOf((*string)(scenario), names...), "scenario", fmt.Sprintf(
		"play the scenario `NAME` after %s, in a flight of %.0fm unless --duration is given", passenger.DefaultOnset, scenarioDuration.Minutes()))
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		switch given := cmd.Flags().Changed; {
		case !given("scenario"):
		case given("record"):
			return usageErrorf("--scenario needs the simulated passenger, whom --record replaces; give only one of them")
		case !given("duration"):
			*duration = scenarioDuration
		case *duration <= passenger.DefaultOnset:
			return usageErrorf("a scenario begins after %s, so --duration must be longer than that, not %s", passenger.DefaultOnset, *duration)
		}
		return nil
	}
}

// playing continues a sentence about a simulated passenger with their scenario, if any.
func playing(s passenger.Scenario) string {
	if s == "" {
		return ""
	}
	return fmt.Sprintf(", with the scenario %s from %s", s, words.Clock(passenger.DefaultOnset.Seconds()))
}
