package config_test

import (
	"fmt"
	"log"

	"github.com/seatecg/seatecg/config"
)

func Example() {
	c, err := config.Load("testdata/example.toml") // which sets ecg.rate_hz alone
	if err != nil {
		log.Fatal(err)
	}
	seat := c.Hardware() // for hal.Open
	fmt.Printf("%s at %d Hz, gain %d\n", seat.ECGChip, seat.RateHz, seat.Gain)
	// Output: ads1292 at 500 Hz, gain 6
}
