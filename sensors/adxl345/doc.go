// Package adxl345 drives Analog Devices' ADXL345, a three-axis accelerometer, on
// I²C. It has not been tried on a real chip.
//
// The chip measures ±16 g at 50 Hz, in full resolution. No call makes more than
// one bus transfer, setting up included, so that all fit between two ECG samples.
//
// A chip that has been reset still answers, with data that never changes. So each
// reading begins one register early, at DATA_FORMAT, which a reset clears.
package adxl345
