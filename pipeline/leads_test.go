package pipeline_test

import (
	"math"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// together analyses traces as the leads of one recording.
func together(t *testing.T, traces ...*ecgtest.Trace) []pipeline.Event {
	t.Helper()
	return togetherWith(t, pipeline.Options{}, traces...)
}

func togetherWith(t *testing.T, opts pipeline.Options, traces ...*ecgtest.Trace) (events []pipeline.Event) {
	t.Helper()
	info, all := sensors.Info{RateHz: traces[0].RateHz}, &sensors.Chunk{}
	for i, trace := range traces {
		info.ECG, all.ECG = append(info.ECG, sensors.Signal{Name: string(rune('A' + i)), Unit: "mV"}), append(all.ECG, trace.ECG)
	}
	p, err := pipeline.New(info, opts, func(e pipeline.Event) { events = append(events, e) })
	if err == nil {
		err = p.Push(all)
	}
	if err != nil {
		t.Fatal(err)
	}
	p.Close()
	return events
}

func usableShare(events []pipeline.Event) float64 {
	s := events[len(events)-1].(pipeline.Summary)
	return s.UsableS / s.DurationS
}

func TestOneOfThreeLeadsDisturbedAtAnyMoment(t *testing.T) {
	const seconds, turnS = 300, 20
	want := ecgtest.Swinging(seconds, 68, 0.04, 0.23)
	var leads []*ecgtest.Trace
	// The second has its largest wave 30 ms later, and the third 20 ms earlier and upside down.
	for i, shape := range []ecgtest.Shape{
		ecgtest.Sinus,
		{{AtS: 0, SigmaS: 0.008, MV: 0.2}, {AtS: 0.03, SigmaS: 0.011, MV: -0.9}, {AtS: 0.25, SigmaS: 0.045, MV: 0.2}},
		{{AtS: -0.02, SigmaS: 0.01, MV: -0.6}, {AtS: 0.25, SigmaS: 0.045, MV: -0.1}},
	} {
		lead := ecgtest.Flat(seconds, 250).Draw(shape, want).Noise(0, seconds, 0.005+0.001*float64(i))
		for turn := i; turn*turnS < seconds; turn += 3 {
			switch from := float64(turn * turnS); turn / 3 % 3 {
			case 0:
				lead.Noise(from, from+turnS, 1.5)
			case 1:
				lead.Set(from, from+turnS, 0).Noise(from, from+turnS, 0.005) // lifted
			default:
				lead.Set(from, from+turnS, sensors.Lost())
			}
		}
		if share := usableShare(together(t, lead)); share >= 0.75 {
			t.Errorf("lead %d alone is usable for %.0f %%, want under 75", i, 100*share)
		}
		leads = append(leads, lead)
	}

	events := together(t, leads...)
	if share := usableShare(events); share <= 0.95 {
		t.Errorf("the leads together are usable for %.1f %%, want over 95", 100*share)
	}
	var offsets []float64
	var blocksS float64
	for _, e := range events {
		switch e := e.(type) {
		case pipeline.Beat:
			i, _ := slices.BinarySearch(want, e.T-0.15)
			offsets = append(offsets, e.T-want[i])
		case pipeline.Block:
			blocksS += e.End - e.Start
		case pipeline.Alert, pipeline.Gap:
			t.Errorf("one lead's trouble gave %+v", e)
		}
	}
	if spreadS := slices.Max(offsets) - slices.Min(offsets); len(offsets) != len(want) || spreadS > 0.003 || blocksS < 0.95*seconds {
		t.Errorf("%d of %d beats, whose R times shift by %.1f ms, and %.0f s in blocks", len(offsets), len(want), 1000*spreadS, blocksS)
	}
}

func TestALoneLeadBesideADisturbedOneMustBeSurer(t *testing.T) {
	const seconds = 40
	clean := func() *ecgtest.Trace { return ecgtest.Clean(seconds, 250, resting(seconds)) }
	noisy := func() *ecgtest.Trace { return clean().Noise(0, seconds, 0.12) }
	for name, c := range map[string]struct {
		cleanOdds float64
		other     *ecgtest.Trace
		usable    bool
	}{
		"barely good, beside another":      {1.5, clean(), true},
		"barely good, beside a lost lead":  {1.5, clean().Set(0, seconds, sensors.Lost()), true},
		"barely good, beside a noisy lead": {1.5, noisy(), false},
		"good, beside a noisy lead":        {2.5, noisy(), true},
	} {
		model := appraisal.New("nothing", 0.5, math.Log(c.cleanOdds), []appraisal.Term{{Feature: "noise_31_38hz", Weight: -5}})
		share := usableShare(togetherWith(t, pipeline.Options{Model: model}, clean(), c.other))
		if c.usable && share < 0.8 || !c.usable && share > 0.2 {
			t.Errorf("%s: %.0f %% is usable", name, 100*share)
		}
	}
}

func TestLeadsMustAgreeOnAnAlert(t *testing.T) {
	healthy := func() *ecgtest.Trace { return paced(70, 90) }
	liftedEarly := func() *ecgtest.Trace { return healthy().Set(15, 90, 0).Noise(15, 90, 0.005) }
	for name, c := range map[string]struct {
		leads       []*ecgtest.Trace
		story, lead string
	}{
		"one lead flat":                   {[]*ecgtest.Trace{arrested(), healthy()}, "", ""},
		"one lead shaking":                {[]*ecgtest.Trace{fluttering(30, 90, arrested()), healthy()}, "", ""},
		"one flat, then the other noisy":  {[]*ecgtest.Trace{liftedEarly(), healthy().Noise(30, 90, 3)}, "", ""},
		"asystole":                        {[]*ecgtest.Trace{paced(0, 45), paced(0, 45)}, "+asystole -asystole", "A"},
		"asystole on the last lead left":  {[]*ecgtest.Trace{liftedEarly(), paced(0, 45)}, "+asystole -asystole", "B"},
		"asystole beside noise":           {[]*ecgtest.Trace{arrested().Noise(20, 90, 3), arrested()}, "+asystole", "B"},
		"fibrillation beside a lost lead": {[]*ecgtest.Trace{healthy().Set(20, 90, math.NaN()), fluttering(30, 50, paced(0, 50))}, "+fibrillation -fibrillation", "B"},
		"fibrillation, then all lost":     {[]*ecgtest.Trace{fluttering(30, 90, arrested()).Set(45, 90, math.NaN()), fluttering(30, 90, arrested()).Set(45, 90, math.NaN())}, "+fibrillation", "A"},
		"tachycardia":                     {[]*ecgtest.Trace{paced(165, 50), paced(165, 50).Noise(44, 48, 3)}, "+tachycardia -tachycardia", "A"},
	} {
		var w watched
		for _, e := range together(t, c.leads...) {
			w.add(e)
		}
		if w.story() != c.story || c.story != "" && (w.alerts[0].T > 40 || w.alerts[0].Strip.Lead != c.lead) {
			t.Errorf("%s: got %q, want %q by 40 s from lead %q", name, w.story(), c.story, c.lead)
		}
	}
}

func TestAMedianBeatOutlastsNoiseInTheFirstLead(t *testing.T) {
	beats := resting(150)
	first, second := ecgtest.Clean(150, 250, beats).Noise(135, 142, 3), ecgtest.Clean(150, 250, beats)
	blocks := eventsOf[pipeline.Block](&result{events: togetherWith(t, pipeline.Options{Waves: true}, first, second)})
	if len(blocks) != 1 || blocks[0].Median == nil || blocks[0].Median.Beats < 30 {
		t.Errorf("got %d blocks, want one with a median of the beats before the noise", len(blocks))
	}
}
