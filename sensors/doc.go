// Package sensors defines the stream of samples that the rest of seatecg works
// on, a [Source] of [Chunk] values, and the [Acquisition] that makes one from
// live converters. The drivers for those are its subpackages.
//
// Time is the sample counter. An ECG converter has no queue and does not number
// its conversions, so the acquisition numbers them against a monotonic clock: a
// conversion that was overwritten before it could be read leaves a gap, and
// none is delivered twice.
package sensors
