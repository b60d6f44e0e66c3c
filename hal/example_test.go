package hal_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/conn/v3/spi/spireg"

	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/sensors"
)

func Example() {
	// On a board, call hal.InitHost instead, and use hal.SystemClock.
	clock, unplug := emulateBoard()
	defer unplug()

	ctx := context.Background()
	seat, err := hal.Open(ctx, hal.Options{ECGPort: "SPI0.0", DRDYPin: "GPIO17"}, clock)
	if err != nil {
		fmt.Println(err)
		return
	}
	var c sensors.Chunk
	if err := errors.Join(seat.Read(ctx, &c), seat.Close()); err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%d samples at %.0f Hz, the first of %.1f mV\n", c.Len(), seat.Info().RateHz, c.ECG[0][0])
	fmt.Println("ECG:", seat.Health().ECG.State, "forces:", seat.Health().Force.State)
	// Output:
	// 50 samples at 250 Hz, the first of 1.0 mV
	// ECG: ok forces: not_fitted
}

// emulateBoard registers an emulated ADS1292 with 1 mV at its input.
func emulateBoard() (clock sensors.Clock, unplug func()) {
	virtual := new(chips.Clock)
	chip := chips.NewADS1292(virtual, chips.ADS1292Options{Input: func(time.Duration) [2]float64 { return [2]float64{1e-3} }})
	open := func() (spi.PortCloser, error) { return chip.Open("SPI0.0"), nil }
	if err := errors.Join(spireg.Register("SPI0.0", nil, -1, open), gpioreg.Register(chip.DRDY("GPIO17"))); err != nil {
		log.Fatal(err)
	}
	return virtual, func() { _, _ = spireg.Unregister("SPI0.0"), gpioreg.Unregister("GPIO17") }
}
