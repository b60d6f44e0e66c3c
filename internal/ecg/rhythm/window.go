package rhythm

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// WindowS is the stretch of ECG that the net judges.
	WindowS = windowFrames * condition.FrameS

	windowFrames = 16
	windowLen    = windowFrames * condition.FrameLen
	// The window is described at half the rate, and padded for the transform.
	halfRateHz = condition.RateHz / 2.0
	halfLen    = windowLen / 2
	paddedLen  = 256
	binHz      = halfRateHz / paddedLen
	// lags reach two periods of the slowest peak, at 1 Hz.
	lags = 112
)

// The inputs of the net, in the order that it was fitted in. Most are logarithms.
const (
	bandShare     = iota                        // of the power, in each band of bandEdgesHz
	peakFrequency = iota + len(bandEdgesHz) - 2 // of the spectrum
	peakShare                                   // of the power, within 0.5 Hz of the peak
	peakOctaveShare
	shareBelowPeak
	shareAbovePeak
	kurtosis
	slopeKurtosis
	skewness
	meanOverPeak // of the rectified signal
	unevenness   // of the energy in the window's quarters
	halfPeriodCorrelation
	periodCorrelation
	twoPeriodCorrelation
	fastRepeat // the best autocorrelation up to 0.5 s
	slowRepeat // the best from 0.5 to 1.5 s
	fastPeriod
	spikiness // peak over typical energy, in each of the three lower bands

	slowSwings = iota + len(bandEdgesHz) // the size of all the signal over that of the waves
	usualKnown                           // 1 if the next three could be measured against the usual beats
	relativeRMS
	relativeSharpness
	sharpnessOverHeight
	beatRate // of the beats decided within the window, like the next three
	meanLogOdds
	bestLogOdds
	meanLikeness
	inStepShare // of the last WindowS that is decided, like the next three
	pulseRate
	sureShare
	rrScatter
	// Features is the number of inputs.
	Features
)

var bandEdgesHz = [...]float64{0.7, 1.7, 2.6, 3.6, 5, 7, 10, 15, 22, 31}

// A window describes a stretch of ECG by measures that have no unit or sign.
// Fibrillation is a wave of 3 to 8 Hz that never rests on a baseline, and in
// which the person's own beats cannot be found.
type window struct {
	fft          *fourier.FFT
	x            [halfLen]float64
	taper        [halfLen]float64
	padded       [halfLen + lags]float64 // zeros follow the window
	products     [lags]float64
	energyBefore [halfLen + 1]float64
	spectrum     [paddedLen/2 + 1]complex128
	power        [paddedLen/2 + 1]float64
	features     [Features]float32
	peakHz       float64
	// repeat is how well the waves repeat after periodS.
	repeat, periodS float64
}

func newWindow() window {
	w := window{fft: fourier.NewFFT(paddedLen)}
	for i := range w.taper {
		w.taper[i] = math.Sin(math.Pi * (float64(i) + 0.5) / halfLen)
	}
	return w
}

func (w *window) set(input int, v, lo, hi float64) { w.features[input] = float32(dsp.Clamp(v, lo, hi)) }

// describe takes the window that a lead ends with, whose beats are known up to
// decidedS. The result is valid until the next call.
func (w *window) describe(l *lead, decidedS float64) []float32 {
	const highPass = 2 * math.Pi * 1.2 / halfRateHz // below the slowest flutter
	ecg, frames := l.ecg.Slice(l.ecg.End()-windowLen, l.ecg.End()), l.trace.last(windowFrames)
	level := ecg[0]
	for i := range w.x {
		w.x[i] = (ecg[2*i]+ecg[2*i+1])/2 - level
		level += highPass * w.x[i]
	}
	w.describeSpectrum()
	w.correlate()
	w.describeShape()
	w.describeRepetition()
	for band := 1; band < condition.Bands; band++ {
		w.set(spikiness+band-1, octavesAboveTypical(frames, band), 0, 9)
	}
	rms := math.Sqrt(w.energyBefore[halfLen] / halfLen)
	w.set(slowSwings, dsp.Log2(math.Sqrt(floats.Dot(ecg, ecg)/windowLen)/rms), 0, 2)
	w.describeChange(&l.usual, frames, rms)

	startS := float64(l.ecg.End())/condition.RateHz - WindowS
	w.describeBeats(l.pulse.since(startS), decidedS-startS)
	w.describePulse(&l.pulse, decidedS)
	return w.features[:]
}

