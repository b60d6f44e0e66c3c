package hal

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"

	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/sensors/ads1115"
	"github.com/seatecg/seatecg/sensors/ads129x"
	"github.com/seatecg/seatecg/sensors/mcp3208"
)

// A Seat is the open hardware of one seat, and a sensors.Source.
// It is not safe for concurrent use: to stop a Read, cancel its context.
type Seat struct {
	source  *sensors.Acquisition
	closers []func() error
}

// Open checks and starts the chips, and measures the ECG's true rate.
// That takes a little over 4 s of the clock.
func Open(o Options, clock sensors.Clock) (*Seat, error) {
	s := &Seat{}
	if err := s.open(o.withDefaults(), clock); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Seat) open(o Options, clock sensors.Clock) error {
	if err := o.check(); err != nil {
		return err
	}
	chip, err := s.openECG(o, clock)
	if err != nil {
		return err
	}
	in := sensors.Inputs{
		FrontEnd:  chip,
		NominalHz: float64(o.RateHz),
		Leads:     []sensors.Signal{channel(chip, "ECG", o.LimitMV)},
		Divider:   sensors.Divider{SupplyVolts: o.SupplyVolts, Ohms: o.DividerOhms},
	}
	if o.Reference {
		in.Ref = new(channel(chip, "REF", 0))
	}
	if in.Force, err = s.openForce(o); err != nil {
		return err
	}
	s.source, err = sensors.Acquire(context.Background(), in, clock)
	return err
}

func (s *Seat) openECG(o Options, clock sensors.Clock) (*ads129x.Dev, error) {
	port, err := openSPI(o.ECGPort, "the ECG chip")
	if err != nil {
		return nil, err
	}
	s.closers = append(s.closers, port.Close)
	drdy, err := findPin(o.DRDYPin, "the ECG chip's DRDY")
	if err != nil {
		return nil, err
	}
	opts := ads129x.Opts{RateHz: o.RateHz, Gain: o.Gain, Channels: 1}
	if o.Reference {
		opts.Channels = 2
	}
	if o.ResetPin != "" {
		if opts.Reset, err = findPin(o.ResetPin, "the ECG chip's reset"); err != nil {
			return nil, err
		}
	}
	chip, err := ads129x.New(port, drdy, clock, opts)
	if err != nil {
		return nil, err
	}
	s.closers = append(s.closers, chip.Halt)
	return chip, nil
}

// openForce returns nil for a seat without force sensors.
func (s *Seat) openForce(o Options) (sensors.ForceADC, error) {
	const use = "the force sensors"
	switch o.ForceChip {
	case ForceADS1115:
		bus, err := openI2C(o.ForceBus, use)
		if err != nil {
			return nil, err
		}
		s.closers = append(s.closers, bus.Close)
		return ads1115.New(bus, ads1115.Opts{Address: o.ForceAddress, MaxVolts: o.SupplyVolts})
	case ForceMCP3208:
		port, err := openSPI(o.ForceBus, use)
		if err != nil {
			return nil, err
		}
		s.closers = append(s.closers, port.Close)
		return mcp3208.New(port, mcp3208.Opts{RefVolts: o.SupplyVolts})
	}
	return nil, nil
}

// channel describes an input of the chip that clips at limitMV, unless that is 0.
func channel(chip *ads129x.Dev, name string, limitMV float64) sensors.Signal {
	s := sensors.Signal{Name: name, Unit: "mV"}
	s.Resolution, s.Min, s.Max = chip.Scale()
	if limitMV > 0 && limitMV < s.Max {
		// Down to a whole code, so that an input at the limit does reach the rail.
		s.Max = max(1, math.Floor(limitMV/s.Resolution)) * s.Resolution
		s.Min = -s.Max
	}
	return s
}

// Info describes the seat's signals.
func (s *Seat) Info() sensors.Info { return s.source.Info() }

// Read gives the next samples, as [sensors.Acquisition.Read] does.
func (s *Seat) Read(ctx context.Context, c *sensors.Chunk) error {
	if s.closers == nil {
		return os.ErrClosed // periph would panic
	}
	return s.source.Read(ctx, c)
}

// Close stops the chips and releases their buses. A second call does nothing.
func (s *Seat) Close() error {
	var errs []error
	for _, release := range slices.Backward(s.closers) {
		errs = append(errs, release())
	}
	s.closers = nil
	return errors.Join(errs...)
}
