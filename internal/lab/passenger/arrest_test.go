package passenger

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestFateAgreesWithTheKindOfScenario(t *testing.T) {
	var arrests, emergencies int
	for _, s := range append([]Scenario{""}, Scenarios...) {
		fate := Options{Seed: 1, Scenario: s}.Fate()
		stops := !math.IsInf(fate.HeartStopsS, 1) && !math.IsInf(fate.BreathStopsS, 1)
		if stops != s.Arrest() || (fate.Rhythm != "") != s.Emergency() {
			t.Errorf("%q: %+v", s, fate)
		}
		if s.Arrest() {
			arrests++
		}
		if s.Emergency() {
			emergencies++
		}
	}
	if arrests != 6 || emergencies != 10 {
		t.Errorf("%d arrests among %d emergencies, want 6 among 10", arrests, emergencies)
	}
}

func TestArrestsDifferBySeed(t *testing.T) {
	const people = 500
	gasping, ways := 0, map[Movement]int{}
	for seed := range uint64(people) {
		s := newScript(Options{Seed: seed, Scenario: Asystole})
		faint := s.moves[len(s.moves)-1]
		if s.HeartStopsS != 40 || s.BreathStopsS < 50 || s.BreathStopsS > 100 || faint.Start < 44 || faint.Start > 48 {
			t.Fatalf("seed %d: %+v, %+v", seed, s.Fate, faint)
		}
		ways[faint.Movement]++
		if s.Gasps {
			gasping++
		}
	}
	if gasping < 170 || gasping > 230 || min(ways[Sagging], ways[Convulsing], ways[Slumped]) < 100 {
		t.Errorf("of %d people, %d gasp, and they faint by %v", people, gasping, ways)
	}
}

func TestArrestStopsTheBeatsAndThenTheBreath(t *testing.T) {
	for _, s := range arrests {
		eachSeed(t, s, 170, func(seed uint64, f flight) {
			fate, last := f.fate, f.movements[len(f.movements)-1]
			if lastS := f.beats[len(f.beats)-1].T; lastS < fate.HeartStopsS-1.6 || lastS >= fate.HeartStopsS {
				t.Errorf("%s, seed %d: the last beat is at %.2f s in %+v", s, seed, lastS, fate)
			}
			if last.Movement == Slumped {
				if floats.Max(f.pressureN(last.Start+2, 170)) > 0 {
					t.Errorf("%s, seed %d: the back does not leave", s, seed)
				}
				return
			}
			if startS := fate.BreathStopsS - 12; startS > last.Start && f.breathing(startS) < 0.003 {
				t.Errorf("%s, seed %d: no breath before %.0f s", s, seed, fate.BreathStopsS)
			}
			afterS, after := max(fate.BreathStopsS, last.Start), 0.0
			for _, startS := range []float64{afterS, afterS + 7, afterS + 14} {
				after = max(after, f.breathing(startS))
			}
			if (after > 0.001) != fate.Gasps {
				t.Errorf("%s, seed %d: the forces swing by %.4f after %+v", s, seed, after, fate)
			}
		})
	}
}

func TestAsystoleIsFlatAndFineFibrillationIsSmall(t *testing.T) {
	for s, wantMV := range map[Scenario][2]float64{Asystole: {0, 0.005}, FineFibrillation: {0.01, 0.2}} {
		eachSeed(t, s, 44, func(seed uint64, f flight) {
			if _, mv := f.strongest(f.cut(f.ref, 41, 44), 3, 8); mv < wantMV[0] || mv > wantMV[1] {
				t.Errorf("%s, seed %d: waves of %.3f mV, want %v", s, seed, mv, wantMV)
			}
		})
	}
}

func TestCollapseLosesTheECGBeforeTheHeartStops(t *testing.T) {
	eachSeed(t, Collapse, 90, func(seed uint64, f flight) {
		left := f.qrsMV(58, 74) / f.qrsMV(20, 39)
		if stopS := f.fate.HeartStopsS; !(left < 0.2) || f.breathing(60) < 0.003 || stopS < 75 || stopS > 85 {
			t.Errorf("seed %d: %.2f of the QRS is left, breathing is %.4f, and the heart stops at %g s", seed, left, f.breathing(60), stopS)
		}
	})
}

func TestFallsBackArrestsOffTheBackrest(t *testing.T) {
	eachSeed(t, FallsBack, 90, func(seed uint64, f flight) {
		stopS := f.fate.HeartStopsS
		if floats.Max(f.pressureN(41, stopS+4)) > 0 || floats.Min(f.pressureN(stopS+11, 90)) < 6 {
			t.Errorf("seed %d: the back is not off at %g s and on 11 s later", seed, stopS)
		}
	})
}

func TestConvulsionShakesTheForces(t *testing.T) {
	eachSeed(t, Convulsion, 60, func(seed uint64, f flight) {
		if meanN, spreadN := stat.MeanStdDev(f.pressureN(49, 59), nil); spreadN < 0.05*meanN {
			t.Errorf("seed %d: %.1f ± %.1f N", seed, meanN, spreadN)
		}
	})
}

func TestVentricularTachycardiaIsFastAndWide(t *testing.T) {
	eachSeed(t, VentricularTachycardia, 90, func(seed uint64, f flight) {
		bpm := 60 / stat.Mean(f.intervalsAfter(40), nil)
		if bpm < 170 || bpm > 220 || slices.ContainsFunc(f.beats, func(b Beat) bool { return b.T > 42 && b.Symbol != Ventricular }) {
			t.Errorf("seed %d: %.0f a minute, or a beat that is not ventricular", seed, bpm)
		}
		// Narrow complexes would have strong overtones.
		_, rateMV := f.strongest(f.cut(f.ref, 50, 54), 2.5, 4)
		if _, overtoneMV := f.strongest(f.cut(f.ref, 50, 54), 14, 40); overtoneMV > 0.1*rateMV {
			t.Errorf("seed %d: %.2f mV at the rate and %.2f mV above 14 Hz", seed, rateMV, overtoneMV)
		}
	})
}
