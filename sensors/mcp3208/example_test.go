package mcp3208_test

import (
	"fmt"
	"log"

	"periph.io/x/conn/v3/conntest"
	"periph.io/x/conn/v3/spi/spitest"

	"github.com/seatecg/seatecg/sensors/mcp3208"
)

func Example() {
	// On a board the port comes from spireg.Open. This one plays a chip's answers.
	port := &spitest.Playback{Playback: conntest.Playback{Ops: []conntest.IO{
		{W: []byte{0x06, 0x00, 0}, R: []byte{0, 0x00, 0}},
		{W: []byte{0x06, 0xC0, 0}, R: []byte{0, 0x08, 0}},
	}}}
	adc, err := mcp3208.New(port, mcp3208.Opts{RefVolts: 3.3})
	if err != nil {
		log.Fatal(err)
	}
	volts, _, err := adc.Poll(3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f V\n", volts)
	// Output: 1.65 V
}
