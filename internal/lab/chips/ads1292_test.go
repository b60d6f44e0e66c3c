package chips

import (
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

// Scripts are transfers in hex, and waits such as +1ms.
const (
	awake     = "+40ms 1100 "
	streaming = awake + "4200A000 +100ms 0800 " // at 500 Hz and a gain of 6
	readData  = " 1200000000000000000000"
)

func connect(t *testing.T, port spi.Port, f physic.Frequency, mode spi.Mode) spi.Conn {
	t.Helper()
	c, err := port.Connect(f, mode, 8)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// run plays a script and returns the reply to its last transfer.
func run(t *testing.T, clock *Clock, c spi.Conn, script string) (reply string) {
	t.Helper()
	for word := range strings.FieldsSeq(script) {
		if d, err := time.ParseDuration(word); err == nil {
			clock.Sleep(d)
			continue
		}
		w, err := hex.DecodeString(word)
		r := make([]byte, len(w))
		if err != nil || c.Tx(w, r) != nil {
			t.Fatalf("cannot send %q", word)
		}
		reply = fmt.Sprintf("%X", r)
	}
	return reply
}

// wantFoul checks that err holds want, or is nil if that is empty.
func wantFoul(t *testing.T, what string, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want %q", what, err, want)
	}
}

func startADS1292(t *testing.T, o ADS1292Options, script string) (a *ADS129x, c spi.Conn, reply string) {
	t.Helper()
	a = NewADS1292(&Clock{}, o)
	c = connect(t, a.Open("spi"), 500*physic.KiloHertz, spi.Mode1)
	return a, c, run(t, a.clock, c, script)
}

func TestADS1292CatchesAWrongPort(t *testing.T) {
	for _, tc := range []struct {
		f          physic.Frequency
		mode       spi.Mode
		clockError float64
		want       string
	}{
		{physic.MegaHertz, spi.Mode1, 0, ""},
		{physic.MegaHertz, spi.Mode1, -0.03, "no time to decode"},
		{2 * physic.MegaHertz, spi.Mode1, 0, "no time to decode"},
		{physic.MegaHertz, spi.Mode0, 0, "not Mode1"},
		{physic.MegaHertz, spi.Mode1 | spi.LSBFirst, 0, "not Mode1"},
	} {
		a := NewADS1292(&Clock{}, ADS1292Options{ClockError: tc.clockError})
		connect(t, a.Open("spi"), tc.f, tc.mode)
		wantFoul(t, fmt.Sprint(tc), a.Err(), tc.want)
	}
}

func TestADS1292CatchesAWrongDriver(t *testing.T) {
	for script, want := range map[string]string{
		streaming + "+10ms" + readData:   "",
		"+10ms 1100":                     "during power-on",
		awake + "0600 1100":              "or reset",
		"+40ms 20000000":                 "RDATAC",
		awake + "0600 +1ms 41000100":     "RDATAC",
		"+40ms" + readData:               "RDATAC",
		"+40ms 11":                       "cut off",
		awake + "410001":                 "cut off",
		awake + "12000000":               "cut off",
		awake + "12FFFFFFFFFFFFFFFFFF":   "FF sent during a read",
		awake + "42002000":               "CONFIG2 = 20 breaks a fixed bit",
		awake + "43000000":               "LOFF = 00 breaks a fixed bit",
		awake + "49000000":               "RESP1 = 00 breaks a fixed bit",
		awake + "4A000200":               "RESP2 = 02 breaks a fixed bit",
		awake + "41008600 41000A00":      "CONFIG1 = 0A breaks a fixed bit",
		awake + "41000700":               "invalid rate",
		awake + "44007000":               "invalid gain",
		awake + "4200B000":               "4 V reference",
		awake + "2B01000000":             "no register 0C",
		awake + "1300":                   "unknown command",
		awake + "0400 0800":              "in standby",
		awake + "0400 0200 0800 0A00 00": "",
	} {
		a, _, _ := startADS1292(t, ADS1292Options{}, script)
		wantFoul(t, script, a.Err(), want)
	}
}

func TestADS1292Replies(t *testing.T) {
	// Channel 1 is 1 mV, or 20798 codes at a gain of 6. Channel 2 is overloaded.
	input := func(time.Duration) [2]float64 { return [2]float64{0.001, -1} }
	for name, tc := range map[string]struct{ script, want string }{
		"reset values":           {awake + "2003" + "0000000000", "0000" + "73028010" + "00"},
		"ID is read-only":        {awake + "40001200 20000000", "00007300"},
		"RREG in RDATAC":         {"+40ms 20000000", "C000007F"},
		"WREG in RDATAC":         {"+40ms 41000100 1100 21000000", "00000200"},
		"samples":                {streaming + "+10ms" + readData, "00C00000" + "00513E" + "800000" + "00"},
		"reference off":          {awake + "+1s 0800 +10ms" + readData, "00C00000" + "7FFFFF" + "7FFFFF" + "00"},
		"reference not settled":  {awake + "4200A000 0800 +10ms" + readData, "00C00000" + "7FFFFF" + "7FFFFF" + "00"},
		"test signal, power off": {streaming + "4200A200 4401158100 +10ms" + readData, "00C00000" + "000DA7" + "000000" + "00"},
	} {
		if _, _, got := startADS1292(t, ADS1292Options{Input: input}, tc.script); got != tc.want {
			t.Errorf("%s: got %s, want %s", name, got, tc.want)
		}
	}
}

func TestADS1292TearsOnlyAContinuousRead(t *testing.T) {
	for script, want := range map[string]string{
		"1000 +1900us 000000000000000000": "C00000" + "7FFFFF" + "800000",
		"+1932us" + readData:              "00C00000" + "7FFFFF" + "7FFFFF" + "00",
	} {
		var first time.Duration
		a, c, _ := startADS1292(t, ADS1292Options{Input: func(at time.Duration) [2]float64 {
			if at > first {
				return [2]float64{-1, -1}
			}
			return [2]float64{1, 1}
		}}, streaming)
		first = a.NextConversion()
		a.clock.Sleep(first - a.clock.Now() - 20*time.Microsecond)
		if got := run(t, a.clock, c, script); got != want {
			t.Errorf("%s: got %s, want %s", script, got, want)
		}
	}
}

func TestDRDYQueuesEdgesOverOneSample(t *testing.T) {
	ramp := func(at time.Duration) [2]float64 { return [2]float64{at.Seconds() / 100} }
	a, c, _ := startADS1292(t, ADS1292Options{Input: ramp, ClockError: 0.01}, streaming)
	drdy := a.DRDY("drdy")
	if drdy.WaitForEdge(time.Second) {
		t.Error("an edge came that nobody had asked for")
	}
	if err := drdy.In(gpio.Float, gpio.FallingEdge); err != nil {
		t.Fatal(err)
	}
	drdy.WaitForEdge(time.Second)
	began := a.clock.Now()
	for range 505 {
		drdy.WaitForEdge(time.Second)
	}
	if took := (a.clock.Now() - began).Round(time.Microsecond); took != time.Second {
		t.Errorf("505 conversions took %v on a clock that is 1 %% fast", took)
	}

	before := run(t, a.clock, c, readData+" +99ms")
	low := drdy.Read() == gpio.Low
	newest := run(t, a.clock, c, readData)
	if !low || drdy.Read() == gpio.Low || newest == before || run(t, a.clock, c, readData) != newest {
		t.Error("a read must give the newest sample, however often, and raise DRDY")
	}
	queued := 0
	for drdy.WaitForEdge(time.Microsecond) {
		queued++
	}
	if queued != 16 {
		t.Errorf("%d edges were queued, want 16", queued)
	}
	wantFoul(t, "so far", a.Err(), "")
	drdy.WaitForEdge(0)
	wantFoul(t, "no timeout", a.Err(), "for ever")
}

func TestADS1292ResetPin(t *testing.T) {
	a, c, _ := startADS1292(t, ADS1292Options{}, streaming)
	pin := a.Reset("reset")
	if pin.Out(gpio.Low) != nil || pin.Out(gpio.High) != nil {
		t.Fatal("cannot drive the pin")
	}
	if got := run(t, a.clock, c, awake+"22000000"); got != "00008000" || a.Err() != nil || pin.Out(gpio.Low) != nil {
		t.Errorf("CONFIG2 after a reset: %s, %v", got, a.Err())
	}
	run(t, a.clock, c, "+1s 1100")
	wantFoul(t, "held in reset", a.Err(), "reset")
}
