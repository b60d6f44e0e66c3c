package movement

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// The inputs of the forest that has only the ECG, by their place. Models refer to
// them by that, so a change needs a new Version.
const (
	ecgLevels    = 0                // to 26: for each of the energies, its mean, its level between the beats and in them
	ecgContrasts = 3 * energies     // 27 to 29: swaying over sway, sway over drift, and 8–16 Hz over sway
	ecgBeats     = ecgContrasts + 3 // 30 to 33: the rate, its scatter, and the beats' height and clarity
	ecgSpectrum  = ecgBeats + 4     // 34 to 49, from version 2 on: the spectrum of the residue
	ecgFeatures  = ecgSpectrum + spectrumLen

	ecgRate, ecgHeight = ecgBeats, ecgBeats + 2
)

// The inputs of the forest that has pressure.
const (
	pressureStirs    = 0                 // to 27: appendStirs of the step, up to its end, from its start, and of the window
	pressureShift    = 4 * (stirs + 3)   // 28 and 29: the change of the load across the window, whole and in parts
	pressureECG      = pressureShift + 2 // 30 to 33: sway and noise over the beats' energy, the rate, and the clarity
	pressureFeatures = pressureECG + 4
)

// nearFrames is how far to each side of a step counts as near it.
const nearFrames = 6

// features are what the default method knows of a step.
type features struct {
	// ecg depends on the size of the signal, and pressure only on ratios.
	ecg         [ecgFeatures]float32
	pressure    [pressureFeatures]float32
	hasPressure bool
	hasSpectrum bool
}

// near takes the frames of a window, of which those from from up to to are its step,
// and returns those near the step.
func near(frames []frame, from, to int) []frame {
	return frames[max(from-nearFrames, 0):min(to+nearFrames, len(frames))]
}

// describeECG takes the frames near the step, and what describeBeats returned.
func (f *features) describeECG(frames []frame, rhythm [4]float32) {
	x := f.ecg[:ecgLevels]
	var mean, low, high [energies]float64
	for e := range energies {
		mean[e], low[e], high[e] = levels(frames, e)
		x = append(x, float32(mean[e]), float32(low[e]), float32(high[e]))
	}
	copy(f.ecg[ecgContrasts:], []float32{float32(mean[swaying] - mean[sway]), float32(mean[sway] - mean[drift]), float32(mean[2] - mean[sway])})
	copy(f.ecg[ecgBeats:], rhythm[:])
}

// describePressure takes the frames of a window, with its step as for near.
func (f *features) describePressure(frames []frame, from, to int, rhythm [4]float32) {
	// The forces may be lost while the ECG is not.
	lo, hi := from, from
	for hi < len(frames) && frames[hi].pressed {
		hi++
	}
	for lo > 0 && frames[lo-1].pressed {
		lo--
	}
	f.hasPressure = hi >= to
	if !f.hasPressure {
		return
	}
	x := f.pressure[:pressureStirs]
	for _, part := range [...][]frame{frames[from:to], frames[lo:to], frames[from:hi], frames[lo:hi]} {
		x = appendStirs(x, part)
	}
	var shift [sensors.ForceSensors]float64
	for k := range shift {
		shift[k] = frames[hi-1].load[k] - frames[lo].load[k]
	}
	whole, parts := wholeAndParts(shift)
	f.pressure[pressureShift], f.pressure[pressureShift+1] = float32(logStir(whole)), float32(logStir(parts))
	meanSway, _, _ := levels(near(frames, from, to), sway)
	_, between, inBeats := levels(near(frames, from, to), 1)
	copy(f.pressure[pressureECG:], []float32{float32(meanSway - inBeats), float32(between - inBeats), rhythm[0], rhythm[3]})
}

// levels returns the mean of one energy, and the means of its lowest and highest
// quarters: between the beats, and in them.
func levels(frames []frame, energy int) (mean, low, high float64) {
	values := make([]float64, 0, stepFrames+2*nearFrames)
	for i := range frames {
		values = append(values, frames[i].energy[energy])
	}
	slices.Sort(values)
	quarter := (len(values) + 3) / 4
	return dsp.Mean(values), dsp.Mean(values[:quarter]), dsp.Mean(values[len(values)-quarter:])
}

// describeBeats returns the rate, its scatter, and the beats' height and clarity.
func describeBeats(beats []qrs.Mark) [4]float32 {
	if len(beats) < 2 {
		return [4]float32{}
	}
	rr := make([]float64, 0, keepBeats)
	var height, clarity float64
	for i, b := range beats[1:] {
		rr = append(rr, b.T-beats[i].T)
		height, clarity = height+logEnergy(b.Height), clarity+dsp.Clamp(b.Clarity, -4, 16)
	}
	slices.Sort(rr)
	n := len(rr)
	median := dsp.Max(rr[n/2], 0.1)
	scatter := math.Log2((rr[n-1]-rr[0])/median + 0.01)
	return [4]float32{float32(60 / median), float32(scatter), float32(height) / float32(n), float32(clarity) / float32(n)}
}

// appendStirs adds the mean of each stir, whole over parts in slope and in bend,
// and the share of the frames that have contact.
func appendStirs(x []float32, frames []frame) []float32 {
	var stir [stirs]float32
	var contact float32
	n := float32(len(frames))
	for i := range frames {
		for s, v := range frames[i].stir {
			stir[s] += float32(v) / n
		}
		contact += float32(frames[i].contact)
	}
	x = append(x, stir[:]...)
	return append(x, stir[wholeSlope]-stir[partsSlope], stir[wholeBend]-stir[partsBend], contact/n)
}
