package passenger

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/sensors"
)

// flight is all that a Passenger gave and told.
type flight struct {
	info       sensors.Info
	ecg, ref   []float64
	force      [sensors.ForceSensors][]float64
	beats      []Beat
	activities []ActivitySpan
	movements  []MovementSpan
	mishaps    []MishapSpan
	fate       Fate
}

func fly(t *testing.T, opts Options) flight {
	t.Helper()
	var f flight
	latest := 0.0
	inOrder := func(at float64) {
		if at < latest {
			t.Fatalf("told of %g s after %g s", at, latest)
		}
		latest = at
	}
	opts.OnBeat = func(b Beat) { inOrder(b.T); f.beats = append(f.beats, b) }
	opts.OnActivity = func(s ActivitySpan) { inOrder(s.Start); f.activities = append(f.activities, s) }
	opts.OnMovement = func(s MovementSpan) { inOrder(s.Start); f.movements = append(f.movements, s) }
	opts.OnMishap = func(s MishapSpan) { inOrder(s.Start); f.mishaps = append(f.mishaps, s) }
	p := New(opts)
	f.info, f.fate = p.Info(), opts.Fate()
	var c sensors.Chunk
	for {
		if err := p.Read(t.Context(), &c); errors.Is(err, io.EOF) {
			return f
		} else if err != nil {
			t.Fatal(err)
		}
		if c.Start != int64(len(f.ecg)) {
			t.Fatalf("a chunk starts at %d, want %d", c.Start, len(f.ecg))
		}
		f.ecg, f.ref = append(f.ecg, c.ECG[0]...), append(f.ref, c.Ref...)
		for i := range f.force {
			f.force[i] = append(f.force[i], c.Force[i]...)
		}
	}
}

func (f flight) cut(signal []float64, startS, endS float64) []float64 {
	return signal[int(math.Ceil(startS*f.info.RateHz)):min(len(signal), int(math.Ceil(endS*f.info.RateHz)))]
}

func TestSeedDecidesTheFlight(t *testing.T) {
	long := fly(t, Options{Seed: 3, Duration: 5 * time.Minute, RateHz: 250})
	short := fly(t, Options{Seed: 3, Duration: 100100 * time.Millisecond, RateHz: 250})
	if len(short.ecg) != 25025 || !slices.Equal(short.ecg, long.ecg[:25025]) {
		t.Error("a short flight is not the beginning of a long one")
	}
	fast := fly(t, Options{Seed: 3, Duration: 5 * time.Minute, RateHz: 360.5})
	if diff := cmp.Diff(long.beats, fast.beats) + cmp.Diff(long.movements, fast.movements); diff != "" {
		t.Errorf("the truth depends on the sample rate:\n%s", diff)
	}
	if other := fly(t, Options{Seed: 4, Duration: 5 * time.Minute, RateHz: 250}); len(other.beats) == len(long.beats) {
		t.Error("another seed gives the same heart rate")
	}
}

func TestBeatsLieOnTheirRWaves(t *testing.T) {
	for seed := range uint64(8) {
		f := fly(t, Options{Seed: seed, Duration: 30 * time.Second, RateHz: 1000})
		for _, b := range f.beats {
			if b.Symbol == Ventricular || b.T+0.1 > f.movements[0].End {
				continue
			}
			for name, signal := range map[string][]float64{"ECG": f.ecg, "REF": f.ref} {
				around := f.cut(signal, b.T-0.1, b.T+0.1)
				if offMS := floats.MaxIdx(around) - 100; offMS < -5 || offMS > 5 {
					t.Errorf("seed %d: %s peaks %d ms from the beat at %.3f s", seed, name, offMS, b.T)
				}
			}
		}
	}
}

func TestSignalsFollowTheMovements(t *testing.T) {
	f := fly(t, Options{Seed: 1, Duration: time.Hour, RateHz: 125})
	spreadMV, saturatedS := map[Movement][]float64{}, map[Movement]float64{}
	end := 0.0
	for _, span := range f.movements {
		if span.Start != end {
			t.Fatalf("%+v does not start at %g s", span, end)
		}
		end = span.End
		low, high, start, stop := 1.9, 20.0, span.Start, span.End // the sensors' noise goes a little below 2 N
		switch span.Movement {
		case Leaning:
			low, high, start, stop = 0, 0, start+1, stop-3
		case Still:
			start += 15 // for the amplifier to recover
			if slices.ContainsFunc(f.mishaps, func(m MishapSpan) bool { return m.Start < stop && m.End+30 > start }) {
				continue
			}
		}
		if stop-start < 1 {
			continue
		}
		for i := range f.force {
			if n := f.cut(f.force[i], start, stop); floats.Min(n) < low || floats.Max(n) > high {
				t.Errorf("%+v: P%d is from %g to %g N", span, i+1, floats.Min(n), floats.Max(n))
			}
		}
		ecg := f.cut(f.ecg, start, stop)
		spreadMV[span.Movement] = append(spreadMV[span.Movement], stat.StdDev(ecg, nil))
		for _, v := range ecg {
			if f.info.ECG[0].Saturated(v) {
				saturatedS[span.Movement] += 1 / f.info.RateHz
			}
		}
	}
	if end != 3600 || f.activities[len(f.activities)-1].End != 3600 {
		t.Errorf("the spans end at %g s", end)
	}
	if saturatedS[Still] > 0 || saturatedS[Shifting] < 5 {
		t.Errorf("seconds of saturation: %v", saturatedS)
	}
	for m, times := range map[Movement]float64{Small: 2, Turbulence: 3, Shifting: 8, Leaning: 8} {
		if got := stat.Mean(spreadMV[m], nil) / stat.Mean(spreadMV[Still], nil); !(got > times) {
			t.Errorf("%s spreads the ECG %.1f times as far as stillness, want over %g", m, got, times)
		}
	}
	if top := floats.Max(f.ecg); top != f.info.ECG[0].Max {
		t.Errorf("the ECG reaches %g mV, but its rail is %g", top, f.info.ECG[0].Max)
	}
}

