package ads1115

import (
	"math"
	"slices"
	"strings"
	"testing"

	"periph.io/x/conn/v3/i2c/i2ctest"
)

// The transcripts are derived from the datasheet, not recorded from a chip.

func write(register byte, value uint16) i2ctest.IO {
	return i2ctest.IO{Addr: 0x49, W: []byte{register, byte(value >> 8), byte(value)}}
}

func read(register byte, value uint16) i2ctest.IO {
	return i2ctest.IO{Addr: 0x49, W: []byte{register}, R: []byte{byte(value >> 8), byte(value)}}
}

// opening ends with the first poll, which finds the chip idle.
func opening(config uint16, then ...i2ctest.IO) []i2ctest.IO {
	return append([]i2ctest.IO{
		write(2, 0x5AA5), read(2, 0x5AA5), write(2, 0x8000), read(2, 0x8000),
		write(1, config), read(1, 0x8000|config), read(1, 0x8000|config),
	}, then...)
}

// convert opens a chip and converts an input, in exactly the given transfers.
func convert(t *testing.T, maxVolts float64, input int, ops []i2ctest.IO) (volts float64, err error) {
	t.Helper()
	bus := &i2ctest.Playback{Ops: ops, DontPanic: true}
	d, err := New(bus, Opts{Address: 0x49, MaxVolts: maxVolts})
	for done := false; err == nil && !done; {
		before := bus.Count
		if volts, done, err = d.Poll(input); bus.Count > before+1 {
			t.Errorf("one poll made %d transfers", bus.Count-before)
		}
	}
	if err := bus.Close(); err != nil {
		t.Error(err)
	}
	return volts, err
}

func TestConversionWaitsUntilTheChipIsIdle(t *testing.T) {
	for input, tc := range []struct {
		maxVolts    float64
		start, code uint16
		want        float64
	}{
		{3.3, 0xC3E3, 26400, 3.3},
		{3.3, 0xD3E3, 0xFFFF, -0.000125},
		{3.3, 0xE3E3, 0x7FFF, 4.095875},
		{5, 0xF1E3, 0x4000, 3.072},
	} {
		busy := read(1, tc.start&0x7FFF)
		ops := opening(tc.start&0x4FFF, write(1, tc.start), busy, busy, read(1, tc.start), read(0, tc.code))
		if got, err := convert(t, tc.maxVolts, input, ops); err != nil || math.Abs(got-tc.want) > 1e-9 {
			t.Errorf("input %d: got %v V and %v, want %v", input, got, err, tc.want)
		}
	}
}

func TestFaultsAreNamed(t *testing.T) {
	started := slices.Clip(opening(0x43E3, write(1, 0xC3E3)))
	for want, ops := range map[string][]i2ctest.IO{
		"ADS1115 at 0x49 on playback: no answer": nil,
		"wrong chip":                             {write(2, 0x5AA5), read(2, 0x5AA0)},
		"settings changed":                       append(started, read(1, 0x8583)),
		"does not end":                           append(started, slices.Repeat([]i2ctest.IO{read(1, 0x43E3)}, maxBusyPolls+1)...),
	} {
		if _, err := convert(t, 3.3, 0, ops); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
