package chips

import (
	"slices"
	"time"
)

// An Electrode is what an input of an ADS1298 is wired to.
type Electrode int

// The electrodes that the chip has to tell apart.
const (
	Elsewhere Electrode = iota
	RightArm
	LeftArm
	LeftLeg
	Wilson // the chip's own WCT pin
)

// A Pair is the wiring of one channel's positive and negative input.
type Pair struct{ P, N Electrode }

// ADS1298Options describe one specimen and what it is wired to.
type ADS1298Options struct {
	// Input gives the volts across each channel's inputs, where Wilson stands
	// for the mean of the three limbs. Nil means none.
	Input func(at time.Duration) [8]float64
	// Wiring has a pair for each channel.
	Wiring [8]Pair
	// ClockError and Wake are as in ADS1292Options.
	ClockError float64
	Wake       func(edge time.Duration) time.Duration
}

// NewADS1298 returns a chip that is given power at the clock's present time.
func NewADS1298(clock *Clock, o ADS1298Options) *ADS129x {
	return newADS129x(clock, &ads1298, 0x92, o)
}

var ads1298 = design{
	name: "ADS1298", channels: 8, oscillatorHz: 2.048e6, refVolts: 2.4,
	powerOnTime:   128 * time.Millisecond,
	resetTime:     9 * time.Microsecond,
	referenceTime: 150 * time.Millisecond,
	firstChannel:  0x05, lastInput: 7,
	reference: bit{0x03, 0b1000_0000}, fourVolts: bit{0x03, 0b0010_0000}, singleShot: bit{0x17, 0b0000_1000},
	registers: []registerRule{
		{name: "ID", readOnly: 0b1111_1111},
		{name: "CONFIG1", reset: 0x06, zeros: 0b0001_1000},
		{name: "CONFIG2", reset: 0x40, zeros: 0b1000_1000, invalid: func(v byte) bool { return v&3 == 2 }},
		{name: "CONFIG3", reset: 0x40, ones: 0b0100_0000, readOnly: 0b0000_0001},
		{name: "LOFF", invalid: func(v byte) bool { return v&3 == 2 }},
		{name: "CH1SET"}, {name: "CH2SET"}, {name: "CH3SET"}, {name: "CH4SET"},
		{name: "CH5SET"}, {name: "CH6SET"}, {name: "CH7SET"}, {name: "CH8SET"},
		{name: "RLD_SENSP"}, {name: "RLD_SENSN"},
		{name: "LOFF_SENSP"}, {name: "LOFF_SENSN"}, {name: "LOFF_FLIP"},
		{name: "LOFF_STATP", readOnly: 0b1111_1111},
		{name: "LOFF_STATN", readOnly: 0b1111_1111},
		{name: "GPIO", reset: 0x0F},
		{name: "PACE", zeros: 0b1110_0000},
		{name: "RESP", ones: 0b0010_0000},
		{name: "CONFIG4", zeros: 0b0001_0001},
		{name: "WCT1"}, {name: "WCT2"},
	},
	rateHz: func(config1 byte) int { return 16000 << (config1 >> 7) >> (config1 & 7) },
	testWave: func(config2 byte) (height float64, period time.Duration) {
		height = float64(config2 >> 4 & 1 << (config2 >> 2 & 1))
		return height, [4]time.Duration{1024 * time.Millisecond, 512 * time.Millisecond}[config2&3]
	},
}

// wilsonDriven reports whether the three amplifiers of the Wilson terminal are
// on. They must then have one limb each, or every chest lead is quietly wrong.
func (a *ADS129x) wilsonDriven() bool {
	wct1, wct2 := a.regs[0x18], a.regs[0x19]
	if wct1&0b1000 == 0 || wct2>>6 != 0b11 {
		return false
	}
	var limbs [3]Electrode
	for amplifier, input := range [...]byte{wct1 & 7, wct2 >> 3 & 7, wct2 & 7} {
		pair := a.opts.Wiring[input/2]
		limbs[amplifier] = [...]Electrode{pair.P, pair.N}[input%2]
	}
	slices.Sort(limbs[:])
	if limbs != [...]Electrode{RightArm, LeftArm, LeftLeg} {
		a.foul("WCT1 = %02X and WCT2 = %02X do not average the three limbs", wct1, wct2)
	}
	return true
}
