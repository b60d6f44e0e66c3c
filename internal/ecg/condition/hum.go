package condition

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// humHz are the frequencies of mains on the ground, and of aircraft power.
var humHz = [...]float64{50, 60, 400}

// A humMeter measures the power lines' hum in a frame. A capacitive electrode
// picks up more of it the worse it is coupled, so a change of hum tells of a
// change at the electrode.
type humMeter struct {
	// tones holds a cosine and a sine for each frequency, under a Hann window.
	tones [][]float64
}

func newHumMeter(rateHz float64) humMeter {
	const lowestAliasHz = 45 // the ECG itself lies below
	var m humMeter
	n := int(FrameS*rateHz) - 1 // every frame has at least as many samples
	for _, hz := range humHz {
		if math.Abs(math.Remainder(hz, rateHz)) < lowestAliasHz {
			continue
		}
		cosine, sine := make([]float64, n), make([]float64, n)
		for i := range n {
			window := 2 * (1 - math.Cos(2*math.Pi*float64(i)/float64(n))) / float64(n)
			sin, cos := math.Sincos(2 * math.Pi * hz * float64(i) / rateHz)
			cosine[i], sine[i] = window*cos, window*sin
		}
		m.tones = append(m.tones, withoutMean(cosine), withoutMean(sine))
	}
	return m
}

// withoutMean makes a tone deaf to an offset, which may be far larger than the hum.
func withoutMean(tone []float64) []float64 {
	floats.AddConst(-floats.Sum(tone)/float64(len(tone)), tone)
	return tone
}

// measure returns the amplitude of the hum in the samples of a frame.
func (m humMeter) measure(frame []float64) float64 {
	var power float64
	for _, tone := range m.tones {
		amplitude := floats.Dot(tone, frame[:len(tone)])
		power += amplitude * amplitude
	}
	return math.Sqrt(power)
}
