package hal

import (
	"math"
	"testing"
	"time"

	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/i2c"
	"periph.io/x/conn/v3/i2c/i2creg"
	"periph.io/x/conn/v3/spi"
	"periph.io/x/conn/v3/spi/spireg"

	"github.com/seatecg/seatecg/internal/lab/chips"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/sensors/ads129x"
)

// A patch is twelve leads and an accelerometer, without force sensors.
type patch struct {
	*testing.T
	clock chips.Clock
	ecg   *chips.ADS129x
	accel *chips.ADXL345
	seat  *Seat
	chunk sensors.Chunk
}

// newPatch puts n mV on channel n, wired as on the evaluation board.
func newPatch(t *testing.T) *patch {
	p := &patch{T: t}
	chest := chips.Pair{N: chips.Wilson}
	p.ecg = chips.NewADS1298(&p.clock, chips.ADS1298Options{
		ClockError: 0.02,
		Wiring:     [8]chips.Pair{chest, {P: chips.LeftArm, N: chips.RightArm}, {P: chips.LeftLeg, N: chips.RightArm}, chest, chest, chest, chest, chest},
		Input:      func(time.Duration) [8]float64 { return [8]float64{1e-3, 2e-3, 3e-3, 4e-3, 5e-3, 6e-3, 7e-3, 8e-3} },
	})
	p.accel = chips.NewADXL345(&p.clock, chips.ADXL345Options{Input: func(time.Duration) [3]float64 { return [3]float64{0.25, -0.5, 1} }})
	testenv.Must(t,
		spireg.Register("patch-ecg", nil, -1, func() (spi.PortCloser, error) { return p.ecg.Open("patch-ecg"), nil }),
		i2creg.Register("patch-i2c", nil, -1, func() (i2c.BusCloser, error) { return p.accel.Open("patch-i2c"), nil }),
		gpioreg.Register(p.ecg.DRDY("patch-drdy")),
	)
	t.Cleanup(func() {
		testenv.Must(t, p.seat.Close(), spireg.Unregister("patch-ecg"), i2creg.Unregister("patch-i2c"), gpioreg.Unregister("patch-drdy"), p.ecg.Err(), p.accel.Err())
	})
	return p
}

func (p *patch) open(accelBus string) {
	var err error
	p.seat, err = Open(p.Context(), Options{
		ECGChip: ads129x.ADS1298, ECGPort: "patch-ecg", DRDYPin: "patch-drdy", RateHz: 1000, AccelChip: AccelADXL345, AccelBus: accelBus,
	}, &p.clock)
	testenv.Must(p.T, err)
}

// want reads for a time, and checks the states and the last sample of every signal.
func (p *patch) want(d time.Duration, ecg, accel sensors.State) {
	p.Helper()
	for until := p.clock.Now() + d; p.clock.Now() < until; {
		testenv.Must(p.T, p.seat.Read(p.Context(), &p.chunk))
	}
	if h := p.seat.Health(); h.ECG.State != ecg || h.Accel.State != accel || h.Force.State != sensors.StateNotFitted {
		p.Fatalf("got %+v, want the ECG %s and the accelerometer %s", h, ecg, accel)
	}
	check := func(signal sensors.Signal, x []float64, want float64, working bool) {
		if got := x[len(x)-1]; working && !(math.Abs(got-want) < 1e-3) || !working && !math.IsNaN(got) {
			p.Errorf("%s is %v, want %v, or lost unless working (%v)", signal.Name, got, want, working)
		}
	}
	info := p.seat.Info()
	for k, mv := range []float64{3, 2, 1, -2.5, 0.5, 2, 8, 4, 5, 6, 7, 1} {
		check(info.ECG[k], p.chunk.ECG[k], mv, ecg.Working())
	}
	for k, g := range []float64{0.25, -0.5, 1} {
		check(info.Accel[k], p.chunk.Accel[k], g, ecg.Working() && accel.Working())
	}
}

func TestTwelveLeadsOutliveTheirChipsFaults(t *testing.T) {
	p := newPatch(t)
	p.open("patch-i2c")
	p.want(time.Second, sensors.StateOK, sensors.StateOK)
	p.ecg.BrownOut()
	p.want(10*time.Second, sensors.StateOK, sensors.StateOK)
	if h := p.seat.Health(); h.LastFault != sensors.StateBrownedOut || h.Restarts != 1 {
		t.Errorf("after a brown-out: %+v", h)
	}
	p.ecg.Inject(chips.Unplugged)
	p.want(5*time.Second, sensors.StateAbsent, sensors.StateOK)
	p.ecg.Inject(chips.Mended)
	p.want(15*time.Second, sensors.StateOK, sensors.StateOK)
	p.ecg.Inject(chips.Stuck)
	p.want(500*time.Millisecond, sensors.StateStuck, sensors.StateOK)
}

func TestAccelerometerFaultsCostNoECG(t *testing.T) {
	p := newPatch(t)
	p.accel.Unplugged = true
	p.open("patch-i2c")
	p.want(2*time.Second, sensors.StateOK, sensors.StateAbsent)
	p.accel.Unplugged = false
	p.want(3*time.Second, sensors.StateOK, sensors.StateOK)
	p.accel.NACKs = 1
	p.want(100*time.Millisecond, sensors.StateOK, sensors.StateOK)
	p.accel.BrownOut()
	p.want(time.Second, sensors.StateOK, sensors.StateBrownedOut)
	p.want(9*time.Second, sensors.StateOK, sensors.StateOK)
	if testenv.Must(t, p.seat.Close()); p.seat.Health().LostSamples != 0 || p.accel.Measuring() {
		t.Errorf("got %+v, and it still measures: %v", p.seat.Health(), p.accel.Measuring())
	}
}

func TestAccelerometerWithoutABusCostsNoECG(t *testing.T) {
	p := newPatch(t)
	p.open("no-such-bus")
	p.want(time.Second, sensors.StateOK, sensors.StateFaulty)
}
