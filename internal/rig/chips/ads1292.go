package chips

import (
	"cmp"
	"math"
	"time"

	"periph.io/x/conn/v3/physic"
	"periph.io/x/conn/v3/spi"
)

// ADS1292Options describe one specimen and what it is wired to.
// Zero times stand for the usual ones, which the datasheet gives only roughly.
type ADS1292Options struct {
	// Input gives the volts across each channel's electrodes. Nil means none.
	Input func(at time.Duration) [2]float64
	// ID replaces the ID of an ADS1292R.
	ID byte
	// ClockError is how much too fast the oscillator runs: 0.01 is 1 %.
	ClockError float64
	// Wake gives the time at which a process that waits for DRDY gets to run,
	// if it fell at the given time. Nil means at once.
	Wake func(edge time.Duration) time.Duration

	PowerOnTime, ResetTime, ReferenceTime time.Duration
}

// ADS1292 is an emulated ADS1292R on a 3.3 V supply, with START tied low.
type ADS1292 struct {
	referee
	// Noiseless lets a flat input give one code for ever.
	Noiseless bool

	clock *Clock
	opts  ADS1292Options

	regs        [12]byte
	continuous  bool // RDATAC
	standby     bool
	heldInReset bool
	deafUntil   time.Duration
	referenceAt time.Duration // when the reference has settled, if it is on

	fault   Fault
	codes   [2]int32 // in the output register
	codesAt time.Duration

	running   bool
	startedAt time.Duration
	periodNS  float64
	periods   int64         // from the start to the next conversion
	nextAt    time.Duration // the next conversion
	latestAt  time.Duration // the one in the output register
	unread    bool          // DRDY is low
	watched   bool          // the host has asked for falling edges
	queued    int           // edges that it has not yet taken
}

// NewADS1292 returns a chip that is given power at the clock's present time.
func NewADS1292(clock *Clock, o ADS1292Options) *ADS1292 {
	o.ID = cmp.Or(o.ID, 0x73)
	o.PowerOnTime = cmp.Or(o.PowerOnTime, 32*time.Millisecond)
	o.ResetTime = cmp.Or(o.ResetTime, 70*time.Microsecond)
	o.ReferenceTime = cmp.Or(o.ReferenceTime, 100*time.Millisecond)
	a := &ADS1292{referee: referee{chip: "ADS1292"}, clock: clock, opts: o, codesAt: -1}
	a.reset(o.PowerOnTime)
	return a
}

// Open returns a newly opened SPI port with the chip on it.
func (a *ADS1292) Open(name string) spi.PortCloser { return &spiPort{name: name, chip: a} }

// NextConversion returns the time at which a running chip next lowers DRDY.
func (a *ADS1292) NextConversion() time.Duration {
	a.catchUp()
	return a.nextAt
}

// Drift changes the oscillator's error from the next conversion on.
func (a *ADS1292) Drift(clockError float64) {
	a.catchUp()
	a.periodNS *= (1 + a.opts.ClockError) / (1 + clockError)
	a.opts.ClockError, a.startedAt, a.periods = clockError, a.nextAt, 0
}

// BrownOut puts the chip back in its reset state, as a dip in its supply does.
func (a *ADS1292) BrownOut() { a.reset(0) }

func (a *ADS1292) reset(takes time.Duration) {
	a.catchUp()
	a.regs = [...]byte{a.opts.ID, 0x02, 0x80, 0x10, 0, 0, 0, 0, 0, 0, 0x02, 0x0C}
	a.continuous, a.standby, a.running, a.unread = true, false, false, false
	a.deafUntil = a.clock.now + takes
}

// start begins conversions, the first of them once the filter has filled.
func (a *ADS1292) start() {
	a.running, a.startedAt, a.periods = true, a.clock.now, 3
	a.periodNS = 1e9 / (float64(int(125)<<(a.regs[regConfig1]&7)) * (1 + a.opts.ClockError))
	a.schedule()
}

func (a *ADS1292) schedule() {
	a.periods++
	a.nextAt = a.startedAt + time.Duration(float64(a.periods)*a.periodNS+0.5)
}

// catchUp makes the conversions that are due. Each overwrites the one before.
func (a *ADS1292) catchUp() {
	for a.running && a.nextAt <= a.clock.now {
		a.latestAt, a.unread = a.nextAt, true
		if a.watched {
			a.queued = min(a.queued+1, kernelEdgeQueue)
		}
		a.running = a.regs[regConfig1]&0x80 == 0 // unless single shot
		a.schedule()
	}
}

func (a *ADS1292) pass(d time.Duration) {
	a.clock.now += d
	a.catchUp()
}

