package qrs

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// The inputs of the net that scores candidates, by their place. Unless a comment
// says otherwise, each is a ratio in octaves of energy. The shipped weights go
// by these places, so a change needs a new fit.
const (
	// These four repeat for each band, from the highest down.
	inOverBeats   = 0 // the candidate over the person's recent beats
	inOverFloor   = 1 // the candidate over the noise around it
	inOverLoudest = 2 // the candidate over the loudest block around it
	inBandCorr    = 3 // the band's correlation with the dominant template

	// The shape of the candidate itself.
	inSpectrum = 16 // to 18: the three other bands over 8–16 Hz
	inCrest    = 19 // and 20: the steepest sample over the mean, in the two middle bands
	inClarity  = 21 // the weighted bands over their noise

	// The match with the person's templates. A name in Log spreads out the correlations near 1.
	inCorr          = 22 // the correlation with the dominant template
	inCorrLog       = 23
	inGain          = 24 // the amplitude over that of the dominant template
	inTemplatePower = 25 // that template over the noise
	inMatchedPower  = 26 // the part of the candidate that it explains, over the noise
	inLikelihood    = 27 // the log-likelihood of that template against noise, compressed
	inShift         = 28 // the samples between the R wave and the peak of energy
	inBestCorrLog   = 29 // the best correlation with any template
	inOtherGain     = 30 // how far off in size another template is, if that fits better
	inOtherBeats    = 31 // how many beats that other template has seen
	inDominantBeats = 32 // how many punctual beats the dominant one has seen
	inUsualCorr     = 33 // the correlation that recent beats had with their templates
	inEchoLog       = 34 // the correlation with the last candidate that fitted no template
	inStrangerBeats = 35 // how often that strange shape has come

	// The neighbourhood. A P or T wave has a larger neighbour and noise has many,
	// while a strange beat is likelier a beat where all else is quiet.
	inNeighbours     = 36 // to 39: the largest energy far before, just before, just after and far after
	inWidth          = 40 // the energy 80 ms to both sides over the peak
	inFloorRise      = 41 // the noise after the candidate over that around it
	inClutter        = 42 // the fading count of loud candidates that were rejected
	inFloorBefore    = 43 // and 44: the noise before it over recent beats, in 16–31 and 4–8 Hz
	inQuietBefore    = 45 // the quietest block before it over the candidate, in 16–31 Hz
	inQuietAfter     = 46 // the quietest block after it, in that band
	inQuietBeforeLow = 47 // the quietest block before it, in 8–16 Hz

	// The sharpness of its tip, and how much that tells of this person's beats in this noise.
	inSharpOverFloor  = 48
	inSharpOverBeats  = 49
	inBeatsSharpness  = 50 // the sharpness of recent beats over that of the noise
	inSharpOverBefore = 51 // the tip over the sharpest bend just before the complex
	inSharpOverAfter  = 52

	// The beat before, whose T wave may look like another.
	inSinceLikely  = 53 // the seconds since the last candidate with a positive score
	inOverLikely   = 54 // the energy over that one's, fading with the time between them
	inSinceLearned = 55 // the binary logarithm of the seconds since the last sure beat
	inMeanRR       = 56 // the mean RR interval in seconds

	// Features is the number of inputs.
	Features = 57
)

