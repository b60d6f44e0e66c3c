package passenger

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/sensors"
)

// eachSecond visits ten minutes in which the passenger sits still.
func eachSecond(t *testing.T, leads int, visit func(*sensors.Chunk)) {
	p := New(Options{Seed: 2, Leads: leads, RateHz: 250, Duration: 10 * time.Minute, Scenario: Bradycardia, Onset: time.Second})
	var c sensors.Chunk
	for p.Read(t.Context(), &c) == nil {
		if g := math.Hypot(c.Accel[0][0], math.Hypot(c.Accel[1][0], c.Accel[2][0])); len(c.ECG) != leads || math.Abs(g-1) > 0.05 {
			t.Fatalf("%d leads, and %.2f g at rest", len(c.ECG), g)
		}
		visit(&c)
	}
}

// rough reports whether a lead changes between samples as no heart makes it for long.
func rough(mv []float64) bool {
	return floats.Distance(mv[1:], mv[:len(mv)-1], 1)/float64(len(mv)) > 0.06
}

func TestStandardLeadsShareTheirLimbElectrodes(t *testing.T) {
	var clean, limb, chest int
	eachSecond(t, StandardLeads, func(c *sensors.Chunk) {
		two, one, three, right, left, foot := c.ECG[0], c.ECG[1], c.ECG[2], c.ECG[3], c.ECG[4], c.ECG[5]
		for i := range one {
			// Einthoven's and Goldberger's equations.
			off := []float64{one[i] + three[i] - two[i], right[i] + (one[i]+two[i])/2, left[i] - (one[i]-three[i])/2, foot[i] - (two[i]+three[i])/2}
			if floats.Norm(off, math.Inf(1)) > 2*voltageStepMV {
				t.Fatalf("at sample %d the limb leads are off by %v mV", c.Start+int64(i), off)
			}
		}
		switch {
		case rough(right) || rough(left) || rough(foot):
			limb++
		case slices.ContainsFunc(c.ECG[6:], rough):
			chest++
		default:
			clean++
		}
	})
	if limb == 0 || chest == 0 || clean < 300 {
		t.Errorf("%d s have a disturbed limb, %d s a disturbed chest lead only, and %d s neither", limb, chest, clean)
	}
}

func TestAnArrayAlwaysHasAPoorElectrode(t *testing.T) {
	var poorS [3]int
	eachSecond(t, len(poorS), func(c *sensors.Chunk) {
		if !slices.ContainsFunc(c.ECG, rough) {
			t.Errorf("every lead is good at sample %d", c.Start)
		}
		for i, mv := range c.ECG {
			if rough(mv) {
				poorS[i]++
			}
		}
	})
	if slices.Min(poorS[:]) < 100 || slices.Max(poorS[:]) > 300 {
		t.Errorf("the leads are poor for %v s, want about a third of 600 each", poorS)
	}
}
