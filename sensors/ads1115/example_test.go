package ads1115_test

import (
	"fmt"
	"log"
	"time"

	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/sensors/ads1115"
)

func Example() {
	// On a board the bus comes from i2creg.Open, and time passes by itself.
	// This chip is emulated.
	var clock chips.Clock
	bus := chips.NewADS1115(&clock, chips.ADS1115Options{Input: func(int, time.Duration) float64 { return 1.65 }}).Open("I2C1")

	adc, err := ads1115.New(bus, ads1115.Opts{Address: 0x48, MaxVolts: 3.3})
	var volts float64
	for done := false; err == nil && !done; clock.Sleep(time.Millisecond) {
		volts, done, err = adc.Poll(0)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f V\n", volts)
	// Output: 1.65 V
}
