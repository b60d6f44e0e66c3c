package pipeline_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

// blockS is long enough for one block, and too short for two.
const blockS = 130

// beatsWith returns the beats of blockS whose intervals are given by their number.
func beatsWith(intervalS func(i int) float64) (beats []float64) {
	for at := 0.5; at < blockS-0.1; at += intervalS(len(beats)) {
		beats = append(beats, at)
	}
	return beats
}

// onlyBlock analyses a trace whose every step is taken for usable, so that the
// limits of a block are tested apart from the gate.
func onlyBlock(t *testing.T, trace *ecgtest.Trace) pipeline.Block {
	t.Helper()
	blocks := analyze(t, trace.Press(seated), pipeline.Options{Model: pressureModel()}).blocks
	if len(blocks) != 1 {
		t.Fatalf("%d blocks, want 1", len(blocks))
	}
	return blocks[0]
}

// wantRefusal checks that a block's reason holds the given words, or without any, that it has HRV.
func wantRefusal(t *testing.T, b pipeline.Block, words string) {
	t.Helper()
	if (b.HRV == nil) != (words != "") || !strings.Contains(b.Reason, words) {
		t.Errorf("HRV %+v with the reason %q, want the reason %q", b.HRV, b.Reason, words)
	}
}

func TestABlockLastsFromTwoToFiveMinutes(t *testing.T) {
	t.Parallel()
	// The step in which the back arrives at 8 s is not usable yet.
	const arrivalS, startS = 8, 8.8
	for usableS, want := range map[float64][]float64{
		119.2: nil,
		120:   {120},
		300:   {300},
		300.8: {150.4, 150.4},
		419.2: {209.6, 209.6},
		420:   {300, 120},
	} {
		trace := ecgtest.Clean(startS+usableS, 125, resting(startS+usableS)).Press(func(at float64) float64 {
			if at < arrivalS {
				return 0
			}
			return 20
		})
		var got []float64
		for _, b := range analyze(t, trace, pipeline.Options{Model: pressureModel()}).blocks {
			got = append(got, b.End-b.Start)
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, tick) }) {
			t.Errorf("%g usable seconds give blocks of %v s, want %v", usableS, got, want)
		}
	}
}

func TestAnIntervalFarLongerThanBothNeighboursIsNotNormal(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name      string
		stretches map[int]float64 // of the usual 0.8 s, by the number of the interval
		wantNN    bool
	}{
		{"1.43 times", map[int]float64{80: 1.43}, true},
		{"1.47 times", map[int]float64{80: 1.47}, false},
		{"1.47 times the one before alone", map[int]float64{80: 1.47, 81: 1.1}, true},
		{"1.47 times the one after alone", map[int]float64{79: 1.1, 80: 1.47}, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			beats := beatsWith(func(i int) float64 { return 0.8 * max(1, c.stretches[i]) })
			rr := onlyBlock(t, ecgtest.Clean(blockS, 125, beats)).RR
			longest := slices.MaxFunc(rr, func(a, b pipeline.Interval) int { return int(a.MS - b.MS) })
			if !near(longest.MS, 800*c.stretches[80], 3) || longest.NN != c.wantNN {
				t.Errorf("the long interval is %+v, want NN to be %t", longest, c.wantNN)
			}
		})
	}
}

func TestALoneShortIntervalIsNotNormal(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name          string
		swing, sooner float64 // shares of the usual 0.8 s
		wantNN        bool
	}{
		{"11 % in a steady rhythm", 0, 0.11, true},
		{"13 % in a steady rhythm", 0, 0.13, false},
		// The usual change is 4 %, and the short interval's neighbours have the usual length.
		{"15 % in a lively rhythm", 0.04, 0.15, true},
		{"17 % in a lively rhythm", 0.04, 0.17, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			beats := beatsWith(func(i int) float64 {
				if i == 81 {
					return 0.8 * (1 - c.sooner)
				}
				return 0.8 * (1 + c.swing*[]float64{0, -1, 0, 1}[i%4])
			})
			if rr := onlyBlock(t, ecgtest.Clean(blockS, 125, beats)).RR; !near(rr[80].MS, 800*(1-c.sooner), 3) || rr[80].NN != c.wantNN || rr[81].NN != c.wantNN {
				t.Errorf("the short interval and the next are %+v, want NN to be %t", rr[80:82], c.wantNN)
			}
		})
	}
}

// withEarlyBeats returns a trace of about 160 beats, of which some are early, and have that shape.
func withEarlyBeats(shape ecgtest.Shape, count int) *ecgtest.Trace {
	var normal, early []float64
	for i, at := range ecgtest.Steady(blockS, 75) {
		if i > 20 && i%4 == 0 && len(early) < count {
			early = append(early, at-0.25)
		} else {
			normal = append(normal, at)
		}
	}
	return ecgtest.Clean(blockS, 125, normal).Draw(shape, early)
}

func TestHRVNeedsThreeInFiveIntervalsToBeNormal(t *testing.T) {
	t.Parallel()
	// Each ectopic beat costs two intervals: 31 leave 61 %, and 33 leave 59 %.
	for count, words := range map[int]string{31: "", 33: "between normal beats"} {
		wantRefusal(t, onlyBlock(t, withEarlyBeats(ecgtest.Ventricular, count)), words)
	}
}

func TestHRVAllowsOneSupraventricularBeatInTwenty(t *testing.T) {
	t.Parallel()
	for count, words := range map[int]string{7: "", 9: "supraventricular"} {
		wantRefusal(t, onlyBlock(t, withEarlyBeats(ecgtest.Sinus, count)), words)
	}
}

func TestHRVNeedsARhythmThatIsNotIrregularThroughout(t *testing.T) {
	t.Parallel()
	// The intervals go down, up, up and down by the same share of their median.
	for change, words := range map[float64]string{0.12: "", 0.14: "irregular throughout"} {
		beats := beatsWith(func(i int) float64 { return 0.8 * (1 + change*[]float64{0, -1, 0, 1}[i%4]) })
		wantRefusal(t, onlyBlock(t, ecgtest.Clean(blockS, 125, beats)), words)
	}
}

func TestHRVNeedsMostBeatsToBeUnpaced(t *testing.T) {
	t.Parallel()
	for pacedShare, words := range map[float64]string{0.45: "", 0.55: "pacemaker"} {
		beats := ecgtest.Steady(blockS, 75)
		n := int((1 - pacedShare) * float64(len(beats)))
		trace := ecgtest.Clean(blockS, 500, beats[:n]).Draw(ecgtest.Ventricular, beats[n:])
		for _, at := range beats[n:] {
			trace.ECG[trace.Index(at-0.06)] += 2
		}
		wantRefusal(t, onlyBlock(t, trace), words)
	}
}
