package ads129x

import (
	"fmt"
	"slices"

	"periph.io/x/conn/v3/gpio"
)

// The chips. Each name also stands for the variant with respiration, such as the ADS1292R.
const (
	ADS1292 = "ads1292"
	ADS1298 = "ads1298"
)

// Opts are the chip's settings.
type Opts struct {
	// Chip is ADS1292, which empty means too, or ADS1298.
	Chip string
	// RateHz is the nominal rate: 250, 500 or 1000, and for an ADS1292 also 125.
	RateHz int
	// Gain is 1, 2, 3, 4, 6, 8 or 12.
	Gain int
	// Channels is how many are used, from channel 1 on. The rest are powered down.
	Channels int
	// Leads may name the first of those. It tells which of them are unused after
	// all, and where an ADS1298 finds the limbs for its right-leg drive and its
	// Wilson terminal.
	Leads LeadMap
	// Reset is the PWDN/RESET pin, or nil if that is tied high.
	Reset gpio.PinOut
	// TestSignal replaces the electrodes with the chip's own square wave, ±1 mV at 1 Hz.
	TestSignal bool
}

func (o Opts) family() *family {
	if o.Chip == ADS1298 {
		return &ads1298
	}
	return &ads1292
}

// Check refuses settings that the chip does not have.
func (o Opts) Check() error {
	switch f := o.family(); {
	case o.Chip != "" && o.Chip != ADS1292 && o.Chip != ADS1298:
		return fmt.Errorf("chip %q is neither %s nor %s", o.Chip, ADS1292, ADS1298)
	case !slices.Contains(f.ratesHz, o.RateHz):
		return fmt.Errorf("a rate of %d Hz is not one of %v", o.RateHz, f.ratesHz)
	case !slices.Contains(gains, o.Gain):
		return fmt.Errorf("a gain of %d is not one of %v", o.Gain, slices.Sorted(slices.Values(gains)))
	case o.Channels < 1 || o.Channels > f.channels:
		return fmt.Errorf("%d channels are not from 1 to %d", o.Channels, f.channels)
	case len(o.Leads) > o.Channels:
		return fmt.Errorf("%d leads do not fit on %d channels", len(o.Leads), o.Channels)
	}
	return o.Leads.Check()
}

// Uses reports whether a channel, counted from 0, is powered.
func (o Opts) Uses(channel int) bool {
	return channel < o.Channels && (channel >= len(o.Leads) || o.Leads[channel] != Unused)
}

// Scale returns the size of one code and the values at which the converter
// clips, all in millivolts at the electrodes.
func (o Opts) Scale() (stepMV, minMV, maxMV float64) {
	stepMV = o.family().refMV / float64(o.Gain*maxCode)
	return stepMV, (-maxCode - 1) * stepMV, maxCode * stepMV
}
