package chips

import (
	"cmp"
	"time"
)

// ADS1292Options describe one specimen and what it is wired to.
type ADS1292Options struct {
	// Input gives the volts across each channel's electrodes. Nil means none.
	Input func(at time.Duration) [2]float64
	// ID replaces the ID of an ADS1292R.
	ID byte
	// ClockError is how much too fast the oscillator runs: 0.01 is 1 %.
	ClockError float64
	// Wake gives the time at which a process that waits for DRDY gets to run,
	// if it fell at the given time. Nil means at once.
	Wake func(edge time.Duration) time.Duration
}

// NewADS1292 returns an ADS1292R that is given power at the clock's present time.
func NewADS1292(clock *Clock, o ADS1292Options) *ADS129x {
	wide := ADS1298Options{ClockError: o.ClockError, Wake: o.Wake}
	if o.Input != nil {
		wide.Input = func(at time.Duration) [mostChannels]float64 {
			volts := o.Input(at)
			return [mostChannels]float64{volts[0], volts[1]}
		}
	}
	return newADS129x(clock, &ads1292, cmp.Or(o.ID, 0x73), wide)
}

var ads1292 = design{
	name: "ADS1292", channels: 2, oscillatorHz: 512e3, refVolts: 2.42, offsetCal: true,
	powerOnTime:   32 * time.Millisecond,
	resetTime:     70 * time.Microsecond,
	referenceTime: 100 * time.Millisecond,
	firstChannel:  0x04, lastInput: 9,
	reference: bit{0x02, 0b0010_0000}, fourVolts: bit{0x02, 0b0001_0000}, singleShot: bit{0x01, 0b1000_0000},
	registers: []registerRule{
		{name: "ID", readOnly: 0b1111_1111},
		{name: "CONFIG1", reset: 0x02, zeros: 0b0111_1000},
		{name: "CONFIG2", reset: 0x80, ones: 0b1000_0000, zeros: 0b0000_0100},
		{name: "LOFF", reset: 0x10, ones: 0b0001_0000, zeros: 0b0000_0010},
		{name: "CH1SET"},
		{name: "CH2SET"},
		{name: "RLD_SENS"},
		{name: "LOFF_SENS", zeros: 0b1100_0000},
		{name: "LOFF_STAT", zeros: 0b1010_0000, readOnly: 0b0001_1111},
		{name: "RESP1", ones: 0b0000_0010},
		{name: "RESP2", reset: 0x02, ones: 0b0000_0001, zeros: 0b0111_1000},
		{name: "GPIO", reset: 0x0C, zeros: 0b1111_0000},
	},
	rateHz: func(config1 byte) int { return 125 << (config1 & 7) },
	testWave: func(config2 byte) (height float64, period time.Duration) {
		return float64(config2 >> 1 & 1), time.Duration(config2&1) * time.Second
	},
}
