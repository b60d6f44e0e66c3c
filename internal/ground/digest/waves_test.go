package digest

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestTheFullestStripIsListedByLead(t *testing.T) {
	d := New(false)
	leads := []pipeline.LeadBeat{{Lead: "II"}, {Lead: "V2", MedianBeat: pipeline.MedianBeat{QRSMS: 90, QTMS: new(380.0), STMV: new(0.2)}}}
	for i, qtMS := range []float64{500, 390, 400} {
		d.Add(pipeline.LeadWaves{
			Start: 60 * float64(i), Marks: pipeline.Marks{QRSOn: new(-0.04), TOff: new(qtMS/1000 - 0.039)},
			QRSMS: 94, QTMS: &qtMS, Leads: leads[:min(i+1, 2)],
		})
	}
	var text strings.Builder
	d.writeWaves(&text)
	got := strings.Join(strings.Fields(text.String()), " ")
	for _, want := range []string{"median QT 400 ms in 3 strips", "0:01:00", "V2 - 90 380 - - +0.20", "together - 94 390", "bends ST"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, &text)
		}
	}
}
