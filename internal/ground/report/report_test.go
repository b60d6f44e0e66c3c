package report

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func TestContent(t *testing.T) {
	p := page(t, eventful(Options{Title: "Flight 3", Info: lead("mV")}))
	reads(t, p, "Flight 3", "not a medical device",
		"Usable ECG 75 % 7 min 30 s of 10 min", "Mean heart rate 60 bpm 60 to 60", "Trusted beats 450", "HRV blocks 2 covering 7 min 30 s",
		"Alerts 2 watched for 50 %", "Asystole (urgent): 1 alert at 0:06:50. As seen. Still raised at the end. Bradycardia (warning): 1 alert at 0:01:40. As seen. An automatic",
		"off the electrodes 2 min 20 % 1 2 min", "in doubt 30 s 5 % 1 30 s", "trusted 7 min 30 s 75 % 2 5 min",
		"60 bpm at 0:00:00 Of 45 usable strips", "Cleared after 30 s", "Not cleared by the end. Acknowledged by the crew at 0:06:55",
		"1 0:00:00 5 min 60 1000 41.3 35.5", "No HRV: a pacemaker sets the rhythm", "10 mm/mV",
		"!Simulated", "!Cut off", "!A part only", "!Nothing was usable", "!No alert")
	for _, outside := range []string{"<script", "http:", "https:", "src=", "url(", "ZgotmplZ", "NaN", "Inf"} {
		if strings.Contains(p, outside) {
			t.Errorf("the page holds %q", outside)
		}
	}
}

func TestPart(t *testing.T) {
	reads(t, page(t, eventful(Options{Info: lead("mV"), FromS: 120, ToS: 360})),
		"covers 0:02:00 to 0:06:00", "75 % 3 min of 4 min", "Trusted beats 180", "Alerts 1 watched for 75 %",
		"Bradycardia (warning): 1 alert at 0:01:40", "!Asystole", "There is no block", "60 bpm at 0:02:00")
	reads(t, page(t, eventful(Options{Info: lead("mV"), FromS: 440})), "Asystole", "!Bradycardia", "HRV blocks 1 ", "watched for 0 %")
}

func TestPlainStatements(t *testing.T) {
	c := New(Options{Info: lead("mV"), Simulated: true, CutOff: true})
	sit(c, 0, 60, pipeline.ReasonSaturated)
	reads(t, page(t, c), "Nothing here is from a real person", "Cut off.", "Nothing was usable", "Mean heart rate Not known",
		"could never be watched", "at its limit 1 min 100 %", "!Typical beats")
	reads(t, page(t, New(Options{Info: lead("mV")})), "Nothing was recorded", "!NaN")

	c = New(Options{Info: lead("mV")})
	sit(c, 0, 6, "")
	reads(t, page(t, c), "60 bpm at 0:00:00 The longest usable stretch")
}

func TestCountsAreNotCalledMillivolts(t *testing.T) {
	p := page(t, eventful(Options{Info: lead("")}))
	reads(t, p, "Uncalibrated.", "25 mm/s · uncalibrated", "!mV")
	if strings.Contains(p, `class="pulse"`) {
		t.Error("counts have a calibration pulse")
	}
}

func TestTextStaysText(t *testing.T) {
	const name = `</title><em>a & "b"</em>.hea`
	info := lead("mV")
	info.ECG[0].Name = name
	p := page(t, eventful(Options{Title: name, Info: info, Notes: []string{name}}))
	reads(t, p, "ECG report "+name, "“"+name+"”")
	if strings.Contains(p, "<em>") {
		t.Error("a name became markup")
	}
}

