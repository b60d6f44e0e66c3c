package passenger

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// eachSeed checks a few flights in which the scenario begins at 40 s.
func eachSeed(t *testing.T, s Scenario, seconds int, check func(seed uint64, f flight)) {
	t.Helper()
	for seed := range uint64(6) {
		check(seed, fly(t, Options{Seed: seed, Scenario: s, Duration: time.Duration(seconds) * time.Second, RateHz: 200}))
	}
}

func (f flight) intervalsAfter(startS float64) (rrS []float64) {
	for i, b := range f.beats[1:] {
		if before := f.beats[i].T; before >= startS {
			rrS = append(rrS, b.T-before)
		}
	}
	return rrS
}

// strongest returns the frequency and amplitude of the largest wave between two frequencies.
func (f flight) strongest(signal []float64, lowHz, highHz float64) (hz, size float64) {
	n := float64(len(signal))
	for i, c := range fourier.NewFFT(len(signal)).Coefficients(nil, signal) {
		if at, a := float64(i)*f.info.RateHz/n, 2*cmplx.Abs(c)/n; at >= lowHz && at <= highHz && a > size {
			hz, size = at, a
		}
	}
	return hz, size
}

// breathing returns the largest share by which a force swings at the pace of breath, during 10 s.
func (f flight) breathing(startS float64) (share float64) {
	for _, force := range f.force {
		forceN := slices.Clone(f.cut(force, startS, startS+10))
		meanN := stat.Mean(forceN, nil)
		if meanN == 0 {
			continue
		}
		// Creep is a slope, which would pass for slow waves.
		times := floats.Span(make([]float64, len(forceN)), 0, 10)
		_, slope := stat.LinearRegression(times, forceN, nil, false)
		floats.AddScaled(forceN, -slope, times)
		_, sizeN := f.strongest(forceN, 0.15, 0.35)
		share = max(share, sizeN/meanN)
	}
	return share
}

// pressureN returns the sum of the forces.
func (f flight) pressureN(startS, endS float64) []float64 {
	sum := slices.Clone(f.cut(f.force[0], startS, endS))
	for _, force := range f.force[1:] {
		floats.Add(sum, f.cut(force, startS, endS))
	}
	return sum
}

// qrsMV returns the mean height of the R waves over the 40 ms either side, in the seat's ECG.
func (f flight) qrsMV(startS, endS float64) float64 {
	var heightsMV []float64
	for _, b := range f.beats {
		if b.T >= startS && b.T < endS && b.Symbol == Normal {
			mv := f.cut(f.ecg, b.T-0.04, b.T+0.04)
			heightsMV = append(heightsMV, stat.Mean(f.cut(f.ecg, b.T-0.008, b.T+0.008), nil)-stat.Mean(mv, nil))
		}
	}
	return stat.Mean(heightsMV, nil)
}

func TestFlightIsOrdinaryUntilTheCalmBeforeTheOnset(t *testing.T) {
	opts := Options{Seed: 5, Duration: 10 * time.Minute, RateHz: 100}
	ordinary := fly(t, opts)
	for _, s := range Scenarios {
		opts.Scenario, opts.Onset = s, 9*time.Minute
		f := fly(t, opts)
		calm := f.movements[slices.IndexFunc(f.movements, func(m MovementSpan) bool { return m.End > 520 })]
		if calm.Movement != Still || calm.End < 540 {
			t.Errorf("%s: %v leads up to the onset at 540 s", s, calm)
		}
		if calm.Start == 0 || !slices.Equal(f.cut(f.ecg, 0, calm.Start), f.cut(ordinary.ecg, 0, calm.Start)) {
			t.Errorf("%s: the first %g s differ from the ordinary flight", s, calm.Start)
		}
	}
}

func TestFibrillationIsCoarseAndWaxesAndWanes(t *testing.T) {
	var paces []float64
	eachSeed(t, Fibrillation, 55, func(seed uint64, f flight) {
		hz, _ := f.strongest(f.cut(f.ref, 41, 55), 1, 30)
		paces = append(paces, hz)
		var heightsMV []float64
		for s := 41.0; s < 55; s += 0.5 {
			mv := f.cut(f.ref, s, s+0.5)
			heightsMV = append(heightsMV, floats.Max(mv)-floats.Min(mv))
		}
		if low, high := floats.Min(heightsMV), floats.Max(heightsMV); hz < 3.5 || hz > 7 || low < 0.2 || high < 1.5*low {
			t.Errorf("seed %d: %.1f Hz, from %.2f to %.2f mV", seed, hz, low, high)
		}
	})
	if floats.Max(paces)-floats.Min(paces) < 0.5 {
		t.Errorf("the seeds fibrillate alike, at %.1f Hz", paces)
	}
}

