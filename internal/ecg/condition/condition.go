// Package condition brings one ECG lead of any rate and unit into the form that
// the analysis works on: 125 Hz, free of mains and pacemaker spikes, and split
// into four bands that span the QRS complex.
//
// Every filter but the baseline notch is symmetric, so nothing is shifted in
// time. Mains is removed by a fixed low-pass, not an adaptive canceller: that
// needs no settling after an artifact, and takes 50 Hz, 60 Hz and most aliases
// of aircraft power at once.
package condition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// RateHz is the rate of the conditioned signal.
	RateHz = 125
	// FrameLen is the number of samples in a Frame.
	FrameLen = 25
	// FrameS is its duration.
	FrameS = float64(FrameLen) / RateHz
	// Delay is the number of frames by which the output follows the input.
	Delay = 2
	// Bands is the number of bands: about 31–38, 16–31, 8–16 and 4–8 Hz.
	Bands = 4
)

// A Sample holds one value per band. Their sum is the signal between 4 and 38 Hz.
type Sample = dsp.Quad

// A Frame is 0.2 s of conditioned ECG, in the unit of the input.
type Frame struct {
	// ECG is the signal from 0.5 to 35 Hz.
	ECG   [FrameLen]float64
	Bands [FrameLen]Sample
	// Sharpness is the energy of the signal's bends, which lies mostly between
	// 45 and 120 Hz. Mains is not taken out of it.
	Sharpness [FrameLen]float64
	// Baseline is what was taken out of ECG below 0.5 Hz, at the frame's end.
	Baseline float64
	// Hum is the amplitude of what the power lines added, and ECG is free of.
	Hum float64
	// Lost is the share of the frame's samples that were lost.
	Lost float64
	// Spike is set if a pacemaker's spike was taken out.
	Spike bool
	// Saturated is the share of the frame's samples that lay on a rail.
	Saturated float64
	// Excursions tell how much of the amplifier's range the frame took.
	Excursions [ExcursionsPerFrame]Excursion
	// Residue is the most that the filters can have left of what they remove.
	// Nothing downstream has a scale, so it could pass for a signal.
	Residue float64
}

var (
	// mainsTaps is a low-pass: 6 dB down at 35 Hz, and more than 54 dB from 48 Hz on.
	mainsTaps = []float64{
		-0.0061839, -0.0126145, 0.0199658, 0.0311419, -0.0701512, -0.0508466, 0.3064835, 0.5644101,
		0.3064835, -0.0508466, -0.0701512, 0.0311419, 0.0199658, -0.0126145, -0.0061839,
	}
	halfBandTaps = []float64{-1.0 / 32, 0, 9.0 / 32, 0.5, 9.0 / 32, 0, -1.0 / 32}
	// The last level has a shorter kernel, to stay within the delay.
	lastTaps = []float64{0.25, 0.5, 0.25}
)

const (
	baselineHz = 0.5
	// leakage is the share of the input's swing that stop bands let through.
	leakage = 0.003
	// resampleLag leaves the spike remover and the resampler their reach.
	resampleLag = 8
	// maxMagnitude keeps squares and their products finite.
	maxMagnitude = 1e15
)

// A Conditioner conditions one lead.
type Conditioner struct {
	signal    sensors.Signal
	hum       humMeter
	rails     railFinder
	spikes    spikeRemover
	sharpener sharpener
	resampler *dsp.Resampler
	raw       dsp.History[float64]
	resampled dsp.History[float64]
	// smooth[b] and smooth[b+1] differ by band b.
	smooth [Bands + 1]dsp.History[float64]

	held, offset, baseline float64
	inGap                  bool
	frames, stillFrames    int64
	marks                  [Delay + 1]marks
	frame                  Frame
}

type marks struct {
	lost, saturated, swing, spike, hum float64
	excursions                         [ExcursionsPerFrame]Excursion
}

// New returns a conditioner for a lead that is sampled at rateHz.
func New(signal sensors.Signal, rateHz float64) *Conditioner {
	c := &Conditioner{
		signal:    signal,
		hum:       newHumMeter(rateHz),
		rails:     newRailFinder(),
		spikes:    newSpikeRemover(rateHz),
		sharpener: newSharpener(rateHz),
		resampler: dsp.NewResampler(rateHz, RateHz, 7),
		raw:       dsp.NewHistory[float64](int(2 * FrameS * rateHz)),
		resampled: dsp.NewHistory[float64](4 * FrameLen),
		inGap:     true,
	}
	for i := range c.smooth {
		c.smooth[i] = dsp.NewHistory[float64](4 * FrameLen)
	}
	return c
}

// IsLost reports whether v is no usable sample.
func IsLost(v float64) bool { return !(math.Abs(v) <= maxMagnitude) }

