// Package chips emulates the ADS1292R, ADS1298, ADS1115, MCP3208 and ADXL345 at the
// level of their bus transfers, as periph ports, buses and pins on a virtual clock.
//
// The emulators are strict. Where a driver breaks a rule, the transfer does what
// the chip would do, which is seldom to complain, and Err names the first rule
// that was broken. They share no constant with the drivers, so that a slip in
// one is not repeated in the other. They follow the datasheets, not a real
// chip, and leave out the decimation filter, lead-off, respiration, the right-leg
// drive, the ADXL345's FIFO and interrupts, and all noise but the one code that
// keeps a flat input from looking stuck.
//
// A clock and the chips on it belong to one goroutine.
package chips