func TestSlowAndFastRhythms(t *testing.T) {
	for s, wantBPM := range map[Scenario]float64{Bradycardia: 30, Tachycardia: 170} {
		eachSeed(t, s, 90, func(seed uint64, f flight) {
			if bpm := 60 / stat.Mean(f.intervalsAfter(40), nil); !(math.Abs(bpm/wantBPM-1) < 0.06) {
				t.Errorf("%s, seed %d: %.0f a minute", s, seed, bpm)
			}
			for _, b := range f.beats {
				if b.T > 42 && b.T < 89 && math.Abs(float64(floats.MaxIdx(f.cut(f.ecg, b.T-0.15, b.T+0.15))-30)) > 2 {
					t.Errorf("%s, seed %d: no R wave at %.2f s", s, seed, b.T)
				}
			}
		})
	}
}

func TestIrregularRhythmHasIndependentIntervalsAndNoPWave(t *testing.T) {
	eachSeed(t, Irregular, 240, func(seed uint64, f flight) {
		rrS := f.intervalsAfter(40)
		meanS, spreadS := stat.MeanStdDev(rrS, nil)
		if r := stat.Correlation(rrS[1:], rrS[:len(rrS)-1], nil); spreadS < 0.15*meanS || math.Abs(r) > 0.2 {
			t.Errorf("seed %d: intervals of %.2f ± %.2f s correlate by %.2f", seed, meanS, spreadS, r)
		}
		var pMV, quiverMV []float64
		for i, b := range f.beats[1:] {
			if before := f.beats[i].T; before > 41 && b.T-before > 0.7 {
				mv := f.cut(f.ref, b.T-0.28, b.T-0.08)
				pMV = append(pMV, stat.Mean(mv[16:30], nil)-stat.Mean(mv[:8], nil))
				quiverMV = append(quiverMV, stat.StdDev(mv, nil))
			}
		}
		if p, quiver := stat.Mean(pMV, nil), stat.Mean(quiverMV, nil); !(p < 0.03 && quiver > 0.015) {
			t.Errorf("seed %d: P waves of %.3f mV, f waves of %.3f mV", seed, p, quiver)
		}
	})
}

func TestRestlessPassengerIsHealthyAndNeverRests(t *testing.T) {
	eachSeed(t, Restless, 240, func(seed uint64, f flight) {
		seen := map[Movement]bool{}
		for _, m := range f.movements {
			seen[m.Movement] = true
			if m.Start >= 40 && m.Movement == Still && m.End-m.Start > 9 {
				t.Errorf("seed %d: %v", seed, m)
			}
		}
		if bpm := 60 / stat.Mean(f.intervalsAfter(40), nil); !seen[Small] || !seen[Shifting] || !seen[Leaning] || bpm < 50 || bpm > 100 {
			t.Errorf("seed %d: %v at %.0f a minute", seed, seen, bpm)
		}
	})
}

func TestBagPressesWithoutLife(t *testing.T) {
	eachSeed(t, Bag, 100, func(seed uint64, f flight) {
		for _, forceN := range f.force {
			if bag := f.cut(forceN, 73, 100); floats.Max(f.cut(forceN, 42, 70)) > 0 || floats.Min(bag) < 1.9 || floats.Max(bag) > 1.06*floats.Min(bag) {
				t.Errorf("seed %d: the seat is not empty for 30 s and then steadily pressed", seed)
			}
		}
		if share := f.breathing(80); share > 0.001 {
			t.Errorf("seed %d: the bag breathes by %.4f", seed, share)
		}
		if _, mv := f.strongest(f.cut(f.ref, 80, 100), 0.1, 40); mv > 0.002 || f.beats[len(f.beats)-1].T > 40 {
			t.Errorf("seed %d: the bag has beats, or a wave of %.3f mV", seed, mv)
		}
	})
}

func TestRhythmChangesAreTold(t *testing.T) {
	for s, want := range map[Scenario][]RhythmChange{"": nil, Bag: nil, Irregular: {{0, "N"}, {1.23, "AFIB"}}, VentricularTachycardia: {{0, "N"}, {1.23, "VT"}}} {
		var got []RhythmChange
		fly(t, Options{Scenario: s, Onset: 1234 * time.Millisecond, Duration: 3 * time.Second, OnRhythm: func(c RhythmChange) { got = append(got, c) }})
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q: %s", s, diff)
		}
	}
}