func TestCouplingFollowsPressure(t *testing.T) {
	respond := func(forceN float64) (stepMV, laterMV float64) {
		e := newSeatElectrodes(1, &person{clothing: 1}, 1000)
		b := &body{contact: 1, posture: posture{fit: 1}, forceN: [...]float64{forceN, forceN, forceN, forceN}}
		e.tick(0, Film, b, &mishaps{coupling: [...]float64{1, 1}})
		dipole := polar(5, seatLeadDeg)
		var mv [301]float64
		for i := range mv {
			e.sample(mv[i:], 0, dipole)
		}
		return mv[0], mv[300]
	}
	light, lightLater := respond(2)
	firm, firmLater := respond(20)
	if none, _ := respond(0); math.Abs(none) > 0.5 || firm < 1.3*light {
		t.Errorf("a step of 5 mV gives %.2f, %.2f and %.2f mV at 0, 2 and 20 N", none, light, firm)
	}
	if lightLater/light > 0.5*firmLater/firm {
		t.Errorf("after 0.3 s, %.2f of the step is left at 2 N and %.2f at 20 N", lightLater/light, firmLater/firm)
	}
}

// amplitude returns the size of the sinusoid at hz in values taken at times.
func amplitude(times, values []float64, hz float64) float64 {
	var re, im float64
	mean := stat.Mean(values, nil)
	for i, v := range values {
		sin, cos := math.Sincos(2 * math.Pi * hz * times[i])
		re, im = re+(v-mean)*cos, im+(v-mean)*sin
	}
	return 2 * math.Hypot(re, im) / float64(len(values))
}

func TestAircraftHumFoldsDown(t *testing.T) {
	f := fly(t, Options{Seed: 1, Duration: 10 * time.Second, RateHz: 500})
	times := floats.Span(make([]float64, 5000), 0, 4999.0/500)
	peak := func(lowHz, highHz float64) (mv float64) {
		for hz := lowHz; hz < highHz; hz += 0.05 {
			mv = max(mv, amplitude(times, f.ecg, hz))
		}
		return mv
	}
	if hum, beside := peak(97, 103), peak(107, 113); hum < 5*beside {
		t.Errorf("%.4f mV near 100 Hz, and %.4f mV beside it", hum, beside)
	}
}

func TestRhythm(t *testing.T) {
	const seed = 1
	beats := fly(t, Options{Seed: seed, Duration: time.Hour, RateHz: 10}).beats
	var times, rr []float64
	pairs := map[byte][]float64{}
	for i := 2; i < len(beats)-1; i++ {
		usual, before, after := beats[i-1].T-beats[i-2].T, beats[i].T-beats[i-1].T, beats[i+1].T-beats[i].T
		if beats[i-1].Symbol != Normal || beats[i-2].Symbol != Normal {
			continue
		}
		pairs[beats[i].Symbol] = append(pairs[beats[i].Symbol], (before+after)/usual)
		switch {
		case beats[i].Symbol == Normal:
			times, rr = append(times, beats[i].T), append(rr, before)
		case before > 0.85*usual:
			t.Errorf("%+v is not early", beats[i])
		}
	}
	// Only a ventricular beat is followed by a full compensatory pause.
	if v, a := stat.Mean(pairs[Ventricular], nil), stat.Mean(pairs[Atrial], nil); !(math.Abs(v-2) < 0.08 && a < 1.85) {
		t.Errorf("the two intervals around a beat add up to %.2f usual ones for V, and %.2f for A", v, a)
	}
	band := func(centreHz float64) (sum float64) {
		for hz := centreHz - 0.01; hz < centreHz+0.01; hz += 0.0005 {
			sum += amplitude(times, rr, hz)
		}
		return sum
	}
	if pressure, breath, between := band(0.1), band(newPerson(seed).breathHz), band(0.16); min(pressure, breath) < 2*between {
		t.Errorf("RR swings by %.3f at 0.1 Hz, %.3f with the breath, and %.3f between", pressure, breath, between)
	}
}

func TestReadDoesNotAllocate(t *testing.T) {
	p, c := New(Options{}), new(sensors.Chunk)
	if n := testing.AllocsPerRun(100, func() { _ = p.Read(t.Context(), c) }); n > 0 {
		t.Errorf("%g allocations a chunk", n)
	}
}

func BenchmarkHour(b *testing.B) {
	var c sensors.Chunk
	for b.Loop() {
		p := New(Options{})
		for range 3600 / chunkS {
			_ = p.Read(b.Context(), &c)
		}
	}
}
