package mcp3208

import (
	"math"
	"strings"
	"testing"

	"periph.io/x/conn/v3/conntest"
	"periph.io/x/conn/v3/spi/spitest"
)

// The transcripts are derived from the datasheet, not recorded from a chip.

func playback(ops ...conntest.IO) *spitest.Playback {
	return &spitest.Playback{Playback: conntest.Playback{Ops: ops, DontPanic: true}}
}

func TestPoll(t *testing.T) {
	for _, tc := range []struct {
		input int
		w, r  []byte
		want  float64
	}{
		{0, []byte{0x06, 0x00, 0}, []byte{0xFF, 0xE0, 0x00}, 0},
		{1, []byte{0x06, 0x40, 0}, []byte{0x00, 0x00, 0x01}, 0.001},
		{3, []byte{0x06, 0xC0, 0}, []byte{0xFF, 0xA8, 0x00}, 2.048},
		{6, []byte{0x07, 0x80, 0}, []byte{0x00, 0x0F, 0xFF}, 4.095},
	} {
		port := playback(conntest.IO{W: []byte{0x06, 0, 0}, R: []byte{0, 0, 0}}, conntest.IO{W: tc.w, R: tc.r})
		d, err := New(port, Opts{RefVolts: 4.096})
		if err != nil {
			t.Fatal(err)
		}
		if got, done, err := d.Poll(tc.input); err != nil || !done || math.Abs(got-tc.want) > 1e-9 {
			t.Errorf("input %d: got %v V, %v, %v; want %v", tc.input, got, done, err, tc.want)
		}
		if err := port.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestAbsentChip(t *testing.T) {
	_, err := New(playback(conntest.IO{W: []byte{0x06, 0, 0}, R: []byte{0xFF, 0xFF, 0xFF}}), Opts{RefVolts: 3.3})
	if err == nil || !strings.Contains(err.Error(), "MCP3208 on playback: no chip answers") {
		t.Errorf("got %v", err)
	}
}
