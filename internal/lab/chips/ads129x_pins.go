package chips

import (
	"time"

	"periph.io/x/conn/v3/gpio"
)

// kernelEdgeQueue is how many edges Linux keeps for a process that is not waiting.
const kernelEdgeQueue = 16

// pin is a named pin on a chip, which refuses everything.
type pin struct {
	gpio.PinIO
	name string
	chip *ADS129x
}

func (p pin) Name() string   { return p.name }
func (p pin) String() string { return p.name }

// DRDY returns the host's pin on the chip's DRDY. It behaves as a line of
// periph's gpioioctl: edges queue up, and each wait takes one of them.
func (a *ADS129x) DRDY(name string) gpio.PinIO { return &drdyPin{pin{gpio.INVALID, name, a}} }

type drdyPin struct{ pin }

func (p *drdyPin) In(_ gpio.Pull, edge gpio.Edge) error {
	p.chip.catchUp()
	if edge != gpio.NoEdge && edge != gpio.FallingEdge {
		p.chip.foul("DRDY watched for %s, but it falls when a sample is ready", edge)
	}
	p.chip.watched = edge == gpio.FallingEdge
	return nil
}

func (p *drdyPin) Read() gpio.Level {
	p.chip.catchUp()
	if f := p.chip.fault; f == DRDYCut || f == DRDYShorted {
		return f == DRDYCut
	}
	return gpio.Level(!p.chip.unread)
}

func (p *drdyPin) WaitForEdge(timeout time.Duration) bool {
	a := p.chip
	if timeout <= 0 {
		a.foul("a timeout of %v for DRDY blocks for ever or not at all, depending on the board", timeout)
		return false
	}
	a.wait(0)
	if a.fault == DRDYCut {
		a.wait(timeout)
		a.queued = 0
		return false
	}
	if a.fault == DRDYShorted || a.fault == DRDYChatters {
		return true
	}
	if a.queued == 0 {
		if !a.running || !a.watched || a.nextAt > a.clock.now+timeout {
			a.wait(timeout)
			return false
		}
		wake := a.nextAt
		if a.opts.Wake != nil {
			wake = max(wake, a.opts.Wake(wake))
		}
		a.wait(wake - a.clock.now)
	}
	a.queued--
	return true
}

// wait is time for which the host sleeps, and may oversleep.
func (a *ADS129x) wait(d time.Duration) {
	a.clock.Sleep(d)
	a.catchUp()
}

// Reset returns the host's pin on the chip's PWDN/RESET.
func (a *ADS129x) Reset(name string) gpio.PinIO { return &resetPin{pin{gpio.INVALID, name, a}} }

type resetPin struct{ pin }

func (p *resetPin) Out(level gpio.Level) error {
	if a := p.chip; level == gpio.Low || a.heldInReset {
		a.reset(a.design.powerOnTime)
		a.heldInReset = level == gpio.Low
	}
	return nil
}