// Push takes the input samples of the next 0.2 s. It returns the frame that
// lies Delay frames back, which is valid until the next call, or nil at first.
func (c *Conditioner) Push(samples []float64) *Frame {
	c.admit(samples)
	c.marks[c.frames%(Delay+1)].spike = c.spikes.remove(&c.raw)
	c.frames++
	c.filter(c.frames*FrameLen - resampleLag)
	if c.frames <= Delay {
		return nil
	}
	c.fill(c.frames - 1 - Delay)
	return &c.frame
}

// admit takes a frame's samples into c.raw, and notes what is amiss with them.
func (c *Conditioner) admit(samples []float64) {
	m := &c.marks[c.frames%(Delay+1)]
	*m = marks{}
	c.stillFrames++
	dst := c.raw.Extend(len(samples))
	var parts frameParts
	low, high := parts.measure(samples)
	if c.inGap || low == high || IsLost(low) || IsLost(high) || c.signal.Saturated(low) || c.signal.Saturated(high) {
		c.admitEach(dst, samples, m)
	} else {
		copy(dst, samples)
		floats.AddConst(-c.offset, dst)
		c.held, c.stillFrames = dst[len(dst)-1], 0
	}
	m.hum = c.hum.measure(dst)
	if m.lost == 0 {
		var pinned float64
		pinned, m.swing = c.rails.inspect(&parts)
		m.saturated = dsp.Max(m.saturated, pinned)
		c.rails.excursions(&m.excursions, &parts)
	}
}

// admitEach holds the level through a gap and resumes from it, so that the filters
// see no step and carry nothing of one side's offset to the other.
func (c *Conditioner) admitEach(dst, samples []float64, m *marks) {
	for i, v := range samples {
		if IsLost(v) {
			m.lost += 1 / float64(len(samples))
			c.inGap, dst[i] = true, c.held
			continue
		}
		if c.signal.Saturated(v) {
			m.saturated += 1 / float64(len(samples))
		}
		if c.inGap {
			c.offset, c.inGap = v-c.held, false
		}
		v -= c.offset
		if v != c.held {
			c.held, c.stillFrames = v, 0
		}
		dst[i] = v
	}
}

// filter advances each filter as far as the resampled signal up to end allows.
// The bands come from an undecimated wavelet transform (à trous).
func (c *Conditioner) filter(end int64) {
	first := c.resampled.End()
	c.resampler.Read(c.resampled.Extend(int(end-first)), first, &c.raw)
	c.sharpener.advance(&c.raw, end)

	advance(&c.smooth[0], &c.resampled, mainsTaps, 1)
	for level := range Bands - 1 {
		advance(&c.smooth[level+1], &c.smooth[level], halfBandTaps, 1<<level)
	}
	advance(&c.smooth[Bands], &c.smooth[Bands-1], lastTaps, 1<<(Bands-1))
}

// advance extends out as far as a symmetric filter can, whose taps lie step apart.
func advance(out, in *dsp.History[float64], taps []float64, step int) {
	reach := int64(len(taps) / 2 * step)
	if from, to := out.End(), in.End()-reach; to > from {
		dsp.Combine(out.Extend(int(to-from)), in.Slice(from-reach, in.End()), taps, step)
	}
}

func (c *Conditioner) fill(index int64) {
	var s [Bands + 1]*[FrameLen]float64
	for level := range s {
		s[level] = (*[FrameLen]float64)(c.smooth[level].Slice(index*FrameLen, (index+1)*FrameLen))
	}
	const rate = 2 * math.Pi * baselineHz / RateHz
	f, baseline := &c.frame, c.baseline
	s0, s1, s2, s3, s4 := s[0][:], s[1][:], s[2][:], s[3][:], s[4][:]
	for i, v := range s0 {
		// A one-weight LMS notch at 0 Hz.
		f.ECG[i], baseline = v-baseline, (1-rate)*baseline+rate*v
		v1, v2, v3, b := s1[i], s2[i], s3[i], &f.Bands[i]
		b[0], b[1], b[2], b[3] = v-v1, v1-v2, v2-v3, v3-s4[i]
	}
	c.baseline = baseline
	c.sharpener.fill(&f.Sharpness, index)
	if c.stillFrames > 2*Delay {
		// A constant leaves nothing but rounding errors.
		*f, c.baseline = Frame{}, s[0][FrameLen-1]
	}
	f.Baseline = c.baseline
	m := &c.marks[index%(Delay+1)]
	f.Hum, f.Excursions = m.hum, m.excursions
	f.Lost, f.Spike, f.Saturated, f.Residue = m.lost, m.spike > 0, m.saturated, leakage*dsp.Max(m.swing, m.spike/2)
}
