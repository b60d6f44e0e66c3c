package ads129x_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/sensors/ads129x"
)

func Example() {
	// On a board the port comes from spireg.Open, the pin from gpioreg.ByName and
	// the clock from hal.SystemClock. This chip is emulated, with 1 mV at its input.
	clock := new(chips.Clock)
	chip := chips.NewADS1292(clock, chips.ADS1292Options{Input: func(time.Duration) [2]float64 { return [2]float64{1e-3} }})
	port, drdy := chip.Open("SPI0.0"), chip.DRDY("GPIO17")

	dev, err := ads129x.New(context.Background(), port, drdy, clock, ads129x.Opts{RateHz: 250, Gain: 6, Channels: 1})
	if err != nil {
		log.Fatal(err)
	}
	if !dev.Wait(time.Second) {
		log.Fatal("no conversion came")
	}
	mv := make([]float64, 1)
	if err := dev.Read(mv); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f mV\n", mv[0])
	// Output: 1.0 mV
}
