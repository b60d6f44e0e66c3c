package passenger

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestMishapsTakeTheECGAndLeaveHeartAndBreath(t *testing.T) {
	for s, want := range map[Scenario][2]float64{Pillow: {-0.1, 0.2}, Slide: {-0.1, 0.25}, Fade: {-0.1, 0.2}, Rail: {0, 1e-9}, Coat: {0.05, 0.7}} {
		eachSeed(t, s, 100, func(seed uint64, f flight) {
			if left := f.qrsMV(72, 99) / f.qrsMV(20, 39); !(left >= want[0]-1e-9 && left <= want[1]) {
				t.Errorf("%s, seed %d: %.2f of the QRS is left, want %v", s, seed, left, want)
			}
			if f.breathing(80) < 0.003 || f.beats[len(f.beats)-1].T < 98 || len(f.mishaps) != 1 || f.mishaps[0].Kind != s {
				t.Errorf("%s, seed %d: breathing of %.4f in %v", s, seed, f.breathing(80), f.mishaps)
			}
		})
	}
}

func TestRailsAndFadesComeAndGoWithoutMovement(t *testing.T) {
	for _, s := range []Scenario{Rail, Fade} {
		eachSeed(t, s, 210, func(seed uint64, f flight) {
			if meanN, spreadN := stat.MeanStdDev(f.pressureN(30, 210), nil); spreadN > 0.03*meanN {
				t.Errorf("%s, seed %d: the pressure is %.1f ± %.1f N", s, seed, meanN, spreadN)
			}
			if back := f.qrsMV(192, 209) / f.qrsMV(20, 39); back < 0.7 || back > 1.4 {
				t.Errorf("%s, seed %d: the QRS comes back at %.2f of its height", s, seed, back)
			}
		})
	}
}

func TestPoorCouplingInvitesHumAndNoise(t *testing.T) {
	eachSeed(t, Fade, 100, func(seed uint64, f flight) {
		_, before := f.strongest(f.cut(f.ecg, 20, 40), 48, 62)
		if _, after := f.strongest(f.cut(f.ecg, 80, 100), 48, 62); after < 1.5*before {
			t.Errorf("seed %d: the hum goes from %.3f to %.3f mV", seed, before, after)
		}
	})
}

// changes returns how far a signal moves in 20 samples, which leaves out its slow waves.
func changes(signal []float64) []float64 {
	const lag = 20
	return floats.SubTo(make([]float64, len(signal)-lag), signal[lag:], signal[:len(signal)-lag])
}

func TestShakesShowInTheECGAndTheForcesAlike(t *testing.T) {
	for s, band := range map[Scenario][2]float64{Tremor: {3.5, 7.5}, Scratching: {2, 6}, Kicks: {2, 7}} {
		eachSeed(t, s, 90, func(seed uint64, f flight) {
			_, sizeN := f.strongest(f.pressureN(50, 90), band[0], band[1])
			_, calmN := f.strongest(f.pressureN(0, 40), band[0], band[1])
			spreadMV, calmMV := stat.StdDev(f.cut(f.ecg, 50, 90), nil), stat.StdDev(f.cut(f.ecg, 0, 40), nil)
			inStep := stat.Correlation(changes(f.cut(f.ecg, 50, 90)), changes(f.pressureN(50, 90)), nil)
			if sizeN < 2*calmN || spreadMV < 1.1*calmMV || math.Abs(inStep) < 0.3 {
				t.Errorf("%s, seed %d: %.3f N (%.3f N before) and %.2f mV (%.2f mV) correlate by %.2f", s, seed, sizeN, calmN, spreadMV, calmMV, inStep)
			}
		})
	}
}

func TestApnoeaStopsOnlyTheBreath(t *testing.T) {
	eachSeed(t, Apnoea, 120, func(seed uint64, f flight) {
		before, during, after := f.breathing(25), f.breathing(55), f.breathing(108)
		if min(before, after) < 0.003 || during > 0.001 || f.qrsMV(45, 70) < 0.7*f.qrsMV(20, 39) {
			t.Errorf("seed %d: breathing goes from %.4f over %.4f to %.4f", seed, before, during, after)
		}
	})
}

