package ads1115

import (
	"encoding/binary"
	"errors"
	"fmt"

	"periph.io/x/conn/v3/i2c"

	"github.com/seatecg/seatecg/sensors"
)

const (
	regConversion   = 0
	regConfig       = 1
	regLowThreshold = 2

	configIdle       = 1 << 15 // OS: writing it starts a conversion
	configToGround   = 4 << 12 // plus the input's number
	configRange4V    = 1 << 9  // ±4.096 V; without it ±6.144 V
	configSingleShot = 1 << 8
	config860SPS     = 7 << 5
	configNoAlert    = 3

	inputs = 4
	// maxBusyPolls outlasts a conversion at the lowest rate, in which another
	// program may have left the chip, when polls come 1 ms apart.
	maxBusyPolls = 200
)

// Opts are the chip's settings.
type Opts struct {
	// Address is 0x48 to 0x4B, as the ADDR pin is wired.
	Address uint16
	// MaxVolts is the highest voltage to be measured, which selects the range.
	MaxVolts float64
}

type phase int

const (
	settling phase = iota // the chip may be busy, and would ignore a start
	idle
	converting
	converted
)

// Dev is one chip. It is not safe for concurrent use.
type Dev struct {
	dev       i2c.Dev
	config    uint16 // without the input and the start bit
	stepVolts float64

	phase     phase
	busyPolls int
	w         [3]byte
	r         [2]byte
}

// New checks that the chip at the address behaves as an ADS1115, which has no
// ID, and puts it in single-shot mode.
func New(bus i2c.Bus, o Opts) (*Dev, error) {
	d := &Dev{
		dev:       i2c.Dev{Bus: bus, Addr: o.Address},
		config:    configToGround | configSingleShot | config860SPS | configNoAlert,
		stepVolts: 6.144 / (1 << 15),
	}
	if o.Address < 0x48 || o.Address > 0x4B {
		return nil, fmt.Errorf("%s: the address must be from 0x48 to 0x4B", d)
	}
	if o.MaxVolts <= 4.096 {
		d.config |= configRange4V
		d.stepVolts = 4.096 / (1 << 15)
	}
	// The low bits of the pattern tell it from the thermometers that share its
	// addresses. The threshold then gets its reset value back.
	err := d.store(regLowThreshold, 0x5AA5, 0)
	if err == nil {
		err = d.store(regLowThreshold, 0x8000, 0)
	}
	if err == nil {
		err = d.store(regConfig, d.config, configIdle)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d, err)
	}
	return d, nil
}

// String names the chip, its address and its bus.
func (d *Dev) String() string { return fmt.Sprintf("ADS1115 at %#02x on %s", d.dev.Addr, d.dev.Bus) }

// Halt does nothing: the chip powers down by itself after each conversion.
func (d *Dev) Halt() error { return nil }

// Poll takes a conversion of an input, 0 to 3, against ground one bus transfer
// further. Call it with the same input until it is done or fails.
func (d *Dev) Poll(input int) (volts float64, done bool, err error) {
	if input < 0 || input >= inputs {
		return 0, false, fmt.Errorf("%s: there is no input %d", d, input)
	}
	config := d.config | uint16(input)<<12
	var code uint16
	switch d.phase {
	case settling, converting:
		err = d.pollBusy(config)
	case idle:
		d.phase, err = converting, d.write(regConfig, config|configIdle)
	case converted:
		code, err = d.read(regConversion)
		d.phase, done = idle, true
	}
	if err != nil {
		d.phase, d.busyPolls = settling, 0
		return 0, false, fmt.Errorf("%s: %w", d, err)
	}
	return float64(int16(code)) * d.stepVolts, done, nil
}

// pollBusy moves on to the next phase once the chip is idle.
func (d *Dev) pollBusy(want uint16) error {
	got, err := d.read(regConfig)
	switch {
	case err != nil:
		return err
	case d.phase == converting && got&^configIdle != want:
		return fmt.Errorf("its settings changed from %04X to %04X; check its supply, and that nothing else uses it", want, got&^configIdle)
	case got&configIdle != 0:
		d.phase++
		d.busyPolls = 0
	case d.busyPolls == maxBusyPolls:
		return sensors.Fault(sensors.StateStuck, errors.New("a conversion does not end; check its supply"))
	default:
		d.busyPolls++
	}
	return nil
}

// store writes a register and reads it back, but for its volatile bits.
func (d *Dev) store(register byte, value, volatile uint16) error {
	if err := d.write(register, value); err != nil {
		return err
	}
	got, err := d.read(register)
	if err == nil && (got^value)&^volatile != 0 {
		return fmt.Errorf("wrong chip: register %d reads %04X after %04X was written; check which chip has this address", register, got, value)
	}
	return err
}

func (d *Dev) write(register byte, value uint16) error {
	d.w[0] = register
	binary.BigEndian.PutUint16(d.w[1:], value)
	return d.transfer(d.w[:], nil)
}

func (d *Dev) read(register byte) (uint16, error) {
	d.w[0] = register
	err := d.transfer(d.w[:1], d.r[:])
	return binary.BigEndian.Uint16(d.r[:]), err
}

func (d *Dev) transfer(w, r []byte) error {
	if err := d.dev.Tx(w, r); err != nil {
		return sensors.Fault(sensors.StateAbsent, fmt.Errorf("no answer: %w; check its power, SDA and SCL, and how its ADDR pin is wired", err))
	}
	return nil
}
