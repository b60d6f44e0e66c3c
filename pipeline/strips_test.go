package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func stripsOf(t *testing.T, traces ...*ecgtest.Trace) []pipeline.LeadWaves {
	t.Helper()
	return eventsOf[pipeline.LeadWaves](&result{events: togetherWith(t, pipeline.Options{Waves: true}, traces...)})
}

func leadNames(strip pipeline.LeadWaves) (names string) {
	for _, l := range strip.Leads {
		names += l.Lead
	}
	return names
}

func TestEachLeadHasItsOwnWavesAndQTIsTheirSpan(t *testing.T) {
	t.Parallel()
	// The second lead's T is 40 ms later, and the third has no T, and a raised ST.
	late, flat := slices.Clone(ecgtest.Sinus), slices.Clone(ecgtest.Sinus)
	late[len(late)-1].AtS += 0.04
	flat[len(flat)-1] = ecgtest.Wave{AtS: 0.128, SigmaS: 0.035, MV: 0.1}
	var leads []*ecgtest.Trace
	for _, shape := range []ecgtest.Shape{ecgtest.Sinus, late, flat} {
		leads = append(leads, ecgtest.Flat(10, 500).Draw(shape, ecgtest.Steady(10, 75)).Noise(0, 10, 0.005))
	}
	strips := stripsOf(t, leads...)
	if len(strips) != 1 || leadNames(strips[0]) != "ABC" {
		t.Fatalf("got %+v, want one strip of three leads", strips)
	}
	s := strips[0]
	for name, c := range map[string]struct{ got, want, tolerance float64 }{
		"QT of the first":  {*s.Leads[0].QTMS, 410, 25},
		"QT of the second": {*s.Leads[1].QTMS, *s.Leads[0].QTMS + 40, 10},
		"QT together":      {*s.QTMS, *s.Leads[1].QTMS, 4},
		"Fridericia":       {*s.QTcFridericiaMS, *s.QTMS / math.Cbrt(0.8), 1.5},
		"ST of the second": {*s.Leads[1].STMV, 0, 0.02},
		"ST of the third":  {*s.Leads[2].STMV, 0.1, 0.02},
	} {
		if !near(c.got, c.want, c.tolerance) {
			t.Errorf("%s is %g, want %g", name, c.got, c.want)
		}
	}
}

func TestStripsComeEachMinuteFromTheUsableLeads(t *testing.T) {
	t.Parallel()
	clean := func() *ecgtest.Trace { return ecgtest.Clean(135, 250, resting(135)) }
	events := togetherWith(t, pipeline.Options{Waves: true}, clean().Set(55, 80, sensors.Lost()), clean(), clean().Noise(115, 135, 1.5))
	r := &result{events: events}
	strips := eventsOf[pipeline.LeadWaves](r)
	if len(strips) != 3 {
		t.Fatalf("%d strips, want 3", len(strips))
	}
	for i, want := range []string{"ABC", "BC", "AB"} {
		s := strips[i]
		if leadNames(s) != want || !near(s.Start, 60*float64(i)+2, 2) || !near(s.End-s.Start, 10, 1) || s.Leads[0].Beats < 11 {
			t.Errorf("%d beats of %s from %g to %g s, want some 12 of %s in minute %d", s.Leads[0].Beats, leadNames(s), s.Start, s.End, want, i)
		}
	}
	if times := r.markedTimes(); len(slices.Compact(slices.Clone(times))) != len(times) {
		t.Error("a beat has several waves events")
	}
}

func TestAStripNeedsTwoLeadsAndFourBeats(t *testing.T) {
	t.Parallel()
	opts, seen := pipeline.Options{Waves: true, NoGate: true}, map[int]bool{}
	for seconds := 3.3; seconds < 10; seconds++ {
		trace := ecgtest.Clean(seconds, 250, ecgtest.Steady(seconds, 60))
		r, normal := &result{events: togetherWith(t, opts, trace, trace)}, 0
		for _, b := range eventsOf[pipeline.Beat](r) {
			if b.Kind == pipeline.BeatNormal {
				normal++
			}
		}
		seen[normal] = true
		if strips := eventsOf[pipeline.LeadWaves](r); (len(strips) == 1) != (normal >= 4) {
			t.Errorf("%d normal beats give %d strips", normal, len(strips))
		}
	}
	if !seen[3] || !seen[4] {
		t.Errorf("only %v normal beats were tried", seen)
	}
	if len(stripsOf(t, ecgtest.Clean(12, 250, resting(12)))) > 0 {
		t.Error("one lead gives a strip")
	}
}

func TestNoStripDuringFibrillation(t *testing.T) {
	t.Parallel()
	during := func(t float64) bool { return t > 50 && t < 80 }
	trace := fluttering(50, 80, ecgtest.Clean(110, 250, slices.DeleteFunc(resting(110), during)))
	events := togetherWith(t, pipeline.Options{Waves: true, NoGate: true}, trace, trace)
	if strips := eventsOf[pipeline.LeadWaves](&result{events: events}); len(strips) != 2 || strips[1].Start < 86 {
		t.Errorf("got %d strips, want one before and one from 6 s after", len(strips))
	}
}
