package report

import (
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestMedianAfterAPosturalShiftSaysSo(t *testing.T) {
	c := New(Options{Info: lead("mV")})
	sit(c, 0, 400, "")
	for i, stMV := range []float64{0.01, -0.11, -0.12} {
		b := blockOf(float64(130*i), float64(130*i+120), breathing)
		b.Median = &pipeline.MedianBeat{STMV: &stMV, RateHz: 250, Samples: []float32{0, 1, 0}}
		c.AddEvent(b)
		c.AddEvent(pipeline.Posture{Start: b.End, End: b.End + 10, STPostural: i == 0})
	}
	reads(t, page(t, c), "-0.11 mV, after a postural shift", "!+0.01 mV, after", "!-0.12 mV, after")
}

func TestPostureMarksSTShifts(t *testing.T) {
	restless := func(opts Options) string {
		c := New(opts)
		sit(c, 0, 300, "")
		c.AddEvent(pipeline.Posture{Start: 50, End: 61, ByShape: true, QRSChange: 0.3, STShiftMV: new(-0.12), STPostural: true})
		c.AddEvent(pipeline.Posture{Start: 110, End: 122, ByBalance: true, WeightMoved: new(0.08), STShiftMV: new(0.0)})
		c.AddEvent(pipeline.Posture{Start: 170, End: 183, ByShape: true, ByBalance: true, QRSChange: 0.25, WeightMoved: new(0.1), STShiftMV: new(0.01)})
		return page(t, c)
	}
	reads(t, restless(Options{Info: lead("mV")}), "3 changes of posture, 1 with a shift",
		"0:01:01 Beat shape 30 % – -0.12 mV, postural", "!0:02:02", "0:03:03 Beat shape and forces 25 % 10 % none")
	reads(t, restless(Options{Info: lead("mV"), FromS: 100, ToS: 150}), "1 change of posture, none with a shift", "!Settled at")
	reads(t, page(t, eventful(Options{Info: lead("mV")})), "!of posture")
}
