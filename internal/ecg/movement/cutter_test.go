package movement

import (
	"math"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
)

func TestTheSeatsCutterGivesItsModelWhatFittingGave(t *testing.T) {
	trace := ecgtest.Clean(20, 360, ecgtest.Steady(20, 70)).Noise(0, 20, 0.02).Set(9, 10, math.NaN()).
		Press(func(t float64) float64 { return 30 + 5*math.Sin(t) })
	var want, got []Window
	cutters := []*Cutter{
		NewCutter(trace.RateHz, func(w *Window) { want = append(want, *w) }),
		Seat().NewCutter(trace.RateHz, func(w *Window) { got = append(got, *w) }),
	}
	frames, leads := frontend.NewCutter(trace.Info(), frontend.Contact{}), frontend.NewLeads(trace.Info())
	if err := frames.Load(trace.Whole()); err != nil {
		t.Fatal(err)
	}
	for raw := frames.Next(); raw != nil; raw = frames.Next() {
		each := leads.Push(raw)
		for _, c := range cutters {
			c.Raw(raw.ECG[0])
			if each != nil {
				c.Frame(&each[0])
			}
		}
	}
	if len(got) != len(want) || len(got) < 15 || !got[5].features.hasPressure {
		t.Fatalf("%d windows and %d, want at least 15 of each, with pressure", len(got), len(want))
	}
	for i, w := range want {
		if got[i].features.pressure != w.features.pressure || len(got[i].ECG) != len(w.ECG) {
			t.Errorf("window %d has %v, want %v", i, got[i].features.pressure, w.features.pressure)
		}
	}
}
