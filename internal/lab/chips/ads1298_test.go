package chips

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

const (
	awake8     = "+130ms 1100 "
	streaming8 = awake8 + "4300C000 +150ms 0800 " // at 250 Hz and a gain of 6
	wilsonOn   = "58010AE300 "
)

var readData8 = " +20ms 12" + strings.Repeat("00", 28)

// startADS1298 has a chest lead on channel 1 at 1 mV, I on 2 at -1 mV, and II on 3.
func startADS1298(t *testing.T, script string) (a *ADS129x, reply string) {
	t.Helper()
	a = NewADS1298(&Clock{}, ADS1298Options{
		Wiring: [8]Pair{{N: Wilson}, {LeftArm, RightArm}, {LeftLeg, RightArm}},
		Input:  func(time.Duration) [8]float64 { return [8]float64{0.001, -0.001, 7: -1} },
	})
	return a, run(t, a.clock, connect(t, a.Open("spi"), 2*physic.MegaHertz, spi.Mode1), script)
}

func TestADS1298CatchesAWrongPort(t *testing.T) {
	for _, tc := range []struct {
		f    physic.Frequency
		mode spi.Mode
		want string
	}{
		{4 * physic.MegaHertz, spi.Mode1, ""},
		{5 * physic.MegaHertz, spi.Mode1, "no time to decode"},
		{2 * physic.MegaHertz, spi.Mode0, "not Mode1"},
	} {
		a := NewADS1298(&Clock{}, ADS1298Options{})
		connect(t, a.Open("spi"), tc.f, tc.mode)
		wantFoul(t, fmt.Sprint(tc), a.Err(), tc.want)
	}
}

func TestADS1298CatchesAWrongDriver(t *testing.T) {
	for script, want := range map[string]string{
		streaming8 + wilsonOn + readData8:     "",
		streaming8 + "58010DE200" + readData8: "", // the same limbs on other amplifiers
		awake8 + "42004000 42000000":          "",
		streaming8 + "580108D100" + readData8: "do not average the three limbs",
		streaming8 + "58010AEB00" + readData8: "do not average the three limbs",
		"+40ms 1100":                          "during power-on",
		"+130ms 20000000":                     "RDATAC",
		streaming8 + readData:                 "cut off after 10 bytes", // an ADS1292's frame
		awake8 + "4200A000":                   "CONFIG2 = A0 breaks a fixed bit",
		awake8 + "41008E00":                   "CONFIG1 = 8E breaks a fixed bit",
		awake8 + "43008C00":                   "CONFIG3 = 8C breaks a fixed bit",
		awake8 + "56000000":                   "RESP = 00 breaks a fixed bit",
		awake8 + "57000100":                   "CONFIG4 = 01 breaks a fixed bit",
		awake8 + "41008700":                   "invalid rate",
		awake8 + "42001200":                   "invalid field",
		awake8 + "4C007000":                   "CH8SET = 70 has an invalid gain",
		awake8 + "45000800":                   "CH1SET = 08 has an invalid gain or input",
		awake8 + "4300E000":                   "4 V reference",
		awake8 + "3901000000":                 "no register 1A",
		awake8 + "1A00":                       "unknown command",
	} {
		a, _ := startADS1298(t, script)
		wantFoul(t, script, a.Err(), want)
	}
}

func TestADS1298Replies(t *testing.T) {
	// 1 mV × 6 × 8388607 / 2.4 V is 20972 codes.
	const status, rest = "00C00000", "000000000000000000000000000000" + "800000" + "00"
	for name, tc := range map[string]struct{ script, want string }{
		"reset values":        {awake8 + "2003" + "0000000000", "0000" + "92064040" + "00"},
		"samples":             {streaming8 + wilsonOn + readData8, status + "0051EC" + "FFAE14" + rest},
		"Wilson terminal off": {streaming8 + readData8, status + "7FFFFF" + "FFAE14" + rest},
		"reference off":       {awake8 + "+1s 0800" + readData8, status + strings.Repeat("7FFFFF", 8) + "00"},
		"double test signal":  {streaming8 + "42001700 4501158100" + readData8, status + "001B4F" + "000000" + rest},
	} {
		if _, got := startADS1298(t, tc.script); got != tc.want {
			t.Errorf("%s: got %s, want %s", name, got, tc.want)
		}
	}
}

func TestADS1298Rates(t *testing.T) {
	for config1, want := range map[string]time.Duration{"06": 4 * time.Millisecond, "86": 2 * time.Millisecond, "04": time.Millisecond} {
		a, _ := startADS1298(t, awake8+"4100"+config1+"00 0800")
		first := a.NextConversion()
		a.clock.Sleep(first - a.clock.Now())
		if got := a.NextConversion() - first; got != want {
			t.Errorf("CONFIG1 = %s: a period of %v, want %v", config1, got, want)
		}
	}
}
