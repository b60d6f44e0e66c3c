// Package ads1115 drives Texas Instruments' ADS1115, a 16-bit converter with
// four inputs on I²C. It has not been tried on a real chip.
//
// A conversion is spread over several calls of one bus transfer each, so that
// it fits between the samples of an ECG. Until a conversion ends the chip
// offers the previous input's result with nothing to show it, so the driver
// asks whether it has ended and never goes by the time.
package ads1115
