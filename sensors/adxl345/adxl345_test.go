package adxl345

import (
	"slices"
	"strings"
	"testing"

	"periph.io/x/conn/v3/i2c/i2ctest"

	"github.com/seatecg/seatecg/sensors"
)

// The transcripts are derived from the datasheet, not recorded from a chip.
func read(register byte, reply ...byte) i2ctest.IO {
	return i2ctest.IO{Addr: 0x1D, W: []byte{register}, R: reply}
}

func write(w ...byte) i2ctest.IO { return i2ctest.IO{Addr: 0x1D, W: w} }

func TestTranscripts(t *testing.T) {
	setUp := []i2ctest.IO{read(0x00, 0xE5), write(0x2D, 0), write(0x2C, 9), write(0x31, 0x0B), write(0x2D, 8)}
	started := slices.Clip(append(slices.Clone(setUp), read(0x2C, 9, 8)))
	for _, tc := range []struct {
		ops   []i2ctest.IO
		state sensors.State
		says  string
		g     [3]float64
	}{
		{append(started, read(0x31, 0x0B, 0x00, 0x01, 0x80, 0xFF, 0x00, 0xF0)), sensors.StateOK, "", [3]float64{1, -0.5, -16}},
		{ops: append(started, read(0x31, 0, 0, 0, 0, 0, 0, 0)), state: sensors.StateBrownedOut, says: "from 0B to 00"},
		{ops: append(setUp, read(0x2C, 0x0A, 0)), state: sensors.StateFaulty, says: "read 0A 00"},
		{ops: []i2ctest.IO{read(0x00, 0x33)}, state: sensors.StateFaulty, says: "its ID is 33"},
		{state: sensors.StateAbsent, says: "ADXL345 at 0x1d on playback: no chip answers"},
	} {
		bus := &i2ctest.Playback{Ops: tc.ops, DontPanic: true}
		d, err := New(bus, Opts{Address: 0x1D})
		var g [3]float64
		for done := false; err == nil && !done; {
			before := bus.Count
			if g, done, err = d.Poll(); bus.Count != before+1 {
				t.Fatalf("a poll made %d transfers: %v", bus.Count-before, err)
			}
		}
		if got := sensors.ConditionOf(err); got.State != tc.state || !strings.Contains(got.Detail, tc.says) || g != tc.g || bus.Close() != nil {
			t.Errorf("got %v and %+v, want %v, %s and %q", g, got, tc.g, tc.state, tc.says)
		}
	}
}
