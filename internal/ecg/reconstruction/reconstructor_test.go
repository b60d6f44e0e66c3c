package reconstruction_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/internal/ecg/reconstruction"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

const (
	rateHz  = 250
	seconds = 30
	beatS   = 0.8
)

func infoOf(count int, rateHz float64) sensors.Info {
	return sensors.Info{RateHz: rateHz, ECG: slices.Repeat([]sensors.Signal{{Unit: "mV"}}, count)}
}

// threeLeads sees one heart at three gains, each with noise of its own.
func threeLeads() (traces []*ecgtest.Trace) {
	for _, gain := range []float64{1, -0.7, 1.4} {
		trace := ecgtest.Flat(seconds, rateHz).Draw(ecgtest.Sinus, ecgtest.Steady(seconds, 60/beatS))
		floats.Scale(gain, trace.ECG)
		traces = append(traces, trace.Noise(0, seconds, 0.005*math.Abs(gain)))
	}
	return traces
}

// bury adds about 0.7 mV of noise between 1 and 12 Hz.
func bury(trace *ecgtest.Trace, fromS, toS float64, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 3))
	for range 12 {
		hz, phase := 1+11*rng.Float64(), 7*rng.Float64()
		trace.Map(fromS, toS, func(t, mv float64) float64 { return mv + 0.3*math.Sin(2*math.Pi*hz*t+phase) })
	}
}

// reconstruct also checks that patches come in order, and never before what was settled.
func reconstruct(t *testing.T, traces []*ecgtest.Trace) (patches []reconstruction.Patch, tallies []reconstruction.Tally) {
	t.Helper()
	var earliest int64
	m, err := reconstruction.New(infoOf(len(traces), rateHz), reconstruction.Options{}, func(p reconstruction.Patch) {
		if p.Start < earliest {
			t.Errorf("a patch starts at sample %d, after all before %d was done", p.Start, earliest)
		}
		earliest = p.Start
		p.Samples = slices.Clone(p.Samples)
		patches = append(patches, p)
	})
	testenv.Must(t, err)
	for start := 0; start < seconds*rateHz; start += rateHz {
		c := &sensors.Chunk{Start: int64(start)}
		for _, trace := range traces {
			c.ECG = append(c.ECG, trace.ECG[start:start+rateHz])
		}
		m.Push(c)
		earliest = max(earliest, m.Settled())
	}
	m.Flush()
	if m.Settled() != seconds*rateHz {
		t.Errorf("%d samples are settled at the end, want all", m.Settled())
	}
	return patches, m.Tallies()
}

func TestLimitsOfLeadsAndRate(t *testing.T) {
	for _, c := range []struct {
		leads  int
		rateHz float64
		taken  bool
	}{
		{1, 250, false}, {2, 250, true}, {12, 250, true}, {13, 250, false},
		{2, 99, false}, {2, 100, true}, {2, 20000, true}, {2, 20001, false}, {2, math.NaN(), false},
	} {
		if _, err := reconstruction.New(infoOf(c.leads, c.rateHz), reconstruction.Options{}, func(reconstruction.Patch) {}); (err == nil) != c.taken {
			t.Errorf("%d leads at %g Hz: error %v", c.leads, c.rateHz, err)
		}
	}
}

func TestCleanLeadsAreGoodOnEveryBeat(t *testing.T) {
	patches, tallies := reconstruct(t, threeLeads())
	if len(patches) > 0 {
		t.Errorf("%d patches, want none", len(patches))
	}
	beats := len(ecgtest.Steady(seconds, 60/beatS))
	for lead, got := range tallies {
		if want := (reconstruction.Tally{Beats: beats, Good: beats}); got != want {
			t.Errorf("lead %d: %+v, want %+v", lead, got, want)
		}
	}
}

func TestABuriedLeadIsRebuiltBeatByBeat(t *testing.T) {
	const fromS, toS = 18, 24
	truth, hurt := threeLeads(), threeLeads()
	bury(hurt[1], fromS, toS, 1)
	patches, tallies := reconstruct(t, hurt)
	var samples int64
	for _, p := range patches {
		startS := float64(p.Start) / rateHz
		if p.Lead != 1 || startS < fromS-beatS || startS > toS {
			t.Errorf("lead %d is patched at %g s", p.Lead, startS)
		}
		// A patch is tilted to meet its neighbours, and the differences leave that out.
		want := truth[1].ECG[p.Start:][:len(p.Samples)]
		if r := stat.Correlation(differences(p.Samples), differences(want), nil); r < 0.95 || p.Confidence < 0.95 || p.Confidence > 1 {
			t.Errorf("the patch at %g s has a correlation of %.3f and a confidence of %.3f", startS, r, p.Confidence)
		}
		samples += int64(len(p.Samples))
	}
	if samples < (toS-fromS)*rateHz || tallies[1].Rebuilt != samples {
		t.Errorf("the patches hold %d samples and the tally %d, want the %d buried or more", samples, tallies[1].Rebuilt, (toS-fromS)*rateHz)
	}
}

// differences returns the change over each 20 ms.
func differences(x []float64) []float64 {
	const lag = rateHz / 50
	return floats.SubTo(make([]float64, len(x)-lag), x[lag:], x[:len(x)-lag])
}

func TestRebuildingTakesTwoCleanBeats(t *testing.T) {
	for cleanBeats, want := range map[float64]bool{1: false, 2: true} {
		hurt := threeLeads()
		bury(hurt[1], 0.25+cleanBeats*beatS, seconds, 1)
		patches, tallies := reconstruct(t, hurt)
		if (len(patches) > 0) != want || (tallies[1].Unlearned == 0) != want {
			t.Errorf("after %g clean beats: %d patches and %+v; want rebuilding to be %t", cleanBeats, len(patches), tallies[1], want)
		}
	}
}

func TestNothingIsRebuiltWithoutAGoodLead(t *testing.T) {
	hurt := threeLeads()
	for lead, trace := range hurt {
		bury(trace, 18, 24, uint64(lead))
	}
	patches, tallies := reconstruct(t, hurt)
	for _, p := range patches {
		if startS := float64(p.Start) / rateHz; startS > 18 && startS < 24-beatS {
			t.Errorf("lead %d is patched at %g s", p.Lead, startS)
		}
	}
	if got := tallies[0].NoSource; got < 5*rateHz || got > 8*rateHz {
		t.Errorf("%d samples had no good lead, want about %d", got, 6*rateHz)
	}
}
