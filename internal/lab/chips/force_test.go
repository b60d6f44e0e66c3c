package chips

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

// stairs puts 1 V on input 0, 2 V on input 1, and so on.
func stairs(input int, _ time.Duration) float64 { return float64(input + 1) }

func TestADS1115(t *testing.T) {
	// A word of a script is a wait or a write, and a pointer alone is also a read.
	for name, tc := range map[string]struct {
		script, want, foul string
	}{
		"reset value":      {script: "01", want: "8583"},
		"threshold":        {script: "021234 02", want: "1234"},
		"busy":             {script: "01C3E3 01", want: "43E3"},
		"idle":             {script: "01C3E3 +2ms 01", want: "C3E3"},
		"2 V":              {script: "01D3E3 +2ms 00", want: "3E80"},
		"over range":       {script: "01F5E3 +2ms 00", want: "7FFF"},
		"differential":     {script: "0183E3 +2ms 00", want: "E0C0"},
		"stale conversion": {"01C3E3 +2ms 01D3E3 00", "1F40", "stale"},
		"slept just 1/DR":  {"01C383 +7813us 00", "0000", "stale"},
		"start while busy": {"01C3E3 01D3E3 +5ms 00", "1F40", "start is lost"},
		"continuous":       {script: "0142E3", foul: "continuous"},
		"half a register":  {script: "01C3", foul: "1 bytes"},
		"read-only":        {script: "001234", foul: "read-only"},
		"no such register": {script: "071234", foul: "no register"},
	} {
		var clock Clock
		a := NewADS1115(&clock, ADS1115Options{Input: stairs, ClockError: -0.1})
		bus := a.Open("i2c")
		var r []byte
		for word := range strings.FieldsSeq(tc.script) {
			if d, err := time.ParseDuration(word); err == nil {
				clock.Sleep(d)
				continue
			}
			w, err := hex.DecodeString(word)
			if len(w) == 1 {
				r = make([]byte, 2)
			}
			if err != nil || bus.Tx(0x48, w, r) != nil {
				t.Fatalf("cannot send %q", word)
			}
		}
		if got := fmt.Sprintf("%X", r); got != tc.want {
			t.Errorf("%s: read %s, want %s", name, got, tc.want)
		}
		wantFoul(t, name, a.Err(), tc.foul)
		if bus.Tx(0x49, []byte{1}, nil) == nil {
			t.Error("another address was acknowledged")
		}
	}
}

func TestMCP3208(t *testing.T) {
	const slow = 250 * physic.KiloHertz
	for name, tc := range map[string]struct {
		f                physic.Frequency
		mode             spi.Mode
		sent, want, foul string
	}{
		"input 0":       {slow, spi.Mode0, "060000", "FFE3E8", ""},
		"input 2":       {slow, spi.Mode3, "068000", "FFEBB8", ""},
		"over range":    {slow, spi.Mode0, "07C000", "FFEFFF", ""},
		"differential":  {slow, spi.Mode0, "044000", "FFE3E8", ""},
		"wrong mode":    {slow, spi.Mode1, "060000", "FFE3E8", "not Mode0"},
		"too fast":      {2 * physic.MegaHertz, spi.Mode0, "060000", "FFE3E8", "outside"},
		"too slow":      {physic.KiloHertz, spi.Mode0, "060000", "FFE3E8", "outside"},
		"two bytes":     {slow, spi.Mode0, "0600", "FFFF", "cut off"},
		"as an MCP3008": {slow, spi.Mode0, "018000", "FFFFFF", "cut off"},
	} {
		m := NewMCP3208(&Clock{}, MCP3208Options{Input: stairs, RefVolts: 4.096})
		if got := run(t, m.clock, connect(t, m.Open("spi"), tc.f, tc.mode), tc.sent); got != tc.want {
			t.Errorf("%s: got %s, want %s", name, got, tc.want)
		}
		wantFoul(t, name, m.Err(), tc.foul)
	}
}
