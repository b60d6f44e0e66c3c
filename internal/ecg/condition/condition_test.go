package condition_test

import (
	"math"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/sensors"
)

var ratesHz = []float64{100, 128, 250, 360, 499.37, 1000, 2000}

func frames(trace *ecgtest.Trace, signal sensors.Signal) (all []condition.Frame) {
	c := condition.New(signal, trace.RateHz)
	for i := 0.0; (i+1)*condition.FrameS <= trace.Seconds(); i++ {
		if f := c.Push(trace.ECG[trace.Index(i*condition.FrameS):trace.Index((i+1)*condition.FrameS)]); f != nil {
			all = append(all, *f)
		}
	}
	return all
}

// conditioned returns the ECG and each band as a series.
func conditioned(trace *ecgtest.Trace) (ecg []float64, bands [condition.Bands][]float64) {
	for _, f := range frames(trace, sensors.Signal{}) {
		ecg = append(ecg, f.ECG[:]...)
		for _, sample := range f.Bands {
			for b, v := range sample {
				bands[b] = append(bands[b], v)
			}
		}
	}
	return ecg, bands
}

func peak(x []float64) float64 { return max(slices.Max(x), -slices.Min(x)) }

func settled(x []float64) []float64 { return x[4*condition.RateHz:] }

func TestFrequencyResponse(t *testing.T) {
	for _, c := range []struct{ hz, lowDB, highDB float64 }{
		{0.05, -100, -18}, {0.5, -4, -2}, {5, -0.5, 0.5}, {19, -0.5, 0.5}, {35, -8, -4},
		{49.5, -400, -50}, {50, -400, -50}, {50.5, -400, -50}, {59.5, -400, -50}, {60, -400, -50}, {60.5, -400, -50},
		{100, -400, -45}, {120, -400, -45}, {150, -400, -45}, {400, -400, -45},
	} {
		for _, rateHz := range ratesHz {
			if c.hz >= rateHz/2 {
				continue
			}
			ecg, _ := conditioned(ecgtest.Flat(16, rateHz).Tone(c.hz, 1))
			if dB := 20 * math.Log10(peak(settled(ecg))); dB < c.lowDB || dB > c.highDB {
				t.Errorf("%g Hz sampled at %g Hz: %.1f dB, want %g to %g", c.hz, rateHz, dB, c.lowDB, c.highDB)
			}
		}
	}
}

func TestEachBandHoldsItsOwnFrequencies(t *testing.T) {
	for band, hz := range [condition.Bands]float64{35, 22, 11, 6} {
		_, bands := conditioned(ecgtest.Flat(6, 500).Tone(hz, 1))
		for other := range bands {
			if other != band && peak(settled(bands[other])) >= peak(settled(bands[band])) {
				t.Errorf("%g Hz is stronger in band %d than in band %d", hz, other, band)
			}
		}
	}
}

func TestNothingIsShiftedInTime(t *testing.T) {
	const atS = 2.0031
	centre := func(x []float64) float64 {
		var moment, energy float64
		for i, v := range x {
			moment += v * v * float64(i) / condition.RateHz
			energy += v * v
		}
		return moment / energy
	}
	for _, rateHz := range ratesHz {
		ecg, bands := conditioned(ecgtest.Flat(4, rateHz).Draw(ecgtest.Shape{{SigmaS: 0.012, MV: 1}}, []float64{atS}))
		if at := float64(slices.Index(ecg, slices.Max(ecg))); at != math.Round(atS*condition.RateHz) {
			t.Errorf("at %g Hz the ECG peaks at sample %g", rateHz, at)
		}
		for b, band := range bands {
			if shiftMS := 1000 * (centre(band) - atS); !(math.Abs(shiftMS) < 0.2) {
				t.Errorf("at %g Hz band %d is shifted by %.2f ms", rateHz, b, shiftMS)
			}
		}
	}
}

func TestOffsetsAndGapsLeaveNothing(t *testing.T) {
	for _, rateHz := range ratesHz {
		ecg, _ := conditioned(ecgtest.Flat(6, rateHz).Set(0, 2, 1000).Set(2, 3, sensors.Lost()).Set(3, 6, -300))
		if got := peak(ecg); got != 0 {
			t.Errorf("at %g Hz the output reaches %g", rateHz, got)
		}
	}
}

func TestMarksStayWithTheirFrame(t *testing.T) {
	trace := ecgtest.Flat(4, 500).Set(1.198, 1.2, sensors.Lost()).Set(2, 2.05, -5)
	for i, f := range frames(trace, sensors.Signal{Min: -5, Max: 5}) {
		if want := map[int]float64{10: 0.25}[i]; (f.Lost > 0) != (i == 5) || math.Abs(f.Saturated-want) > 1e-9 {
			t.Errorf("frame %d: lost %g, saturated %g", i, f.Lost, f.Saturated)
		}
	}
}

func TestSpikesGoAndNarrowComplexesStay(t *testing.T) {
	times := ecgtest.Steady(10, 71)
	for _, rateHz := range []float64{250, 360, 500, 1000, 2000} {
		height := func(w ecgtest.Wave) float64 {
			ecg, _ := conditioned(ecgtest.Flat(10, rateHz).Noise(0, 10, 0.005).Draw(ecgtest.Shape{w}, times))
			return peak(ecg)
		}
		// The low-pass alone would leave 1.4 mV.
		if got := height(ecgtest.Wave{SigmaS: 0.001, MV: 8}); got > 0.2 {
			t.Errorf("at %g Hz a spike of 8 mV leaves %.2f mV", rateHz, got)
		}
		if got := height(ecgtest.Wave{SigmaS: 0.006, MV: 1}); got < 0.7 {
			t.Errorf("at %g Hz a narrow R wave of 1 mV is left at %.2f mV", rateHz, got)
		}
	}
}

func TestPushAllocatesNothing(t *testing.T) {
	trace := ecgtest.Clean(20, 500, ecgtest.Steady(20, 70)).Set(5, 6, sensors.Lost())
	c := condition.New(sensors.Signal{}, 500)
	allocs := testing.AllocsPerRun(1, func() {
		for from := 0; from < len(trace.ECG); from += 100 {
			c.Push(trace.ECG[from : from+100])
		}
	})
	if allocs != 0 {
		t.Errorf("%g allocations in 20 s", allocs)
	}
}

func TestSharpnessMarksTheTipOfANarrowWave(t *testing.T) {
	const tipS = 2.04
	sharpest := func(rateHz, sigmaS float64) (atS, energy float64) {
		trace := ecgtest.Flat(4, rateHz).Tone(2, 1).Draw(ecgtest.Shape{{SigmaS: sigmaS, MV: 0.3}}, []float64{tipS})
		var all []float64
		for _, f := range frames(trace, sensors.Signal{}) {
			all = append(all, f.Sharpness[:]...)
		}
		energy = slices.Max(all[condition.RateHz:])
		return float64(slices.Index(all, energy)) / condition.RateHz, energy
	}
	for _, rateHz := range []float64{250, 360, 499.37, 2000} {
		atS, narrow := sharpest(rateHz, 0.006)
		_, wide := sharpest(rateHz, 0.024)
		// Its energy goes as the inverse fourth power of the width, less what sampling rounds off.
		if math.Abs(atS-tipS) > 0.004 || narrow < 64*wide {
			t.Errorf("%g Hz: the tip is at %.3f s, and %.0f times as sharp as one 4 times as wide; want %g s and over 64", rateHz, atS, narrow/wide, tipS)
		}
	}
}
