package waves

import "math"

const (
	// RateHz is the rate of a Beat's samples.
	RateHz = 250
	// Len is their number.
	Len = 256
	// RIndex is the one that lies at the R wave.
	RIndex = 104
)

// A Beat is the signal from 416 ms before an R wave to 604 ms after it, in the
// unit of the lead. It has the lead's offset and wander, but no mains hum.
type Beat struct {
	// T is the time of Samples[RIndex].
	T       float64
	Samples [Len]float64
	// Samples[From:To] were recorded. The rest lie beyond a gap or an end of the
	// recording, and repeat the nearest that was.
	From, To int
	// BeforeS and AfterS are the intervals to the beats on each side, or 0 if unknown.
	BeforeS, AfterS float64
	// Cleaned says that the samples are no longer those that were recorded.
	Cleaned bool
}

// A Point is one of the nine marks of a beat.
type Point int

// The points, in order of time.
const (
	POn Point = iota
	PPeak
	POff
	QRSOn
	QRSPeak
	QRSOff
	TOn
	TPeak
	TOff
	Points
)

// Marks holds each point's time in seconds from the beat's T, or NaN where
// there is no such wave.
type Marks [Points]float64

// Has reports whether the point was found.
func (m *Marks) Has(p Point) bool { return !math.IsNaN(m[p]) }

// drop takes out the wave that starts at onset.
func (m *Marks) drop(onset Point) {
	m[onset], m[onset+1], m[onset+2] = math.NaN(), math.NaN(), math.NaN()
}

// At returns the signal at a time in seconds from T.
func (b *Beat) At(s float64) float64 {
	at := min(max(RIndex+s*RateHz, 0), Len-1)
	i := min(int(at), Len-2)
	return b.Samples[i] + (at-float64(i))*(b.Samples[i+1]-b.Samples[i])
}

// TimeOf returns the time of sample i, in seconds from T.
func TimeOf(i int) float64 { return float64(i-RIndex) / RateHz }

func (b *Beat) whole() bool { return b.From == 0 && b.To == Len }
