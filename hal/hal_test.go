package hal

import (
	"errors"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"periph.io/x/conn/v3/gpio"
	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/i2c/i2creg"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/conn/v3/spi/spireg"

	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

// A board has emulated chips on registered buses, and counts the open ones.
type board struct {
	clock     chips.Clock
	ecg       *chips.ADS129x
	mv        float64
	openPorts int
}

type countedPort struct {
	spi.PortCloser
	open *int
}

func (p countedPort) Close() error {
	*p.open--
	return p.PortCloser.Close()
}

func wired() Options {
	return Options{ECGPort: "test-ecg", DRDYPin: "test-drdy", ForceChip: ForceADS1115, ForceBus: "test-i2c"}
}

func newBoard(t *testing.T, id byte) *board {
	b := &board{}
	b.ecg = chips.NewADS1292(&b.clock, chips.ADS1292Options{ID: id, Input: func(time.Duration) [2]float64 {
		return [2]float64{b.mv / 1000, b.mv / 1000}
	}})
	adc := chips.NewADS1115(&b.clock, chips.ADS1115Options{Input: func(input int, _ time.Duration) float64 { return float64(input + 1) }})
	testenv.Must(t,
		spireg.Register("test-ecg", nil, -1, func() (spi.PortCloser, error) {
			b.openPorts++
			return countedPort{b.ecg.Open("test-ecg"), &b.openPorts}, nil
		}),
		i2creg.Register("test-i2c", nil, -1, func() (i2c.BusCloser, error) { return adc.Open("test-i2c"), nil }),
		gpioreg.Register(b.ecg.DRDY("test-drdy")),
	)
	t.Cleanup(func() {
		testenv.Must(t, b.ecg.Err(), adc.Err(), spireg.Unregister("test-ecg"), i2creg.Unregister("test-i2c"),
			gpioreg.Unregister("test-drdy"))
	})
	return b
}

func TestOptionsReachTheSamples(t *testing.T) {
	b := newBoard(t, 0)
	o := wired()
	o.RateHz, o.Gain, o.Reference, o.LimitMV, o.SupplyVolts, o.DividerOhms = 500, 12, true, 50, 5, 1000
	seat, err := Open(t.Context(), o, &b.clock)
	testenv.Must(t, err)
	info := seat.Info()
	var c sensors.Chunk
	for _, tc := range []struct {
		mv, want   float64
		lead, wets bool // saturated
	}{
		{49.9, 49.9, false, false},
		{50, 50, true, false},
		{-50, -50, true, false},
		{300, 201.6667, true, true},
		{-300, -201.6667, true, true},
	} {
		b.mv = tc.mv
		testenv.Must(t, seat.Read(t.Context(), &c))
		if v := c.ECG[0][0]; math.Abs(v-tc.want) > 1e-4 || info.ECG[0].Saturated(v) != tc.lead || info.Ref.Saturated(c.Ref[0]) != tc.wets {
			t.Errorf("%+v reads as %v and %v", tc, v, c.Ref[0])
		}
	}
	for i, want := range []float64{2.5, 6.67, 15, 40} {
		if got := c.Force[i][0]; math.Abs(got-want) > 0.011 {
			t.Errorf("%s is %v N, want %v", info.Force[i].Name, got, want)
		}
	}
	if info.RateHz != 500 {
		t.Errorf("rate %v Hz, want 500", info.RateHz)
	}

	testenv.Must(t, seat.Close(), seat.Close())
	if err := seat.Read(t.Context(), &c); !errors.Is(err, os.ErrClosed) || b.openPorts != 0 {
		t.Errorf("after Close: %v, and %d ports open", err, b.openPorts)
	}
	b.clock.Sleep(time.Second)
	if b.ecg.DRDY("").Read() == gpio.Low {
		t.Error("the chip still converts after Close")
	}
}

func TestOpenTakesOverAChipThatWasLeftRunning(t *testing.T) {
	b := newBoard(t, 0)
	_, err := Open(t.Context(), wired(), &b.clock)
	testenv.Must(t, err)
	o := wired()
	o.RateHz, b.mv = 125, 1
	seat, err := Open(t.Context(), o, &b.clock)
	testenv.Must(t, err)
	var c sensors.Chunk
	testenv.Must(t, seat.Read(t.Context(), &c), seat.Close())
	if seat.Info().RateHz != 125 || c.Start != 0 || c.Len() != 25 || math.Abs(c.ECG[0][0]-1) > 1e-4 {
		t.Errorf("%v Hz, from %d: %v", seat.Info().RateHz, c.Start, c.ECG)
	}
}

func TestOpenNamesWhatIsWrong(t *testing.T) {
	for want, spoil := range map[string]func(*Options){
		`SPI bus "SPI9.0" for the ECG chip`:    func(o *Options) { o.ECGPort = "SPI9.0" },
		`check the name (found: test-ecg)`:     func(o *Options) { o.ECGPort = "SPI9.0" },
		`SPI port is not named`:                func(o *Options) { o.ECGPort = "" },
		`pin "GPIO99" for the ECG chip's DRDY`: func(o *Options) { o.DRDYPin = "GPIO99" },
		`"GPIO98" for the ECG chip's reset`:    func(o *Options) { o.ResetPin = "GPIO98" },
		`both DRDY and reset`:                  func(o *Options) { o.ResetPin = o.DRDYPin },
		`a gain of 5`:                          func(o *Options) { o.Gain = 5 },
		`I2C bus "I2C9" for the force sensors`: func(o *Options) { o.ForceBus = "I2C9" },
		`from 0x48 to 0x4B`:                    func(o *Options) { o.ForceAddress = 48 },
		`cannot both be on "test-ecg"`:         func(o *Options) { o.ForceChip, o.ForceBus = ForceMCP3208, o.ECGPort },
		`force chip "hx711"`:                   func(o *Options) { o.ForceChip = "hx711" },
		`supply of 12 V`:                       func(o *Options) { o.SupplyVolts = 12 },
		`divider of -1 Ω`:                      func(o *Options) { o.DividerOhms = -1 },
		`limit of NaN mV`:                      func(o *Options) { o.LimitMV = math.NaN() },
	} {
		t.Run(want, func(t *testing.T) {
			b, o := newBoard(t, 0), wired()
			spoil(&o)
			if _, err := Open(t.Context(), o, &b.clock); err == nil || !strings.Contains(err.Error(), want) || b.openPorts != 0 {
				t.Errorf("got %v, with %d ports left open", err, b.openPorts)
			}
		})
	}
}

func TestOpenNamesAMissingBusAndAWrongChip(t *testing.T) {
	if _, err := Open(t.Context(), wired(), &chips.Clock{}); err == nil || !strings.Contains(err.Error(), "no SPI bus; check that SPI is enabled") {
		t.Errorf("without buses: %v", err)
	}
	b := newBoard(t, 0x92)
	seat, err := Open(t.Context(), wired(), &b.clock)
	testenv.Must(t, err, seat.Close())
	if got := seat.Health().ECG; got.State != sensors.StateFaulty || !strings.Contains(got.Detail, "on test-ecg: wrong chip: ID 92") {
		t.Errorf("with an ADS1298: %v", got)
	}
}
