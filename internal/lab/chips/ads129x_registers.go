package chips

// The chips agree on these addresses.
const (
	regConfig1 = 1
	regConfig2 = 2
)

// A registerRule gives a register's value after a reset, the bits that must be
// written as 1 and as 0, and those that a write does not change.
type registerRule struct {
	name                         string
	reset, ones, zeros, readOnly byte
	invalid                      func(value byte) bool // may be nil
}

// A bit is a switch in a register.
type bit struct {
	address int
	mask    byte
}

func (a *ADS129x) isSet(b bit) bool { return a.regs[b.address]&b.mask != 0 }

// accessRegisters carries out RREG or WREG and returns the command's length.
func (a *ADS129x) accessRegisters(w, r []byte) int {
	if a.continuous {
		a.foul("register command %02X ignored in RDATAC mode", w[0])
		copy(r, a.frame())
		return len(w)
	}
	// Two bytes of command, the values, and one to hold chip select low.
	if len(w) < 2 || len(w) < 2+int(w[1])+1+1 {
		a.foul("register command %02X cut off", w[0])
		return len(w)
	}
	first, count := int(w[0]&0x1F), int(w[1])+1
	switch {
	case first+count > len(a.regs):
		a.foul("there is no register %02X", first+count-1)
	case w[0]&0x20 != 0:
		copy(r[2:], a.regs[first:first+count])
		a.wantSilence(w[2 : 2+count])
	default:
		for i, value := range w[2 : 2+count] {
			a.writeRegister(first+i, value)
		}
	}
	return 2 + count
}

func (a *ADS129x) writeRegister(address int, value byte) {
	rule := a.design.registers[address]
	if value&rule.ones != rule.ones || value&rule.zeros != 0 {
		a.foul("%s = %02X breaks a fixed bit", rule.name, value)
	}
	if rule.invalid != nil && rule.invalid(value) {
		a.foul("%s = %02X has an invalid field", rule.name, value)
	}
	if !a.isSet(a.design.reference) {
		a.referenceAt = a.clock.now + a.design.referenceTime
	}
	a.regs[address] = a.regs[address]&rule.readOnly | value&^rule.readOnly

	switch channel := address - a.design.firstChannel; {
	case address == regConfig1:
		if value&7 == 7 {
			a.foul("CONFIG1 = %02X has an invalid rate", value)
		}
		if a.running {
			a.start()
		}
	case a.isSet(a.design.fourVolts):
		a.foul("%s = %02X selects the 4 V reference on a 3.3 V supply", rule.name, value)
	case channel >= 0 && channel < a.design.channels:
		if value>>4&7 == 7 || value&0x0F > a.design.lastInput {
			a.foul("%s = %02X has an invalid gain or input", rule.name, value)
		}
	}
}
