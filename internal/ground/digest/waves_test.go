package digest

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestTheFullestStripIsListedByLead(t *testing.T) {
	d := New(false)
	leads := []pipeline.LeadBeat{{Lead: "II"}, {Lead: "V2", MedianBeat: pipeline.MedianBeat{QRSMS: 90, QTMS: new(380.0), STMV: new(0.2)}}}
	for i, tOffS := range []float64{0.46, 0.35, 0.36} {
		d.Add(pipeline.LeadWaves{
			Start: 60 * float64(i), Marks: pipeline.Marks{QRSOn: new(-0.04), TOff: &tOffS},
			QRSMS: 94, QTMS: new(390.0), Leads: leads[:min(i+1, 2)],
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