func TestAnotherPassengerSitsDown(t *testing.T) {
	var changesBPM []float64
	eachSeed(t, PassengerChange, 160, func(seed uint64, f flight) {
		hasBeat := slices.ContainsFunc(f.beats, func(b Beat) bool { return b.T > 40 && b.T < 55 })
		if hasBeat || floats.Max(f.pressureN(42, 55)) > 0 || !(f.qrsMV(120, 159) > 0.03) || f.breathing(140) < 0.003 {
			t.Errorf("seed %d: the seat is not empty and then taken: %v", seed, f.movements)
		}
		beforeS := stat.Mean(f.intervalsAfter(0)[:30], nil)
		changesBPM = append(changesBPM, math.Abs(60/stat.Mean(f.intervalsAfter(120), nil)-60/beforeS))
	})
	if stat.Mean(changesBPM, nil) < 4 {
		t.Errorf("the rate changes by only %.0f a minute", changesBPM)
	}
}

func TestOrdinaryFlightsHaveEverydayLife(t *testing.T) {
	const people, hours = 100, 10
	mishapsAnHour, movementsAnHour := map[Scenario]float64{}, map[Movement]float64{}
	for seed := range uint64(people) {
		freeS := 600.0
		walk(seed, hours*3600, func(it *itinerary, _ float64) {
			movementsAnHour[it.movement.Movement] += 1.0 / people / hours
			if m := it.mishaps.coming; m.Kind != "" && m.End != freeS {
				if m.Start < freeS {
					t.Errorf("seed %d: %+v begins before %g s", seed, m, freeS)
				}
				freeS = m.End
				mishapsAnHour[m.Kind] += 1.0 / people / hours
			}
		})
	}
	for _, kind := range []Scenario{Pillow, Coat, Slide, Rail, Fade, Apnoea} {
		t.Logf("%-10s %.1f an hour", kind, mishapsAnHour[kind])
		if n := mishapsAnHour[kind]; n < 0.1 || n > 1 {
			t.Errorf("want 0.1 to 1")
		}
	}
	for _, m := range []Movement{Trembling, Rubbing, Kicked} {
		t.Logf("%-10s %.1f an hour", m, movementsAnHour[m])
		if n := movementsAnHour[m]; n < 0.3 || n > 4 {
			t.Errorf("want 0.3 to 4")
		}
	}
	if len(movementsAnHour) != 8 {
		t.Errorf("want the 8 everyday movements and no other, got %v", movementsAnHour)
	}
}

func TestItTakesAMovementToBeRidOfAPillow(t *testing.T) {
	f := fly(t, Options{Seed: 2, Duration: 4 * time.Hour, RateHz: 4})
	worn := slices.DeleteFunc(f.mishaps, func(m MishapSpan) bool { return m.Kind == Rail || m.Kind == Fade || m.Kind == Apnoea })
	for _, m := range worn {
		if slices.ContainsFunc(f.movements, func(s MovementSpan) bool { return s.Movement == Still && s.Start < m.End && s.End > m.End+2 }) {
			t.Errorf("%+v ends in stillness", m)
		}
	}
	if len(worn) == 0 {
		t.Error("no pillow, coat or slide in four hours")
	}
}

func TestPeopleDiffer(t *testing.T) {
	const people = 60
	var unloaded, opposed, arrhythmic int
	for seed := range uint64(people) {
		f := fly(t, Options{Seed: seed, Scenario: Apnoea, Onset: time.Minute, Duration: time.Minute, RateHz: 10})
		if slices.ContainsFunc(f.force[:], func(n []float64) bool { return floats.Max(n) == 0 }) {
			unloaded++
		}
		if stat.Correlation(f.cut(f.force[0], 45, 60), f.cut(f.force[3], 45, 60), nil) < 0 {
			opposed++
		}
		if meanS, spreadS := stat.MeanStdDev(f.intervalsAfter(0), nil); spreadS > 0.07*meanS {
			arrhythmic++
		}
	}
	if counts := []int{unloaded, opposed, arrhythmic}; slices.Min(counts) < 3 || slices.Max(counts) > people/2 {
		t.Errorf("of %d people, %d leave a sensor unloaded, %d breathe against one, and %d have a strong arrhythmia", people, unloaded, opposed, arrhythmic)
	}
}
