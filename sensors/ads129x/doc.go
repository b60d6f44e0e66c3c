// Package ads129x drives Texas Instruments' 24-bit ECG front ends on SPI: the
// ADS1292 with two channels (datasheet SBAS502) and the ADS1298 with eight
// (SBAS459). It has not been tried on a real chip. A [LeadMap] says which lead is
// on which channel, and a [Montage] adds the limb leads that follow from I and II.
//
// The board must hold START low and CLKSEL high, and PWDN/RESET high unless
// that pin is given to the driver. No other chip should share the bus, because
// any clock on it may raise DRDY.
//
// Three traps shape the driver. The chip wakes in continuous-read mode, in which
// it ignores register commands. Its reference is off after a reset, while all
// else looks healthy. And a late read in continuous mode mixes two samples, so
// each is fetched with the RDATA command instead. The ADS1298 has a fourth: its
// chest leads sit on a rail until the Wilson terminal's amplifiers are on.
package ads129x
