package waves

import (
	"math"
	"testing"
)

func TestAWaveIsMarkedOnlyIfLikelyAndSharp(t *testing.T) {
	for name, c := range map[string]struct {
		pOdds, tOdds, pOnsetDeviationS, tEndDeviationS float64
		wantP, wantT                                   bool
	}{
		"both just likely and sharp enough": {0.45, 0.05, 0.031, 0.054, true, true},
		"P a little above even odds":        {0.35, 0.05, 0.031, 0.054, false, true},
		"P with a vague onset":              {0.45, 0.05, 0.033, 0.054, false, true},
		"T below even odds":                 {0.45, -0.05, 0.031, 0.054, true, false},
		"T with a vague end":                {0.45, 0.05, 0.031, 0.056, true, false},
	} {
		e := estimate{atS: sinus, pOdds: c.pOdds, tOdds: c.tOdds}
		e.varianceS2[POn] = c.pOnsetDeviationS * c.pOnsetDeviationS
		e.varianceS2[TOff] = c.tEndDeviationS * c.tEndDeviationS
		m := e.marks(&Beat{To: Len})
		if m.Has(POn) != c.wantP || m.Has(TOn) != c.wantT {
			t.Errorf("%s: P is marked %t and T %t, want %t and %t", name, m.Has(POn), m.Has(TOn), c.wantP, c.wantT)
		}
	}
}

func TestATemplateWithAVaguePWaveIsNotTrusted(t *testing.T) {
	for _, c := range []struct {
		pOdds, endDeviationS float64
		want                 bool
	}{{5, 0.019, false}, {5, 0.021, true}, {-1.9, 0.05, true}, {-2.1, 0.05, false}} {
		e := estimate{pOdds: c.pOdds}
		e.varianceS2[POff] = c.endDeviationS * c.endDeviationS
		if e.wavers() != c.want {
			t.Errorf("%+v: got the opposite", c)
		}
	}
}

func TestAStencilFitsAWaveOfItsShapeAndAboutItsSize(t *testing.T) {
	bump := func(height, atS, sigmaS float64) (x [Len]float64) {
		for i := range x {
			off := (TimeOf(i) - atS) / sigmaS
			x[i] = 3 + 0.01*float64(i) + height*math.Exp(-off*off/2)
		}
		return x
	}
	for _, c := range []struct {
		height, laterS, sigmaS float64
		wantSame, wantStark    bool
	}{
		{1, 0, 0.04, true, false},
		{1, 0.005, 0.04, true, false},
		{0.55, 0, 0.04, true, true},
		{0.45, 0, 0.04, false, true},
		{1.9, 0, 0.04, true, true},
		{2.1, 0, 0.04, false, true},
		{1, 0, 0.041, true, false},
		{1, 0, 0.046, false, false},
		{1, 0, 0.06, false, true},
	} {
		var s stencil
		usual, other := bump(1, 0.25, 0.04), bump(c.height, 0.25+c.laterS, c.sigmaS)
		s.cut(&usual, 0.12, 0.38)
		s.lay(&usual)
		if d := s.lay(&other); d.same != c.wantSame || d.stark != c.wantStark || math.Abs(d.laterS-c.laterS) > 0.001 {
			t.Errorf("%+v: got %+v", c, d)
		}
	}
}
