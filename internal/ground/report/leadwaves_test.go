package report

import (
	"testing"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func TestEveryLeadIsDrawnWithTheLongestQT(t *testing.T) {
	info := lead("mV")
	info.ECG = []sensors.Signal{{Name: "II", Unit: "mV"}, {Name: "V2", Unit: "mV"}}
	beat := pipeline.MedianBeat{Beats: 11, QRSMS: 92, QTMS: new(390.0), STMV: new(0.21), RateHz: 10, Samples: []float32{0, 1, 0}}
	both := []pipeline.LeadBeat{{Lead: "II", MedianBeat: beat}, {Lead: "V2", MedianBeat: beat}}
	c := New(Options{Info: info, ToS: 200})
	c.AddEvent(pipeline.Quality{End: 200, Usable: true})
	for i, qtMS := range []float64{400, 480, 410, 600} { // the last lies beyond the report
		strip := pipeline.LeadWaves{Start: 70 * float64(i), End: 70*float64(i) + 10, QTMS: &qtMS, QTcFridericiaMS: &qtMS, Leads: both}
		if i == 1 {
			strip.Leads = both[:1]
		}
		c.AddEvent(strip)
	}
	reads(t, page(t, c), "bends ST and T", "In 3 strips", "410 ms", "from 400 to 480 ms", "QT 400", "longest QTc", "QT 480",
		"11 beats · ST +0.21", "Too few usable beats in V2.")
	reads(t, page(t, eventful(Options{Info: lead("mV")})), "!in every lead")
}