func TestLostSamplesAreNotAFlatLine(t *testing.T) {
	samples := make([]float32, 34)
	samples[0], samples[1], samples[32], samples[33] = 1, 0.5, -1, 9
	// A step is 0.05 mm, y points down, and the paper ends at 35 mm.
	if got, want := trace(samples, 10), "M0 -200l0 0 1 100M32 200l0 0 1 -900"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestStripIsCutAtItsTime(t *testing.T) {
	for _, rateHz := range []float64{100, 360, 499.7, 2000} {
		r := recent{info: sensors.Info{RateHz: rateHz, ECG: lead("mV").ECG}}
		x := make([]float64, int(30*rateHz))
		for i := range x {
			x[i] = 300 + math.Exp(-math.Pow((float64(i)/rateHz-12)/0.03, 2))
		}
		r.addSamples(&sensors.Chunk{ECG: [][]float64{x}})
		s, ok := r.cut(0, 8, 18)
		if !ok || len(s.Samples) != 1250 {
			t.Fatalf("%g Hz: %d samples, %t", rateHz, len(s.Samples), ok)
		}
		if peak := s.Samples[500]; peak < 0.88 || peak > 1 || s.Samples[498] >= peak || s.Samples[502] >= peak {
			t.Errorf("%g Hz: want a peak of nearly 1 mV after 4 s, got %v", rateHz, s.Samples[496:505])
		}
		if _, ok := r.cut(0, 25, 35); ok {
			t.Errorf("%g Hz: cut a strip beyond the samples", rateHz)
		}
	}
}

func TestSpectrumPeaksAtTheBreathing(t *testing.T) {
	s := newSpectrum(blockOf(0, 300, breathing).RR)
	// A sine of 40 ms has 800 ms², nearly all within the band of 0.01 Hz that ends at 0.26 Hz, or 19.5 mm.
	if s.PeakMS2PerHz < 70000 || s.PeakMS2PerHz > 80000 || !strings.Contains(s.Path, "V3H19.5V") {
		t.Errorf("got %+v", s)
	}
}

func TestTimeLineKeepsItsPlacesAsItGrows(t *testing.T) {
	c := New(Options{Info: lead("mV")})
	c.AddEvent(pipeline.Block{Start: 0, End: 204.8})
	c.AddEvent(pipeline.Quality{Start: 0, End: 1638.4, Usable: true})
	c.AddEvent(pipeline.Block{Start: 819.2, End: 1024})
	// The first and fifth eighths of 24 to 180 mm.
	if want := `d="M24 3H24V0H43.5V3H102V0H121.5V3H180V3z"`; !strings.Contains(page(t, c), want) {
		t.Errorf("no lane of blocks is %s", want)
	}
}

func TestReplayPassesOnDamage(t *testing.T) {
	damage := errors.New("damaged")
	events := func(yield func(pipeline.Event, error) bool) { yield(nil, damage) }
	if err := New(Options{Info: lead("mV")}).Replay(t.Context(), noSamples{}, events, nil); !errors.Is(err, damage) {
		t.Errorf("got %v", err)
	}
}

type noSamples struct{ sensors.Source }

func (noSamples) Info() sensors.Info { return lead("mV") }

// The flight has the most blocks that 12 h can hold, and its alerts show the noise that is dearest to draw.
func TestTwelveHoursWithHundredsOfAlerts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := func(int) float64 { return 8*random.Float64() - 4 }
	heap := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	before := heap()
	c := New(Options{Info: lead("mV")})
	for s := 0; s < 12*3600; s += 120 {
		sit(c, s, s+120, "")
		c.AddEvent(blockOf(float64(s), float64(s+120), func(float64) float64 { return 300 + 400*random.Float64() }))
		for i, kind := range []pipeline.AlertKind{pipeline.AlertTachycardia, pipeline.AlertTachycardia, pipeline.AlertIrregular} {
			raise(c, float64(s+20+30*i), kind, pipeline.PriorityWarning, noise)
			lower(c, float64(s+40+30*i), kind)
		}
	}
	raise(c, 12*3600, pipeline.AlertAsystole, pipeline.PriorityUrgent, wave)
	held := heap() - before
	p := page(t, c)
	t.Logf("the page has %.1f MB, and the collector held %.1f MB", float64(len(p))/1e6, float64(held)/1e6)
	if len(p) >= 5e6 || held > 16e6 {
		t.Error("want under 5 and 16 MB")
	}
	reads(t, p, "Alerts 1081", "Tachycardia (warning): 720 alerts", "461 further alerts without a strip", "320 later alerts",
		"Asystole 12:00:00 , urgent As seen. Not cleared by the end. 11:59:50", "Block 360", "peaks beyond 3.5 mV are cut off")
}

func TestWords(t *testing.T) {
	for want, got := range map[string]string{
		"0.8 s": span(0.8), "59 s": span(59.4), "1 min": span(59.6), "1 h": span(3599.7), "4 h 42 min": span(4.7 * 3600),
		"0 %": percent(0, 0), "< 1 %": percent(1, 1000), "> 99 %": percent(999, 1000), "100 %": percent(7, 7),
	} {
		if got = strings.ReplaceAll(got, "\u00a0", " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
