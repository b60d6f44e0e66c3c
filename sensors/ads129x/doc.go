// Package ads129x drives Texas Instruments' ADS1292 and ADS1292R, 24-bit ECG
// front ends on SPI (datasheet SBAS502). It has not been tried on a real chip.
//
// The board must hold START low and CLKSEL high, and PWDN/RESET high unless
// that pin is given to the driver. No other chip should share the bus, because
// any clock on it may raise DRDY.
//
// Three traps shape the driver. The chip wakes in continuous-read mode, in which
// it ignores register commands. Its reference is off after a reset, while all
// else looks healthy. And a late read in continuous mode mixes two samples, so
// each is fetched with the RDATA command instead.
package ads129x
