// Package acquire makes a sensors.Source of live converters.
//
// Time is the sample counter. An ECG converter has no queue and does not number
// its conversions, so the acquisition numbers them against a monotonic clock:
// a conversion that was overwritten before it could be read leaves a gap, and
// none is delivered twice. Forces and acceleration are read in the pauses.
package acquire
