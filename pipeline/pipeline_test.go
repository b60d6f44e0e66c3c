package pipeline_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

func discard(pipeline.Event) {}

func wantError(t *testing.T, name string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: error %v, want one with %q", name, err, want)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	lead := make([]sensors.Signal, 1)
	good := sensors.Info{RateHz: 250, ECG: lead}
	for name, c := range map[string]struct {
		info sensors.Info
		opts pipeline.Options
		want string
	}{
		"no rate":            {info: sensors.Info{ECG: lead}, want: "sample rate"},
		"low rate":           {info: sensors.Info{RateHz: 50, ECG: lead}, want: "50 Hz"},
		"high rate":          {info: sensors.Info{RateHz: 8000, ECG: lead}, want: "8000 Hz"},
		"NaN rate":           {info: sensors.Info{RateHz: math.NaN(), ECG: lead}, want: "sample rate"},
		"no lead":            {info: sensors.Info{RateHz: 250}, want: "0 ECG leads"},
		"one force":          {info: sensors.Info{RateHz: 250, ECG: lead, Force: lead}, want: "4 forces or none"},
		"threshold of 1":     {good, pipeline.Options{Threshold: 1}, "threshold"},
		"negative threshold": {good, pipeline.Options{Threshold: -0.1}, "threshold"},
		"NaN threshold":      {good, pipeline.Options{Threshold: math.NaN()}, "threshold"},
		"contact reversed":   {good, pipeline.Options{ContactOnN: 3, ContactOffN: 5}, "contact"},
		"negative contact":   {good, pipeline.Options{ContactOffN: -1}, "contact"},
		"NaN contact":        {good, pipeline.Options{ContactOnN: math.NaN()}, "contact"},
		"empty model":        {good, pipeline.Options{Model: &appraisal.Model{}}, "quality model"},
		"model needs forces": {good, pipeline.Options{Model: pressureModel()}, "P1 to P4"},
	} {
		_, err := pipeline.New(c.info, c.opts, discard)
		wantError(t, name, err, c.want)
	}
}

func TestABadChunkIsRefusedAndLeavesNoTrace(t *testing.T) {
	trace := ecgtest.Clean(20, 250, resting(20)).Press(seated)
	var got result
	p, err := pipeline.New(trace.Info(), pipeline.Options{}, got.add)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Push(trace.Chunk(0, 2010)); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		spoil func(*sensors.Chunk)
		want  string
	}{
		"overlap":        {func(c *sensors.Chunk) { c.Start-- }, "in order"},
		"negative start": {func(c *sensors.Chunk) { c.Start = math.MinInt64 }, "in order"},
		"endless jump":   {func(c *sensors.Chunk) { c.Start = math.MaxInt64 }, "limit"},
		"no forces":      {func(c *sensors.Chunk) { c.Force = nil }, "4 forces"},
		"a short force":  {func(c *sensors.Chunk) { c.Force[3] = c.Force[3][1:] }, "4 forces"},
	} {
		chunk := trace.Chunk(2010, 2100)
		c.spoil(chunk)
		wantError(t, name, p.Push(chunk), c.want)
	}
	if err := errors.Join(p.Push(&sensors.Chunk{}), p.Push(trace.Chunk(2010, len(trace.ECG)))); err != nil {
		t.Fatal(err)
	}
	p.Close()
	p.Close()
	wantError(t, "after Close", p.Push(trace.Whole()), "closed")
	if diff := cmp.Diff(analyze(t, trace, pipeline.Options{}).events, got.events); diff != "" {
		t.Errorf("-undisturbed +got:\n%s", diff)
	}
}

func TestTheDefaultModelSuitsTheSignals(t *testing.T) {
	for want, trace := range map[*appraisal.Model]*ecgtest.Trace{
		appraisal.ECGOnly(): ecgtest.Flat(1, 250),
		appraisal.Seat():    ecgtest.Flat(1, 250).Press(seated),
	} {
		p, err := pipeline.New(trace.Info(), pipeline.Options{}, discard)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, p.Model()); diff != "" {
			t.Errorf("with %d forces: -want +got:\n%s", len(trace.Force), diff)
		}
	}
}

// brokenSource fails once it has given 10 s.
type brokenSource struct{ sensors.Source }

var errBroken = errors.New("broken")

func (s brokenSource) Read(ctx context.Context, c *sensors.Chunk) error {
	if float64(c.End()) >= 10*s.Info().RateHz {
		return errBroken
	}
	return s.Source.Read(ctx, c)
}

func TestRunSumsUpAlsoWhenReadingFails(t *testing.T) {
	var r result
	err := pipeline.Run(t.Context(), brokenSource{passenger.New(passenger.Options{Seed: 1})}, pipeline.Options{}, r.add)
	if !errors.Is(err, errBroken) || r.summary.DurationS != 10 {
		t.Errorf("error %v after %g s, want the source's after 10 s", err, r.summary.DurationS)
	}
}

func TestASimulatedFlight(t *testing.T) {
	t.Parallel()
	var truth []float64
	src := passenger.New(passenger.Options{
		Seed: 7, Duration: 30 * time.Minute, RateHz: 250,
		OnBeat: func(b passenger.Beat) { truth = append(truth, b.T) },
	})
	var r result
	if err := pipeline.Run(t.Context(), src, pipeline.Options{}, r.add); err != nil {
		t.Fatal(err)
	}
	r.checkSteps(t, 1800*250, 250)
	r.checkBeats(t, false)
	r.checkBlocks(t)
	r.checkSummary(t)
	if wrong := unmatched(r.beatTimes(), truth, 0, 1800, 0.15); len(r.beats) < len(truth)/4 || len(wrong) > len(r.beats)/100 {
		t.Errorf("%d beats of %d kept, and %d are false", len(r.beats), len(truth), len(wrong))
	}
}

// BenchmarkPipeline reports how much faster than the signal the pipeline runs.
func BenchmarkPipeline(b *testing.B) {
	const seconds = 600
	clean := func(rateHz float64) *ecgtest.Trace { return ecgtest.Clean(seconds, rateHz, resting(seconds)) }
	for _, c := range []struct {
		name  string
		trace *ecgtest.Trace
	}{
		{"seat", clean(500).Press(seated)},
		{"360Hz", clean(360)},
		{"2000Hz", clean(2000)},
		{"noise", ecgtest.Flat(seconds, 500).Noise(0, seconds, 1)},
		{"long_noise", ecgtest.Flat(10*seconds, 500).Noise(0, 10*seconds, 1)},
	} {
		b.Run(c.name, func(b *testing.B) {
			chunk := c.trace.Whole()
			b.ReportAllocs()
			for b.Loop() {
				p, err := pipeline.New(c.trace.Info(), pipeline.Options{}, discard)
				if err != nil {
					b.Fatal(err)
				}
				if err := p.Push(chunk); err != nil {
					b.Fatal(err)
				}
				p.Close()
			}
			b.ReportMetric(c.trace.Seconds()*float64(b.N)/b.Elapsed().Seconds(), "x-realtime")
		})
	}
}