func (w *window) describeSpectrum() {
	for i, v := range &w.x {
		w.padded[i] = v * w.taper[i]
	}
	w.fft.Coefficients(w.spectrum[:], w.padded[:paddedLen])
	total, peak := 0.0, int(math.Ceil(1/binHz))
	for i, c := range &w.spectrum {
		w.power[i] = real(c)*real(c) + imag(c)*imag(c)
		total += w.power[i]
		if i > peak && w.power[i] > w.power[peak] {
			peak = i
		}
	}
	below := &w.power // from here on, the sum up to each bin
	floats.CumSum(below[:], below[:])
	share := func(fromHz, toHz float64) (sum float64) {
		from, to := int(fromHz/binHz+0.5), min(int(toHz/binHz+0.5), len(below))
		if from >= to {
			return 0
		}
		sum = below[to-1]
		if from > 0 {
			sum -= below[from-1]
		}
		return sum / total
	}
	for i, toHz := range bandEdgesHz[1:] {
		w.set(bandShare+i, dsp.Log2(share(bandEdgesHz[i], toHz)), -11, 0)
	}
	w.peakHz = float64(peak) * binHz
	w.set(peakFrequency, dsp.Log2(w.peakHz), 0, 4)
	w.set(peakShare, share(w.peakHz-0.5, w.peakHz+0.5), 0, 1)
	w.set(peakOctaveShare, share(0.7*w.peakHz, 1.4*w.peakHz), 0, 1)
	w.set(shareBelowPeak, dsp.Log2(share(0, 0.7*w.peakHz)), -8, 0)
	w.set(shareAbovePeak, dsp.Log2(share(1.6*w.peakHz, halfRateHz)), -8, 0)
}

func (w *window) describeShape() {
	var square, cube, fourth, slopeSquare, slopeFourth, magnitude, tallest float64
	var quarters [4]float64
	for i, v := range &w.x {
		slope := v - w.x[max(i-1, 0)]
		square, cube, fourth = square+v*v, cube+v*v*v, fourth+v*v*v*v
		slopeSquare, slopeFourth = slopeSquare+slope*slope, slopeFourth+slope*slope*slope*slope
		magnitude, tallest = magnitude+math.Abs(v), dsp.Max(tallest, math.Abs(v))
		quarters[i*len(quarters)/halfLen] += v * v
	}
	w.set(kurtosis, dsp.Log2(halfLen*fourth/(square*square)), 0, 4)
	w.set(slopeKurtosis, dsp.Log2(halfLen*slopeFourth/(slopeSquare*slopeSquare)), 0, 4)
	w.set(skewness, math.Abs(cube)*math.Sqrt(halfLen/square)/square, 0, 2)
	w.set(meanOverPeak, magnitude/halfLen/tallest, 0, 1)
	w.set(unevenness, dsp.Log2(max(quarters[0], quarters[1], quarters[2], quarters[3])/min(quarters[0], quarters[1], quarters[2], quarters[3])), 0, 5)

	// A sine cancels itself half a period later (Kuo and Dillman, 1978), and
	// repeats after a whole one.
	period := halfRateHz / w.peakHz
	w.set(halfPeriodCorrelation, w.correlation(int(period/2+0.5)), -1, 1)
	w.set(periodCorrelation, w.correlation(int(period+0.5)), -1, 1)
	w.set(twoPeriodCorrelation, w.correlation(int(2*period+0.5)), -1, 1)
}

