package ads129x

import (
	"encoding/hex"
	"math"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/conntest"
	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/spi/spitest"
)

// The transcripts are derived from the datasheet, not recorded from a chip.
// Each line is the bytes sent and, after a slash, those received if not zeros.
const (
	resetting = `
		1100
		0600
		1100
		0A00`
	starting = resetting + `
		20000000 / 00007300
		410A 01A010 0000 23 0000 02070C 00
		210A 000000 0000 00 0000 000000 00 / 0000 01A010 0000 23 001F 02070F 00
		0800`
	readData = "\n12 000000 000000 000000 00 / "
)

var defaults = Opts{RateHz: 250, Gain: 6, Channels: 2}

type noWait struct{}

func (noWait) Sleep(time.Duration) {}

type quietPin struct{ gpio.PinIn }

func (quietPin) In(gpio.Pull, gpio.Edge) error { return nil }

// play opens a chip on a port that must see exactly the transcript.
func play(t *testing.T, transcript string, o Opts) (*Dev, error) {
	t.Helper()
	port := &spitest.Playback{Playback: conntest.Playback{DontPanic: true}}
	for line := range strings.Lines(strings.TrimSpace(transcript)) {
		sent, received, _ := strings.Cut(strings.Join(strings.Fields(line), ""), "/")
		w, err := hex.DecodeString(sent)
		r := make([]byte, len(w))
		if _, err2 := hex.Decode(r, []byte(received)); err != nil || err2 != nil {
			t.Fatalf("bad line %q", line)
		}
		port.Ops = append(port.Ops, conntest.IO{W: w, R: r})
	}
	t.Cleanup(func() {
		if err := port.Close(); err != nil {
			t.Error(err)
		}
	})
	return New(t.Context(), port, quietPin{gpio.INVALID}, noWait{}, o)
}

func TestCodesBecomeMillivolts(t *testing.T) {
	// code × 2420 mV / (6 × 8388607)
	for code, want := range map[string]float64{
		"000000": 0,
		"000001": 0.0000480811,
		"010000": 3.1510420423,
		"7FFFFF": 403.3333333333,
		"800000": -403.3333814144,
		"FFFFFF": -0.0000480811,
	} {
		d, err := play(t, starting+readData+"00 C00000"+code+"000002\n0A00", defaults)
		if err != nil {
			t.Fatal(err)
		}
		var mv [2]float64
		step, lowest, highest := defaults.Scale()
		if err := d.Read(mv[:]); err != nil || math.Abs(mv[0]-want) > 1e-9 || mv[1] != 2*step {
			t.Errorf("%s: got %v and %v, want %v", code, mv, err, want)
		}
		if (mv[0] == highest) != (code == "7FFFFF") || (mv[0] == lowest) != (code == "800000") {
			t.Errorf("%s is %v, and the rails are %v and %v", code, mv[0], lowest, highest)
		}
		if err := d.Halt(); err != nil {
			t.Error(err)
		}
	}
}

func TestOtherSettingsAndASlowID(t *testing.T) {
	d, err := play(t, resetting+`
		20000000
		20000000 / 00005300
		410A 02A010 6081 23 0000 02070C 00
		210A 000000 0000 00 0000 000000 00 / 0000 02A010 6081 23 0000 02070C 00
		0800`, Opts{RateHz: 500, Gain: 12, Channels: 1})
	if err != nil {
		t.Fatal(err)
	}
	if _, _, highest := (Opts{Gain: 12}).Scale(); math.Abs(highest-201.666667) > 1e-6 || d.String() != "ADS1292 on playback" {
		t.Errorf("%s clips at %v mV", d, highest)
	}
}

func TestDeadBusIsNoSample(t *testing.T) {
	for _, frame := range []string{"00 000000 000000 000000", "FF FFFFFF FFFFFF FFFFFF", "00 600000 000000 000000"} {
		d, err := play(t, starting+readData+frame, defaults)
		if err != nil {
			t.Fatal(err)
		}
		if err := d.Read(make([]float64, 2)); err == nil {
			t.Errorf("%s was taken for a sample", frame)
		}
	}
}

func TestRefusals(t *testing.T) {
	withID := func(id string) string { return resetting + strings.Repeat("\n20000000 / 0000"+id, 3) }
	for want, tc := range map[string]struct {
		transcript string
		opts       Opts
	}{
		"no chip answers (its ID reads 00)": {withID("00"), defaults},
		"no chip answers (its ID reads FF)": {withID("FF"), defaults},
		"wrong chip: ID 92":                 {withID("92"), defaults},
		"CONFIG2 reads 80 after A0":         {strings.NewReplacer("0000 01A0", "0000 0180", "0800", "").Replace(starting), defaults},
		"360 Hz":                            {"", Opts{RateHz: 360, Gain: 6, Channels: 1}},
		"gain of 5":                         {"", Opts{RateHz: 250, Gain: 5, Channels: 1}},
		"3 channels":                        {"", Opts{RateHz: 250, Gain: 6, Channels: 3}},
	} {
		if _, err := play(t, tc.transcript, tc.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