// describe fills d.features, and holds each within the range that the net was fitted on.
func (d *Detector) describe(c *candidate, core []sample, near []float64, s *surroundings, usual *sample) {
	set := func(input int, v, lo, hi float64) { d.features[input] = float32(dsp.Clamp(v, lo, hi)) }
	for b := range bands {
		set(inOverBeats+4*b, c.logEnergy[b]-usual[b], -9, 6)
		set(inOverFloor+4*b, c.logEnergy[b]-s.logFloor[b], -2, 9)
		set(inOverLoudest+4*b, c.logEnergy[b]-s.logLoud[b], -9, 0)
		set(inBandCorr+4*b, c.dominant.bandCorr[b], -1, 1)
	}

	for i, b := range [...]int{0, 1, 3} {
		set(inSpectrum+i, c.logEnergy[b]-c.logEnergy[2], -9, 4)
	}
	var low, high sample
	dsp.Extremes(&low, &high, core)
	for b := 1; b <= 2; b++ {
		set(inCrest+b-1, logEnergy(max(low[b]*low[b], high[b]*high[b]))-c.logEnergy[b], 0, 4)
	}
	set(inClarity, c.clarity, -3, 8)

	m := &c.dominant
	set(inCorr, m.corr, 0, 1)
	set(inCorrLog, -dsp.Log2(1.01-m.corr), 0, 7)
	set(inGain, dsp.Log2(dsp.Max(m.gain, 0)), -4, 3)
	set(inTemplatePower, dsp.Log2(m.power), 2, 12)
	set(inMatchedPower, dsp.Log2(dsp.Max(m.evidence*m.gain, 0)), 0, 12)
	likelihood := m.evidence - m.power/2
	set(inLikelihood, math.Copysign(dsp.Log2(1+math.Abs(likelihood)/20), likelihood), -6, 6)
	set(inShift, math.Abs(c.t*condition.RateHz-float64(c.at)), 0, maxShift)
	set(inBestCorrLog, -dsp.Log2(1.01-dsp.Max(c.other.corr, m.corr)), 0, 7)
	d.features[inOtherGain], d.features[inOtherBeats] = 0, 0
	if t := d.templates.byID(c.other.id); t != nil && c.other.corr > m.corr {
		set(inOtherGain, math.Abs(dsp.Log2(c.other.gain)), 0, 3)
		set(inOtherBeats, dsp.Log2(1+t.beats), 0, 5)
	}
	set(inDominantBeats, dsp.Log2(1+d.templates.dominant().onTime), 0, 4)
	set(inUsualCorr, d.likeness, 0, 1)
	set(inEchoLog, -dsp.Log2(1.01-c.echo), 0, 7)
	set(inStrangerBeats, dsp.Log2(1+d.templates.stranger.beats)*c.echo, 0, 3)

	peak := near[nearReach]
	for i, part := range [...][]float64{near[:3], near[3:6], near[nearReach+3:][:3], near[nearReach+6:]} {
		set(inNeighbours+i, dsp.Log2(largest(part)/peak), -7, 6)
	}
	set(inWidth, dsp.Log2((near[nearReach-2]+near[nearReach+2])/peak), -6, 1)
	floorAfter, floorBefore := d.energies.sides(s)
	set(inFloorRise, floorAfter[1]-s.logFloor[1]+floorAfter[2]-s.logFloor[2], -8, 8)

	set(inClutter, d.clutter, 0, 1.5)
	set(inFloorBefore, floorBefore[1]-usual[1], -9, 2)
	set(inFloorBefore+1, floorBefore[3]-usual[3], -7, 4)
	before, after := d.energies.quietest(c.at/blockLen-nearReach), d.energies.quietest(c.at/blockLen+3)
	set(inQuietBefore, logEnergy(before[1])-c.logEnergy[1], -12, 0)
	set(inQuietAfter, logEnergy(after[1])-c.logEnergy[1], -12, 0)
	set(inQuietBeforeLow, logEnergy(before[2])-c.logEnergy[2], -12, 0)

	floor := d.energies.sharpnessFloor(s.frame)
	usualSharpness := d.logSharpness
	if d.learned == 0 {
		usualSharpness = c.logSharpness
	}
	set(inSharpOverFloor, c.logSharpness-floor, -1, 9)
	set(inSharpOverBeats, c.logSharpness-usualSharpness, -7, 5)
	set(inBeatsSharpness, usualSharpness-floor, -1, 9)
	set(inSharpOverBefore, c.logSharpness-d.energies.sharpest(c.at-3*coreReach, c.at-coreReach), -5, 6)
	set(inSharpOverAfter, c.logSharpness-d.energies.sharpest(c.at+coreReach, c.at+3*coreReach), -5, 6)

	since := c.t - d.likely.t
	set(inSinceLikely, since, 0.1, 0.6)
	set(inOverLikely, dsp.Clamp(0.6-since, 0, 0.2)*(c.logEnergy[1]-d.likely.logEnergy[1]), -2, 1)
	set(inSinceLearned, dsp.Log2(dsp.Max(c.t-d.learnedT, 0)), 1.5, 4)
	set(inMeanRR, d.rhythm.meanS, 0.3, 1)
}
