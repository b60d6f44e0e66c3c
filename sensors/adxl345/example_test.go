package adxl345_test

import (
	"fmt"
	"log"

	"periph.io/x/conn/v3/i2c/i2ctest"

	"github.com/seatecg/seatecg/sensors/adxl345"
)

func Example() {
	// On a board the bus comes from i2creg.Open. This one plays a chip's answers.
	const at = adxl345.DefaultAddress
	bus := &i2ctest.Playback{Ops: []i2ctest.IO{
		{Addr: at, W: []byte{0x00}, R: []byte{0xE5}},
		{Addr: at, W: []byte{0x2D, 0x00}},
		{Addr: at, W: []byte{0x2C, 0x09}},
		{Addr: at, W: []byte{0x31, 0x0B}},
		{Addr: at, W: []byte{0x2D, 0x08}},
		{Addr: at, W: []byte{0x2C}, R: []byte{0x09, 0x08}},
		{Addr: at, W: []byte{0x31}, R: []byte{0x0B, 0x00, 0x00, 0x80, 0xFF, 0x00, 0x01}},
	}}
	dev, err := adxl345.New(bus, adxl345.Opts{})
	var g [3]float64
	for done := false; err == nil && !done; {
		g, done, err = dev.Poll() // every 20 ms, on a real chip
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g, "g")
	// Output: [0 -0.5 1] g
}
