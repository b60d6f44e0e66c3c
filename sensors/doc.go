// Package sensors defines the stream of samples that the rest of seatecg works
// on, a [Source] of [Chunk] values, and the [Health] of the hardware behind it.
// Its subpackages drive the chips, and package hal makes a Source of those.
//
// Time is the sample counter: sample n lies at n/RateHz seconds. Samples that
// were lost keep their place on the time line, as a gap.
package sensors
