package pipeline_test

import (
	"math"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

func TestClippingAtRailsThatNobodyStated(t *testing.T) {
	t.Parallel()
	wander := func(mv float64) func(t, v float64) float64 {
		return func(t, v float64) float64 { return v + mv*math.Sin(2*math.Pi*0.3*t) }
	}
	// A mains filter after the amplifier rings each time that the signal meets a rail.
	ringing := func(t, _ float64) float64 {
		const dwellS = 0.5
		sinceS := math.Mod(t, dwellS)
		rail := math.Copysign(8, math.Sin(math.Pi*t/dwellS))
		return rail * (1 + 0.4*math.Exp(-sinceS/0.25)*math.Sin(2*math.Pi*50*sinceS))
	}
	for name, c := range map[string]struct {
		change      func(t, v float64) float64
		least, most float64 // seconds called saturated
	}{
		"a swing into both rails": {func(t, v float64) float64 { return max(-3, min(3, wander(8)(t, v))) }, 24, 45},
		"rails that ring":         {ringing, 36, 40},
		"clipped R tips":          {func(_, v float64) float64 { return min(0.7, v) }, 0, 0},
		"wander of 1 mV":          {wander(1), 0, 0},
		"wander of 2 mV":          {wander(2), 0, 0},
		"a long drift":            {func(t, v float64) float64 { return v - t }, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			saturatedS := 0.0
			for _, q := range analyze(t, ecgtest.Clean(60, 360, resting(60)).Map(20, 60, c.change), pipeline.Options{}).steps {
				if q.Reason == pipeline.ReasonSaturated && q.Start > 21 {
					saturatedS += q.End - q.Start
				}
			}
			if saturatedS < c.least || saturatedS > c.most {
				t.Errorf("%.1f s are called saturated, want %g to %g", saturatedS, c.least, c.most)
			}
		})
	}
}

func TestAPacedRhythmHasNoHRV(t *testing.T) {
	t.Parallel()
	paced := ecgtest.Steady(140, 70)
	trace := ecgtest.Flat(140, 500).Noise(0, 140, 0.005).Draw(ecgtest.Shape{{AtS: -0.07, SigmaS: 0.001, MV: 8}}, paced).Draw(ecgtest.Ventricular, paced)
	blocks := analyze(t, trace, pipeline.Options{}).blocks
	if len(blocks) != 1 || blocks[0].HRV != nil || len(blocks[0].RR) < 140 || blocks[0].Reason != "a pacemaker sets the rhythm" {
		t.Errorf("got %d blocks, want one with its intervals, no HRV, and the pacemaker as the reason: %.200v", len(blocks), blocks)
	}
}
