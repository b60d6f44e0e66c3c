package report

import (
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestMedianBeatsComeWithTheirWarning(t *testing.T) {
	withBlocks := func(n int) string {
		c := New(Options{Info: lead("mV")})
		for i := range n {
			sit(c, 120*i, 120*(i+1), "")
			b := blockOf(120*float64(i), 120*float64(i+1), breathing)
			b.Median = &pipeline.MedianBeat{
				Beats: 118, RRMS: 1000, QRSMS: 92, QTMS: new(400.0), QTcBazettMS: new(401.0), QTcFridericiaMS: new(402.0), STMV: new(-0.05),
				Marks: pipeline.Marks{QRSOn: new(-0.04), QRSOff: new(0.052)}, Start: -0.1, RateHz: 10, Samples: []float32{0, 4, 0},
			}
			c.AddEvent(b)
		}
		return page(t, c)
	}
	reads(t, withBlocks(1), "bends ST and T", "PR – · QRS 92 · QT 400", "QTc 401 Bazett, 402 Fridericia", "ST -0.05", "10 mm/mV", "!evenly chosen")
	reads(t, withBlocks(14), "12 of 14 blocks")
	reads(t, page(t, eventful(Options{Info: lead("mV")})), "!Median beats")
}
