package waves

import "testing"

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
