package adxl345

import (
	"cmp"
	"encoding/binary"
	"fmt"

	"periph.io/x/conn/v3/i2c"

	"github.com/seatecg/seatecg/sensors"
)

// The chip's address with its ALT ADDRESS pin low, and high.
const (
	DefaultAddress = 0x53
	AltAddress     = 0x1D
)

const (
	regID     = 0x00
	regRate   = 0x2C // BW_RATE
	regPower  = 0x2D // POWER_CTL
	regFormat = 0x31 // DATA_FORMAT, which the axes follow

	chipID     = 0xE5
	rate50Hz   = 0x09
	standby    = 0x00
	measure    = 0x08
	fullRes16G = 0x0B

	codesPerG = 256
	topCode   = 16*codesPerG - 1
)

// setup begins with standby, since the chip may be measuring from an earlier run.
var setup = [...][]byte{{regPower, standby}, {regRate, rate50Hz}, {regFormat, fullRes16G}, {regPower, measure}}

// Opts are the chip's settings.
type Opts struct {
	// Address is DefaultAddress, which 0 means too, or AltAddress.
	Address uint16
}

// Check refuses an address that the chip cannot have.
func (o Opts) Check() error {
	if o.Address != 0 && o.Address != DefaultAddress && o.Address != AltAddress {
		return fmt.Errorf("an address of %#02x is neither 0x53 nor 0x1D", o.Address)
	}
	return nil
}

// Axes describes what Poll gives.
func Axes() []sensors.Signal {
	var axes []sensors.Signal
	for _, name := range []string{"AX", "AY", "AZ"} {
		axes = append(axes, sensors.Signal{Name: name, Unit: "g", Resolution: 1.0 / codesPerG, Min: -16, Max: float64(topCode) / codesPerG})
	}
	return axes
}

// Dev is one chip. It is not safe for concurrent use.
type Dev struct {
	dev   i2c.Dev
	steps int // how many steps of the start are done
	w     [1]byte
	r     [1 + 2*sensors.AccelAxes]byte
}

// New checks the chip's ID. The first calls of Poll set it up.
func New(bus i2c.Bus, o Opts) (*Dev, error) {
	d := &Dev{dev: i2c.Dev{Bus: bus, Addr: cmp.Or(o.Address, DefaultAddress)}}
	if err := o.Check(); err != nil {
		return nil, fmt.Errorf("ADXL345 on %s: %w", bus, err)
	}
	id, err := d.read(regID, 1)
	if err != nil {
		return nil, err
	}
	if id[0] != chipID {
		return nil, fmt.Errorf("%s: wrong chip: its ID is %02X, not E5; check which chip has this address", d, id[0])
	}
	return d, nil
}

// String names the chip, its bus and its address.
func (d *Dev) String() string { return fmt.Sprintf("ADXL345 at %#02x on %s", d.dev.Addr, d.dev.Bus) }

// Poll takes the chip's start one step further or, after five of those, gives
// its latest measurement. Calls should be [20 ms] apart.
func (d *Dev) Poll() (g [sensors.AccelAxes]float64, done bool, err error) {
	if d.steps <= len(setup) {
		err = d.startStep()
		if err == nil {
			d.steps++
		}
		return g, false, err
	}
	r, err := d.read(regFormat, len(d.r))
	if err != nil {
		return g, false, err
	}
	if r[0] != fullRes16G {
		return g, false, sensors.Fault(sensors.StateBrownedOut,
			fmt.Errorf("%s: DATA_FORMAT has changed from %02X to %02X; check the chip's supply", d, fullRes16G, r[0]))
	}
	for axis := range g {
		g[axis] = float64(int16(binary.LittleEndian.Uint16(r[1+2*axis:]))) / codesPerG
	}
	return g, true, nil
}

func (d *Dev) startStep() error {
	if d.steps < len(setup) {
		return d.transfer(setup[d.steps], nil)
	}
	r, err := d.read(regRate, 2)
	if err == nil && (r[0] != rate50Hz || r[1] != measure) {
		err = fmt.Errorf("%s: BW_RATE and POWER_CTL read % X after %02X %02X was written; check the I2C wires and the chip's supply", d, r, rate50Hz, measure)
	}
	return err
}

// Halt puts the chip in standby, until Poll starts it again.
func (d *Dev) Halt() error {
	d.steps = 0
	return d.transfer(setup[0], nil)
}

func (d *Dev) read(register byte, n int) ([]byte, error) {
	d.w[0] = register
	return d.r[:n], d.transfer(d.w[:], d.r[:n])
}

func (d *Dev) transfer(w, r []byte) error {
	if err := d.dev.Tx(w, r); err != nil {
		return sensors.Fault(sensors.StateAbsent,
			fmt.Errorf("%s: no chip answers (%w); check its power, SDA and SCL, that CS is high, and its ALT ADDRESS pin", d, err))
	}
	return nil
}
