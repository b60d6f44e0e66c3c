package chips

const (
	regConfig1 = 1
	regConfig2 = 2
	regCh1Set  = 4
	regCh2Set  = 5
)

// ads1292Rules give for each register the bits that must be written as 1 and
// as 0, and those that a write does not change.
var ads1292Rules = [...]struct {
	name                  string
	ones, zeros, readOnly byte
}{
	{name: "ID", readOnly: 0b1111_1111},
	{name: "CONFIG1", zeros: 0b0111_1000},
	{name: "CONFIG2", ones: 0b1000_0000, zeros: 0b0000_0100},
	{name: "LOFF", ones: 0b0001_0000, zeros: 0b0000_0010},
	{name: "CH1SET"},
	{name: "CH2SET"},
	{name: "RLD_SENS"},
	{name: "LOFF_SENS", zeros: 0b1100_0000},
	{name: "LOFF_STAT", zeros: 0b1010_0000, readOnly: 0b0001_1111},
	{name: "RESP1", ones: 0b0000_0010},
	{name: "RESP2", ones: 0b0000_0001, zeros: 0b0111_1000},
	{name: "GPIO", zeros: 0b1111_0000},
}

// accessRegisters carries out RREG or WREG and returns the command's length.
func (a *ADS1292) accessRegisters(w, r []byte) int {
	if a.continuous {
		a.foul("register command %02X ignored in RDATAC mode", w[0])
		frame := a.frame()
		copy(r, frame[:])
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

func (a *ADS1292) writeRegister(address int, value byte) {
	rule := ads1292Rules[address]
	if value&rule.ones != rule.ones || value&rule.zeros != 0 {
		a.foul("%s = %02X breaks a fixed bit", rule.name, value)
	}
	was := a.regs[address]
	a.regs[address] = was&rule.readOnly | value&^rule.readOnly

	switch address {
	case regConfig1:
		if value&7 == 7 {
			a.foul("CONFIG1 = %02X has an invalid rate", value)
		}
		if a.running {
			a.start()
		}
	case regConfig2:
		if value&0x10 != 0 {
			a.foul("CONFIG2 = %02X selects the 4 V reference on a 3.3 V supply", value)
		}
		if was&0x20 == 0 {
			a.referenceAt = a.clock.now + a.opts.ReferenceTime
		}
	case regCh1Set, regCh2Set:
		if value>>4&7 == 7 || value&0x0F > 9 {
			a.foul("%s = %02X has an invalid gain or input", rule.name, value)
		}
	}
}