// correlate prepares the correlations of the window with itself at every lag.
func (w *window) correlate() {
	copy(w.padded[:], w.x[:])
	dsp.Combine(w.products[:], w.padded[:], w.x[:], 1)
	for i, v := range &w.x {
		w.energyBefore[i+1] = w.energyBefore[i] + v*v
	}
}

func (w *window) correlation(lag int) float64 {
	early, late := w.energyBefore[halfLen-lag], w.energyBefore[halfLen]-w.energyBefore[lag]
	return w.products[lag] / math.Sqrt(early*late)
}

// describeRepetition finds the period of the waves. A ventricular tachycardia
// repeats within half a second. Waves that ride on a heartbeat repeat with that.
func (w *window) describeRepetition() {
	const (
		shortestLag, fastLag, longestLag = 7, 32, 95 // 0.11, 0.5 and 1.5 s
		// A peak must be better than an earlier one by multipleShare, or it is only
		// a multiple of that period.
		multipleShare = 0.1
	)
	fast, slow, fastAt := -1.0, -1.0, float64(fastLag)
	before, here := w.correlation(shortestLag-1), w.correlation(shortestLag)
	for lag := shortestLag; lag <= longestLag; lag++ {
		after := w.correlation(lag + 1)
		if here > before && here >= after {
			offset := dsp.Vertex(before, here, after)
			peak := dsp.Parabola(before, here, after, offset)
			switch {
			case lag > fastLag:
				slow = max(slow, peak)
			case peak > fast+multipleShare:
				fast, fastAt = peak, float64(lag)+offset
			}
		}
		before, here = here, after
	}
	w.repeat, w.periodS = fast, fastAt/halfRateHz
	w.set(fastRepeat, fast, -0.3, 1)
	w.set(slowRepeat, slow, -0.3, 1)
	w.set(fastPeriod, dsp.Log2(w.periodS), -3.2, -1)
}

// describeChange compares the window with the person's usual beats. Those still
// give their sharp energy under a tremor, and none in fibrillation.
func (w *window) describeChange(u *usual, frames []frame, rms float64) {
	if !u.known() {
		clear(w.features[usualKnown : sharpnessOverHeight+1])
		return
	}
	largest := widest(frames)
	w.set(usualKnown, 1, 1, 1)
	w.set(relativeRMS, dsp.Log2(rms/u.size.height)+2, -3, 3)
	w.set(relativeSharpness, dsp.Log2(largest.sharp/u.size.sharp)/2, -4, 3)
	w.set(sharpnessOverHeight, dsp.Log2(largest.sharp/u.size.sharp)/2-dsp.Log2(largest.height/u.size.height), -3, 1.5)
}

// describePulse tells of the beats of a whole window's length, up to decidedS.
func (w *window) describePulse(p *pulse, decidedS float64) {
	beats := p.since(decidedS - WindowS)
	var sure, scatter float64
	for i := range beats {
		if beats[i].sure {
			sure++
		}
		if i > 0 {
			scatter += min(math.Abs(dsp.Log2(beats[i].rrS/beats[i-1].rrS)), 1)
		}
	}
	n := float64(len(beats))
	w.set(inStepShare, p.share(decidedS-WindowS, decidedS, (*beat).keptStep), 0, 1)
	w.set(pulseRate, n/WindowS, 0, 5)
	w.set(sureShare, sure/max(n, 1), 0, 1)
	w.set(rrScatter, (scatter+0.5)/max(n, 1), 0, 1)
}

func (w *window) describeBeats(beats []beat, decidedS float64) {
	var logOdds, best, likeness float64
	for i := range beats {
		b := &beats[i]
		logOdds += dsp.Clamp(b.LogOdds, -2, 6)
		best = dsp.Max(best, b.LogOdds)
		likeness += dsp.Clamp(b.Likeness, 0, 1)
	}
	n := dsp.Max(float64(len(beats)), 1)
	w.set(beatRate, float64(len(beats))/decidedS, 0, 4)
	w.set(meanLogOdds, logOdds/n, -2, 6)
	w.set(bestLogOdds, best, 0, 8)
	w.set(meanLikeness, likeness/n, 0, 1)
}
