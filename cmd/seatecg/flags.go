package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/internal/recording"
)

// addReadingFlags gives a command the flags that the readers' errors ask for.
func addReadingFlags(cmd *cobra.Command, opts *recording.Options) {
	cmd.Flags().Float64Var(&opts.RateHz, "rate", 0, "read at `HZ` samples a second, whatever the file says")
	cmd.Flags().StringVar(&opts.Unit, "unit", "", "read the ECG as `mV|uV|V`, whatever the file says")
}

// checkReadingFlags also gives the unit its usual spelling.
func checkReadingFlags(cmd *cobra.Command, opts *recording.Options) error {
	if rate := opts.RateHz; cmd.Flags().Changed("rate") && !(rate >= observe.MinRateHz && rate <= observe.MaxRateHz) {
		return usageErrorf("--rate must be from %d to %d Hz, not %g", observe.MinRateHz, observe.MaxRateHz, rate)
	}
	for _, unit := range []string{"", "mV", "uV", "µV", "V"} {
		if strings.EqualFold(opts.Unit, unit) {
			opts.Unit = unit
			return nil
		}
	}
	return usageErrorf("--unit must be mV, uV or V, not %q", opts.Unit)
}

// eitherFlag refuses two flags that exclude each other.
func eitherFlag(cmd *cobra.Command, a, b string) error {
	if cmd.Flags().Changed(a) && cmd.Flags().Changed(b) {
		return usageErrorf("give --%s or --%s, not both", a, b)
	}
	return nil
}

// wantedValues describes the types of flag whose own errors are those of Go's parsers.
var wantedValues = map[string]string{
	"bool":     "true or false",
	"duration": "a time with its unit, such as 90s, 10m or 1h30m",
	"float64":  "a number, such as 250 or 0.5",
	"int":      "a whole number, such as 3",
	"uint64":   "a whole number from 0 up, such as 7",
}

func explainFlagError(_ *cobra.Command, err error) error {
	if e, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if want, ok := wantedValues[e.GetFlag().Value.Type()]; ok {
			return fmt.Errorf("--%s must be %s, not %q", e.GetFlag().Name, want, e.GetValue())
		}
	}
	return err
}
