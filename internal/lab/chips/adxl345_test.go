package chips

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestADXL345(t *testing.T) {
	// A word is a wait, or bytes to write and, after a slash, how many to read.
	for script, want := range map[string]struct{ reply, foul string }{
		"00/1":                      {reply: "E5"},
		"2C/2":                      {reply: "0A00"},
		"310B 2D08 +10ms 32/6":      {reply: "0001" + "80FF" + "0003"},
		"2D08 +10ms 32/6":           {reply: "0001" + "80FF" + "FF01"}, // clipped at 2 g
		"3103 2D08 +10ms 32/6":      {reply: "2000" + "F0FF" + "6000"}, // ten bits over ±16 g
		"310B +1s 32/6":             {reply: "000000000000"},           // in standby
		"2D08 2D00 310B 31/1":       {reply: "0B"},
		"2C09 2D08 +10ms 32/6":      {foul: "before the first measurement"},
		"2D08 310B":                 {foul: "POWER_CTL comes last"},
		"2D08 +10ms 32/2 34/2 36/2": {foul: "in pieces"},
		"0001":                      {foul: "register 00 is read-only"},
		"311B":                      {foul: "register 31 = 1B"},
		"00/2":                      {foul: "reserved register"},
		"32/9":                      {foul: "reserved register"},
	} {
		a := NewADXL345(&Clock{}, ADXL345Options{Input: func(time.Duration) [3]float64 { return [3]float64{1, -0.5, 3} }})
		bus := a.Open("i2c")
		var r []byte
		for word := range strings.FieldsSeq(script) {
			if d, err := time.ParseDuration(word); err == nil {
				a.clock.Sleep(d)
				continue
			}
			sent, count, _ := strings.Cut(word, "/")
			w, _ := hex.DecodeString(sent)
			n, _ := strconv.Atoi(count)
			if r = make([]byte, n); bus.Tx(0x53, w, r) != nil {
				t.Fatalf("cannot send %q", word)
			}
		}
		wantFoul(t, script, a.Err(), want.foul)
		if got := fmt.Sprintf("%X", r); want.foul == "" && got != want.reply {
			t.Errorf("%s: got %s, want %s", script, got, want.reply)
		}
		if bus.Tx(0x1D, []byte{0}, nil) == nil {
			t.Error("it answers at another address")
		}
	}
}
