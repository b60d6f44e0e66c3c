package pipeline_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// runFile analyses a trace as a file that is read in chunks of some length.
func runFile(t *testing.T, trace *ecgtest.Trace, opts pipeline.Options, chunkLen int) *result {
	t.Helper()
	r := &result{}
	testenv.Must(t, pipeline.Run(t.Context(), ecgtest.NewSource(trace.Info(), trace.Whole(), chunkLen), opts, r.add))
	return r
}

// twitching has two narrow artifacts, twice as tall as its beats, among the first three.
func twitching(seconds float64) (*ecgtest.Trace, []float64) {
	beats := ecgtest.Steady(seconds, 60)
	trace := ecgtest.Clean(seconds, 250, beats).Noise(0, seconds, 0.03)
	trace.Draw(ecgtest.Shape{{SigmaS: 0.012, MV: -2}}, []float64{beats[0] + 0.55})
	trace.Draw(ecgtest.Shape{{SigmaS: 0.02, MV: 2}, {AtS: 0.04, SigmaS: 0.01, MV: -1.5}}, []float64{beats[1] + 0.4})
	return trace, beats
}

func TestHindsightTellsTheFirstBeatsFromArtifacts(t *testing.T) {
	trace, beats := twitching(10)
	if causal := runFile(t, trace, pipeline.Options{NoGate: true}, 100); len(unmatched(causal.beatTimes(), beats, 0, 10, 0.02)) == 0 {
		t.Fatal("the artifacts do not mislead a detector that hears them first, so they test nothing")
	}
	runFile(t, trace, pipeline.Options{NoGate: true, Hindsight: true}, 100).wantBeats(t, beats, 0, 10, 0.02)
}

func TestHindsightLosesAndRepeatsNoBeatWhereItEnds(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		seconds := rapid.Float64Range(17, 26).Draw(r, "seconds")
		beats := ecgtest.Steady(seconds-0.3, rapid.Float64Range(45, 160).Draw(r, "bpm"))
		trace := ecgtest.Clean(seconds, 250, beats).Noise(0, seconds, 0.03)
		got := runFile(t, trace, pipeline.Options{NoGate: true, Hindsight: true}, rapid.IntRange(1, 7000).Draw(r, "chunk"))
		if times := got.beatTimes(); len(times) != len(beats) || len(unmatched(beats, times, 0, seconds, 0.02)) > 0 {
			r.Fatalf("got beats at %.2f, want %.2f", times, beats)
		}
	})
}

func TestHindsightChangesNoAlertAndNoLaterBeat(t *testing.T) {
	trace, _ := twitching(60)
	trace.Set(9, 18, 0).Noise(9, 18, 0.005)
	causal, revised := runFile(t, trace, pipeline.Options{}, 100), runFile(t, trace, pipeline.Options{Hindsight: true}, 100)
	alerts := eventsOf[pipeline.Alert](causal)
	if diff := cmp.Diff(alerts, eventsOf[pipeline.Alert](revised)); len(alerts) == 0 || diff != "" {
		t.Errorf("%d alerts, -causal +in hindsight:\n%s", len(alerts), diff)
	}
	later := func(r *result) []float64 {
		return slices.DeleteFunc(r.beatTimes(), func(t float64) bool { return t < 30 })
	}
	if diff := cmp.Diff(later(causal), later(revised)); diff != "" {
		t.Errorf("-causal +in hindsight:\n%s", diff)
	}
}

func TestHindsightKeepsWhatWasReadBeforeAnError(t *testing.T) {
	trace, beats := twitching(30)
	src := &failingAt{Source: ecgtest.NewSource(trace.Info(), trace.Whole(), 250), chunks: 10}
	var r result
	err := pipeline.Run(t.Context(), src, pipeline.Options{NoGate: true, Hindsight: true}, r.add)
	if !errors.Is(err, errBroken) || r.summary.DurationS != 10 {
		t.Errorf("error %v after %g s, want the source's after 10 s", err, r.summary.DurationS)
	}
	r.wantBeats(t, beats, 0, 9.8, 0.02)
}

// stripCounts totals the beats of strips: all that are found, and those that the gate keeps.
type stripCounts struct{ all, kept corpus.Counts }

// add cuts a recording into strips of 10 s, and analyses each as a file of its own.
func (c *stripCounts) add(t *testing.T, r *corpus.Recording, hindsight bool) {
	const stripS, edgeS = 10, 0.2
	ecg, rateHz, err := r.ReadECG(t.Context(), math.Inf(1))
	testenv.Must(t, err)
	for startS := 0.0; startS+stripS < r.Beats[len(r.Beats)-1].T; startS += stripS {
		trace := &ecgtest.Trace{RateHz: rateHz, ECG: ecg[int(startS*rateHz):int((startS+stripS)*rateHz)]}
		got := runFile(t, trace, pipeline.Options{NoGate: true, Hindsight: hindsight}, len(ecg))
		times := got.beatTimes()
		for i := range times {
			times[i] += startS
		}
		inside := func(t float64) bool { return t > startS+edgeS && t < startS+stripS-edgeS }
		match := r.Match(times)
		c.all.Add(match.Count(inside))
		c.kept.Add(match.Count(func(t float64) bool { return inside(t) && got.steps[int((t-startS)/0.8)].Usable }))
	}
}

func TestStripsOfRealCapacitiveECG(t *testing.T) {
	t.Parallel()
	var causal, revised stripCounts
	for _, name := range []string{"p08_A", "p08_B", "p11_A", "p11_B", "p13_A", "p13_B"} {
		for _, channel := range []string{"ECG1", "ECG2", "ECG3"} {
			r, err := corpus.Load(t.Context(), testenv.Recording(t, "capacitive/"+name+".hea"), "atr", reader.Options{Channel: channel})
			testenv.Must(t, err)
			causal.add(t, r, false)
			revised.add(t, r, true)
		}
	}
	kept := func(c stripCounts) float64 { return corpus.Percent(c.kept.TP, c.all.TP+c.all.FN) }
	wrong := func(c stripCounts) float64 { return 10 * corpus.Percent(c.kept.FN+c.kept.FP, c.kept.TP) }
	t.Logf("as they come: F1 %.1f %%, %.1f %% kept, %.1f wrong per 1000", causal.all.F1(), kept(causal), wrong(causal))
	atLeast(t, "F1 in hindsight", revised.all.F1(), 88.5)
	atLeast(t, "beats kept in hindsight", kept(revised), kept(causal)+8)
	atMost(t, "wrong beats per 1000 in hindsight", wrong(revised), 2)
}

type failingAt struct {
	sensors.Source
	chunks int
}

func (s *failingAt) Read(ctx context.Context, c *sensors.Chunk) error {
	if s.chunks--; s.chunks < 0 {
		return errBroken
	}
	return s.Source.Read(ctx, c)
}
