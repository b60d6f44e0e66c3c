package posture

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/sensors"
)

type forces = [sensors.ForceSensors]float64

// A sitter is a heart's dipole seen from a lead that can turn, at one beat a second.
type sitter struct {
	turnDeg, stMV float64
	lateS         float64 // by which the detector places the beat
	forceN        forces
	unusable, gap bool
}

func (s sitter) beat(beatT float64, rng *rand.Rand) *waves.Beat {
	breathDeg := 3 * math.Sin(1.6*beatT)
	b := &waves.Beat{T: beatT, To: waves.Len}
	for i := range b.Samples {
		t := float64(i-waves.RIndex)/waves.RateHz + s.lateS
		mv := 0.7 + 0.02*rng.NormFloat64()
		for _, w := range []struct{ atS, sigmaS, mv, deg float64 }{
			{-0.025, 0.007, -0.1, 10}, {0, 0.01, 1.2, 35}, {0.028, 0.009, -0.4, 70}, {0.22, 0.07, 0.35, 45},
		} {
			z := (t - w.atS) / w.sigmaS
			mv += w.mv * math.Exp(-z*z/2) * math.Cos((w.deg+s.turnDeg+breathDeg)*math.Pi/180)
		}
		if t > 0.045 {
			mv += s.stMV
		}
		b.Samples[i] = mv
	}
	return b
}

func watch(seconds float64, at func(t float64) sitter) (changes []Change) {
	rng := rand.New(rand.NewPCG(1, 2))
	d := NewDetector(func(c Change) { changes = append(changes, c) })
	for t := 1.0; t < seconds; t++ {
		switch s := at(t); {
		case s.gap:
			d.Break()
		case !s.unusable:
			d.Add(t, s.beat(t, rng), s.forceN)
		}
	}
	d.Break()
	return changes
}

// moving changes from one sitter to another between 100 s and a later time.
func moving(before, during, after sitter, to float64) func(float64) sitter {
	return func(t float64) sitter {
		switch {
		case t <= 100:
			return before
		case t < to:
			return during
		}
		return after
	}
}

var even, leftward = forces{10, 10, 10, 10}, forces{12, 12, 8, 8}

func TestStepsAreFound(t *testing.T) {
	turned, lost := sitter{turnDeg: 25}, sitter{unusable: true}
	for name, c := range map[string]struct {
		before, after  sitter
		end            float64
		shape, balance bool
	}{
		"a rotated axis":             {after: turned, end: 101, shape: true},
		"behind unusable time":       {after: turned, end: 140, shape: true},
		"just before the end":        {after: turned, end: 270, shape: true},
		"with an ST shift":           {after: sitter{turnDeg: 25, stMV: -0.1}, end: 110, shape: true},
		"and timed by its S wave":    {after: sitter{turnDeg: 15, lateS: 0.028}, end: 110, shape: true},
		"weight alone":               {before: sitter{forceN: even}, after: sitter{forceN: leftward}, end: 110, balance: true},
		"both":                       {before: sitter{forceN: even}, after: sitter{turnDeg: 25, forceN: leftward}, end: 110, shape: true, balance: true},
		"with the forces lost after": {before: sitter{forceN: even}, after: turned, end: 110, shape: true},
	} {
		got := watch(290, moving(c.before, lost, c.after, c.end))
		if len(got) != 1 {
			t.Errorf("%s: got %+v, want one change", name, got)
			continue
		}
		g := got[0]
		if g.Start != 100 || g.End != c.end || g.ByShape != c.shape || g.ByBalance != c.balance || g.STShifted != c.shape {
			t.Errorf("%s: got %+v, want %+v", name, g, c)
		}
		// At 120 ms the T wave has risen to 0.126 mV along its own axis.
		wantMV := c.after.stMV + 0.126*(math.Cos((45+c.after.turnDeg)*math.Pi/180)-math.Cos(math.Pi/4))
		if math.Abs(g.STShift-wantMV) > 0.015 {
			t.Errorf("%s: ST shifts by %.3f mV, want %.3f", name, g.STShift, wantMV)
		}
		if c.balance && math.Abs(g.BalanceStep-0.1) > 1e-9 {
			t.Errorf("%s: %g of the weight moved, want 4 N of 40", name, g.BalanceStep)
		}
	}
}

func TestOtherChangesAreNoPosture(t *testing.T) {
	turned := sitter{turnDeg: 25}
	for name, at := range map[string]func(float64) sitter{
		"breathing":             func(float64) sitter { return sitter{forceN: even} },
		"a slow ST drift":       func(t float64) sitter { return sitter{stMV: -0.4 * t / 600, forceN: even} },
		"ST drifting unseen":    func(t float64) sitter { return sitter{stMV: -0.4 * t / 600, unusable: t > 100 && t < 270} },
		"a step of ST alone":    moving(sitter{}, sitter{}, sitter{stMV: 0.3}, 101),
		"R mistaken for S":      moving(sitter{}, sitter{}, sitter{lateS: 0.028}, 101),
		"a slow turn":           func(t float64) sitter { return sitter{turnDeg: 40 * t / 600} },
		"pressing harder":       moving(sitter{forceN: even}, sitter{forceN: even}, sitter{forceN: forces{15, 15, 15, 15}}, 101),
		"a turn and back":       moving(sitter{}, turned, sitter{}, 104),
		"a turn in a gap":       moving(sitter{}, sitter{gap: true}, turned, 103),
		"a turn in a long wait": moving(sitter{}, sitter{unusable: true}, turned, 400),
	} {
		if got := watch(600, at); len(got) > 0 {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestSuccessiveChangesAreEachTold(t *testing.T) {
	got := watch(200, func(t float64) sitter { return sitter{turnDeg: 30 * float64(int(t/40)%2)} })
	var ends []float64
	for _, c := range got {
		ends = append(ends, c.End)
	}
	if !floats.Equal(ends, []float64{40, 80, 120, 160}) {
		t.Errorf("changes end at %v", ends)
	}
}

func TestBasisFollowsTheEigenvectors(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var b basis
	for range 400 {
		var s segment
		for k := range 6 {
			weight := rng.NormFloat64() * math.Pow(3, -float64(k))
			for i := range s {
				s[i] += weight * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/segmentLen)
			}
		}
		b.learn(&s)
	}
	moments := mat.NewSymDense(segmentLen, b.moments[:])
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(moments, true)
	eigen.VectorsTo(&vectors)
	for k := range components {
		if cos := floats.Dot(mat.Col(nil, segmentLen-1-k, &vectors), b.vectors[k][:]); !(math.Abs(cos) > 0.999) {
			t.Errorf("vector %d has a cosine of %.4f with gonum's", k, cos)
		}
	}
}

func TestBeatsAllocateNothing(t *testing.T) {
	d, at, b := NewDetector(func(Change) {}), 0.0, sitter{}.beat(0, rand.New(rand.NewPCG(5, 6)))
	if n := testing.AllocsPerRun(200, func() { at++; b.T = at; d.Add(at, b, even) }); n > 0 {
		t.Errorf("%g allocations a beat", n)
	}
}

func TestAPassingShapeIsAPostureOnlyAfterAMovement(t *testing.T) {
	for unseenS, want := range map[float64]int{2: 0, 3: 2} {
		got := watch(200, func(t float64) sitter {
			if t <= 100 || t > 120+unseenS {
				return sitter{}
			}
			return sitter{turnDeg: 25, unusable: t <= 100+unseenS}
		})
		if len(got) != want {
			t.Errorf("after %g s unseen: got %+v, want %d changes", unseenS, got, want)
		}
	}
}
