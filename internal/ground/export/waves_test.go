package export

import (
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
)

func TestWavesAndMedianBeatsSurviveStorage(t *testing.T) {
	s := eventful()
	s.events = append(s.events,
		pipeline.Waves{T: 1, Marks: pipeline.Marks{POn: new(0.8)}},
		pipeline.Waves{T: 12, Marks: pipeline.Marks{QRSOn: new(11.96), QRSPeak: new(12.0), QRSOff: new(12.05)}, Cleaned: true},
		pipeline.Block{Start: 11, End: 14, Median: &pipeline.MedianBeat{QRSMS: 90, QTMS: new(400.0), STMV: new(-0.05)}})
	flight := s.store(t)
	if got, _ := written(t, Waves, flight, Options{FromS: 10}); got != wavesTitles+"\n12,,,,11.96,12,12.05,,,,true,,,,,,,false\n" {
		t.Errorf("the waves are\n%s", got)
	}
	if got, _ := written(t, HRV, flight, Options{}); !strings.HasSuffix(got, ",,90,400,,,-0.05,0,0,,,,0,0,0,0,1,,,,,,false\n") {
		t.Errorf("the blocks are\n%s", got)
	}
}

func TestEachLeadsWavesSurviveStorage(t *testing.T) {
	s := eventful()
	leads := []pipeline.LeadBeat{
		{Lead: "II", MedianBeat: pipeline.MedianBeat{Beats: 9, RRMS: 800, QRSMS: 90, QTMS: new(400.0), STMV: new(-0.05)}},
		{Lead: "=V1", MedianBeat: pipeline.MedianBeat{Beats: 8, RRMS: 800, QRSMS: 95}},
	}
	s.events = append(s.events,
		pipeline.LeadWaves{Start: 1, End: 9, Leads: leads},
		pipeline.LeadWaves{Start: 11, End: 14, QRSMS: 96, QTMS: new(404.0), Leads: leads})
	want := leadWavesTitles + "\n11,14,II,9,800,,90,400,,,-0.05,,96,404,,,,,,,false\n11,14,'=V1,8,800,,95,,,,,,96,404,,,,,,,false\n"
	if got, _ := written(t, LeadWaves, s.store(t), Options{FromS: 10}); got != want {
		t.Errorf("the leads' waves are\n%s", got)
	}
}
