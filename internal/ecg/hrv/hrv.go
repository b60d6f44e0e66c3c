package hrv

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

const (
	// minPairs is the fewest pairs of neighbours that Measure accepts.
	minPairs = 10
	// joinToleranceS absorbs rounded times. It is far less than any heartbeat.
	joinToleranceS = 0.005
	// nn50MS lies a hair above 50, so that rounding cannot make a difference of
	// exactly 50 ms count.
	nn50MS = 50 + 1e-6
)

// Interval is the time from one beat to the next.
type Interval struct {
	// EndS is the time of the second beat, and MS the length.
	EndS, MS float64
	// NN is set if both beats are normal.
	NN bool
}

// Measures holds the time-domain, Poincaré, spectral and nonlinear measures of a series.
type Measures struct {
	MeanNNMS, SDNNMS, RMSSDMS, PNN50Percent float64
	// SD1MS and SD2MS are the spread of the Poincaré plot across and along its
	// line of identity.
	SD1MS, SD2MS float64
	// LFMS2 and HFMS2 are the power in 0.04–0.15 Hz and 0.15–0.4 Hz.
	LFMS2, HFMS2 float64
	// LFHF is their ratio. It and the two nonlinear measures are NaN where they
	// are not defined, as in a steady rhythm.
	LFHF, DFAAlpha1, SampleEntropy float64
}

// Measure measures rr, which is in order of time. It reports false if rr holds
// fewer than 10 pairs of neighbouring NN intervals.
func Measure(rr []Interval) (Measures, bool) {
	m, ok := MeasureInTime(rr)
	if !ok {
		return m, false
	}
	endS, ms := normal(rr)
	for _, b := range periodogram(endS, ms, lfFromHz, hfToHz) {
		if b.Hz < hfFromHz {
			m.LFMS2 += b.MS2PerHz * b.WidthHz
		} else {
			m.HFMS2 += b.MS2PerHz * b.WidthHz
		}
	}
	m.LFHF = math.NaN()
	if m.HFMS2 > steadyMS {
		m.LFHF = m.LFMS2 / m.HFMS2
	}
	m.DFAAlpha1 = dfaAlpha1(ms)
	m.SampleEntropy = sampleEntropy(ms, m.SDNNMS)
	return m, true
}

// MeasureInTime is Measure without the spectral and nonlinear measures, which take most of its time.
func MeasureInTime(rr []Interval) (Measures, bool) {
	diffs, sums := make([]float64, 0, len(rr)), make([]float64, 0, len(rr))
	var squares, over50 float64
	for i := 1; i < len(rr); i++ {
		a, b := rr[i-1], rr[i]
		if !neighbours(a, b) {
			continue
		}
		d := b.MS - a.MS
		diffs, sums = append(diffs, d), append(sums, a.MS+b.MS)
		squares += d * d
		if math.Abs(d) > nn50MS {
			over50++
		}
	}
	if len(diffs) < minPairs {
		return Measures{}, false
	}

	pairs := float64(len(diffs))
	m := Measures{
		RMSSDMS:      math.Sqrt(squares / pairs),
		PNN50Percent: 100 * over50 / pairs,
		SD1MS:        stat.StdDev(diffs, nil) / math.Sqrt2,
		SD2MS:        stat.StdDev(sums, nil) / math.Sqrt2,
	}
	_, ms := normal(rr)
	m.MeanNNMS, m.SDNNMS = stat.MeanStdDev(ms, nil)
	return m, true
}

// neighbours reports whether a and b are NN intervals that share a beat.
func neighbours(a, b Interval) bool {
	return a.NN && b.NN && math.Abs(b.EndS-b.MS/1000-a.EndS) <= joinToleranceS
}

// normal returns the ends and lengths of the NN intervals.
func normal(rr []Interval) (endS, ms []float64) {
	endS, ms = make([]float64, 0, len(rr)), make([]float64, 0, len(rr))
	for _, r := range rr {
		if r.NN {
			endS, ms = append(endS, r.EndS), append(ms, r.MS)
		}
	}
	return endS, ms
}
