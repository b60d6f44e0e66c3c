package movement

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// Energy is averaged over 2.4 s. It changes too slowly to need every sample.
	energyReach = 3 * stepLen / 2
	energyHop   = 25

	// spectrumTones lie half an octave apart from 1 Hz on, which parts the paces
	// of squatting, walking and running.
	spectrumTones = 8
	spectrumLen   = 2 * spectrumTones
	// The spectrum is taken at 100 Hz.
	spectrumStride = 5
)

// A tone is a Gaussian-windowed complex tone, with a gain of 1 at its frequency.
type tone struct{ re, im []float64 }

// newTone reaches three times sigma, which is in samples, to each side.
func newTone(cyclesPerSample, sigma float64) (t tone) {
	reach := math.Floor(3 * sigma)
	for i := -reach; i <= reach; i++ {
		window := math.Exp(-i*i/(2*sigma*sigma)) / (sigma * math.Sqrt(2*math.Pi))
		sin, cos := math.Sincos(2 * math.Pi * cyclesPerSample * i)
		t.re, t.im = append(t.re, window*cos), append(t.im, window*sin)
	}
	return t
}

// energyAt takes the signal to be zero beyond its ends.
func (t tone) energyAt(x []float64, at int) float64 {
	first := at - len(t.re)/2
	from, to := max(first, 0), min(first+len(t.re), len(x))
	re := floats.Dot(t.re[from-first:to-first], x[from:to])
	im := floats.Dot(t.im[from-first:to-first], x[from:to])
	return re*re + im*im
}

// A describer sets dst to the Gabor energies around artifact[centre]. It may overwrite the artifact.
type describer func(dst []float32, artifact []float64, centre int)

var halfOctaves = sync.OnceValue(func() (tones [spectrumTones]tone) {
	const (
		rateHz = RateHz / spectrumStride
		// A Gaussian of two thirds of a period makes neighbours overlap. The longest must fit in the window's margin.
		periods, longestS = 0.66, 0.52
	)
	for i := range tones {
		hz := math.Exp2(float64(i) / 2)
		tones[i] = newTone(hz/rateHz, min(periods/hz, longestS)*rateHz)
	}
	return tones
})

// spectrum is a describer. For each tone it gives the binary logarithm of the mean
// energy, and after all those the mean of the logarithm. The two lie further
// apart the more the artifact comes in bursts.
func spectrum(dst []float32, artifact []float64, centre int) {
	level := dsp.Mean(artifact)
	slow := artifact[:(len(artifact)+spectrumStride-1)/spectrumStride]
	for i := range slow {
		slow[i] = dsp.Mean(artifact[i*spectrumStride:min((i+1)*spectrumStride, len(artifact))]) - level
	}
	for i, tone := range halfOctaves() {
		var sum, sumOfLogs, n float64
		for t := max(centre-energyReach, 0); t <= min(centre+energyReach, len(artifact)-1); t += energyHop {
			energy := tone.energyAt(slow, t/spectrumStride)
			sum += energy
			sumOfLogs += logEnergy(energy)
			n++
		}
		dst[i], dst[spectrumTones+i] = float32(logEnergy(sum/n)), float32(sumOfLogs/n)
	}
}

// harmonicsLen is the number of tones that Darji and Kher use: 2.5, 5, 7.5 and 10 Hz, under a Gaussian of 0.1 s.
const harmonicsLen = 4

var harmonicTones = sync.OnceValue(func() (tones [harmonicsLen]tone) {
	for i := range tones {
		tones[i] = newTone(2.5*float64(i+1)/RateHz, RateHz/10)
	}
	return tones
})

// harmonics is a describer that gives the natural logarithm of each tone's mean energy.
// Rest and running can lie 30 dB apart, which plain energies would not span.
func harmonics(dst []float32, artifact []float64, centre int) {
	floats.AddConst(-floats.Sum(artifact)/float64(len(artifact)), artifact)
	for i, tone := range harmonicTones() {
		var sum, n float64
		for t := max(centre-energyReach, 0); t <= min(centre+energyReach, len(artifact)-1); t += energyHop {
			sum += tone.energyAt(artifact, t)
			n++
		}
		dst[i] = float32(math.Log(sum/n + 1e-12))
	}
}