func (a *ADS1292) connect(f physic.Frequency, mode spi.Mode) {
	if mode != spi.Mode1 {
		a.foul("SPI %s, not Mode1", mode)
	}
	// A byte must last the 4 cycles of the chip's 512 kHz that decoding takes.
	if top := 2 * 512e3 * (1 + a.opts.ClockError); float64(f) > top*float64(physic.Hertz) {
		a.foul("a clock of %s leaves no time to decode a command byte", f)
	}
}

func (a *ADS1292) exchange(w, r []byte, perByte time.Duration) {
	a.catchUp()
	end := a.clock.now + time.Duration(len(w))*perByte
	if a.fault == Unplugged {
		w = nil
	} else if a.heldInReset || a.clock.now < a.deafUntil {
		a.foul("access during power-on or reset")
		w = nil
	}
	streaming := a.continuous
	for i := 0; i < len(w); {
		if streaming && i < frameBytes {
			// The register reloads under a read that is too late, and tears it.
			r[i] = a.frame()[i]
		}
		a.pass(perByte)
		if w[i] == 0 {
			i++
			continue
		}
		n := a.command(w[i:], r[i:])
		a.pass(time.Duration(n-1) * perByte)
		i += n
	}
	a.pass(end - a.clock.now)
	a.unread = false // any clock edge raises DRDY
}

// command carries out the command at the head of w and returns its length.
func (a *ADS1292) command(w, r []byte) int {
	op := w[0]
	switch {
	case a.clock.now < a.deafUntil:
		a.foul("access during power-on or reset")
		return len(w)
	case a.standby && op != 0x02:
		a.foul("command %02X in standby", op)
		return len(w)
	case op == 0x12:
		return a.readData(w, r)
	case op&0xE0 == 0x20, op&0xE0 == 0x40:
		return a.accessRegisters(w, r)
	case len(w) == 1:
		a.foul("command %02X cut off: chip select rose before it was decoded", op)
		return 1
	}
	switch op {
	case 0x02:
		if a.standby {
			a.standby = false
			a.start()
		}
	case 0x04:
		a.standby, a.running = true, false
	case 0x06:
		a.reset(a.opts.ResetTime)
	case 0x08:
		a.start()
	case 0x0A:
		a.running = false
	case 0x10, 0x11:
		a.continuous = op == 0x10
	case 0x1A: // there is no offset to calibrate away
	default:
		a.foul("unknown command %02X", op)
	}
	return 1
}

func (a *ADS1292) readData(w, r []byte) int {
	if a.continuous {
		a.foul("RDATA in RDATAC mode")
		return len(w)
	}
	frame := a.frame()
	n := 1 + copy(r[1:], frame[:])
	if n <= frameBytes {
		a.foul("RDATA cut off after %d bytes of the frame", n-1)
	}
	a.wantSilence(w[1:n])
	return n
}

func (a *ADS1292) wantSilence(w []byte) {
	for _, b := range w {
		if b != 0 {
			a.foul("%02X sent during a read", b)
		}
	}
}

const (
	frameBytes = 9
	top        = 0x7FFFFF // the highest code
)

// frame returns the output register: the status word and both channels.
func (a *ADS1292) frame() [frameBytes]byte {
	if a.fault != Stuck && a.codesAt != a.latestAt {
		var volts [2]float64
		if a.opts.Input != nil {
			volts = a.opts.Input(a.latestAt)
		}
		for ch, v := range volts {
			setting := a.regs[regCh1Set+ch]
			code := a.convert(setting, v)
			// All the noise there is: one code outwards, where the last would recur.
			if code == a.codes[ch] && setting&0x80 == 0 && !a.Noiseless {
				code = max(-top-1, min(top, code+(code>>31|1)))
			}
			a.codes[ch] = code
		}
		a.codesAt = a.latestAt
	}
	one, two := a.codes[0], a.codes[1]
	return [...]byte{0xC0, 0, 0, byte(one >> 16), byte(one >> 8), byte(one), byte(two >> 16), byte(two >> 8), byte(two)}
}

func (a *ADS1292) convert(setting byte, volts float64) int32 {
	const vref = 2.42
	config2 := a.regs[regConfig2]
	if setting&0x80 != 0 {
		return 0
	}
	if config2&0x20 == 0 || a.latestAt < a.referenceAt {
		return top
	}
	switch mux := setting & 0x0F; {
	case mux == 5 && config2&0x02 != 0:
		volts = vref / 2400
		if config2&0x01 != 0 && a.latestAt%time.Second >= time.Second/2 {
			volts = -volts
		}
	case mux != 0:
		volts = 0
	}
	gain := [8]float64{6, 1, 2, 3, 4, 8, 12}[setting>>4&7]
	return int32(math.RoundToEven(max(-top-1, min(top, volts*gain*(top/vref)))))
}
