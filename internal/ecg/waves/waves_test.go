package waves

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
)

// cut returns those of the beats that a lead gives at the end of a trace.
func cut(trace *ecgtest.Trace, times ...float64) (beats []Beat) {
	lead := NewLead(trace.RateHz)
	for samples := range slices.Chunk(trace.ECG, 20) {
		lead.Push(samples)
	}
	for _, t := range times {
		if b := new(Beat); lead.Cut(b, t) {
			beats = append(beats, *b)
		}
	}
	return beats
}

func track(beats []Beat) (all []Marks) {
	tracker := NewTracker(NewDelineator(Shipped()), func(_ *Beat, m Marks) { all = append(all, m) })
	for i := range beats {
		tracker.Add(&beats[i])
	}
	tracker.Flush()
	return all
}

var times = ecgtest.Steady(10, 60)

// sinus has the ends of each Gaussian wave 2.5 deviations from its peak.
var sinus = Marks{-0.215, -0.16, -0.105, -0.048, 0, 0.048, 0.138, 0.25, 0.362}

var toleranceS = Marks{0.02, 0.008, 0.02, 0.012, 0.006, 0.012, 0.04, 0.01, 0.025}

func TestMarksOfADrawnBeat(t *testing.T) {
	for name, trace := range map[string]*ecgtest.Trace{
		"100 Hz":      ecgtest.Clean(11, 100, times),
		"360 Hz":      ecgtest.Clean(11, 360, times),
		"2000 Hz":     ecgtest.Clean(11, 2000, times),
		"upside down": ecgtest.Clean(11, 500, times).Map(0, 11, func(_, v float64) float64 { return 9e5 - 3000*v }),
		"hum":         ecgtest.Clean(11, 500, times).Tone(50, 0.3).Tone(60.05, 0.2),
		"wander":      ecgtest.Clean(11, 500, times).Tone(0.2, 0.4),
	} {
		got := track(cut(trace, times...))[5]
		for p := range Points {
			if !(math.Abs(got[p]-sinus[p]) <= toleranceS[p]) {
				t.Errorf("%s: point %d is at %.3f s, want %.3f", name, p, got[p], sinus[p])
			}
		}
	}
}

func TestWhatIsNotThereHasNoMarks(t *testing.T) {
	lost := math.NaN()
	for name, c := range map[string]struct {
		trace *ecgtest.Trace
		want  [3]bool
	}{
		"no P wave":      {ecgtest.Flat(11, 500).Draw(ecgtest.Sinus[1:], times).Noise(0, 11, 0.005), [3]bool{false, true, true}},
		"a gap in P":     {ecgtest.Clean(11, 500, times).Set(5.33, 5.34, lost), [3]bool{false, true, true}},
		"a gap before T": {ecgtest.Clean(11, 500, times).Set(5.62, 5.63, lost), [3]bool{true, true, false}},
		"flat":           {ecgtest.Flat(11, 500), [3]bool{}},
	} {
		m := track(cut(c.trace, times...))[5]
		if got := [3]bool{m.Has(POff), m.Has(QRSOn), m.Has(TOff)}; got != c.want {
			t.Errorf("%s: P, QRS and T are %v, want %v", name, got, c.want)
		}
	}
	if beats := cut(ecgtest.Clean(11, 500, times).Set(5, 6, lost), -1, 5.5, 12); len(beats) > 0 {
		t.Errorf("a beat was cut at %g s, where nothing was recorded", beats[0].T)
	}
}

func TestNeighboursSteadyNoise(t *testing.T) {
	beats := cut(ecgtest.Clean(11, 250, times).Noise(0, 11, 0.04), times...)
	var alone, together []float64
	for i, m := range track(beats) {
		alone, together = append(alone, NewDelineator(Shipped()).Mark(&beats[i])[TOff]), append(together, m[TOff])
	}
	if a, b := stat.StdDev(alone, nil), stat.StdDev(together, nil); !(b < 0.7*a) {
		t.Errorf("the end of T scatters by %.4f s, and by %.4f s without neighbours", b, a)
	}
}

func TestNeighboursDoNotHideALongPR(t *testing.T) {
	late := slices.Clone(ecgtest.Sinus)
	late[0].AtS -= 0.06
	trace := ecgtest.Clean(11, 500, slices.Delete(slices.Clone(times), 5, 6)).Draw(late, times[5:6])
	all := track(cut(trace, times...))
	if longerS := all[4][POn] - all[5][POn]; !(math.Abs(longerS-0.06) < 0.012) {
		t.Errorf("PR is longer by %.3f s, want 0.06", longerS)
	}
}

func TestMedianAlignsAndLeavesOutOtherShapes(t *testing.T) {
	trace := ecgtest.Clean(11, 500, times[2:]).Draw(ecgtest.Ventricular, times[:2]).Set(6.7, 6.8, 3)
	misplaced := slices.Clone(times)
	for i := range misplaced {
		misplaced[i] += 0.008 * float64(i%3-1)
	}
	var stack Stack
	for _, b := range cut(trace, misplaced...) {
		stack.Add(&b)
	}
	median, count := stack.TakeMedian(11)
	m := NewDelineator(Shipped()).Mark(&median)
	level := median.Isoelectric(&m)
	if r, tMV := slices.Max(median.Samples[:])-level, median.At(m[TPeak])-level; count != 8 || math.Abs(r-1) > 0.03 || math.Abs(tMV-0.28) > 0.03 {
		t.Errorf("%d beats give R %.2f and T %.2f mV, want 8, 1 and 0.28", count, r, tMV)
	}
}

func TestOneLeadInManyDoesNotDecide(t *testing.T) {
	late := slices.Clone(ecgtest.Sinus)
	late[len(late)-1].AtS += 0.06
	beatOf := func(shape ecgtest.Shape) []Beat {
		return cut(ecgtest.Flat(11, 500).Draw(shape, times).Noise(0, 11, 0.005), 5.5)
	}
	usual, odd := beatOf(ecgtest.Sinus), beatOf(late[1:]) // that has no P wave, either
	for _, c := range []struct {
		usual, odd int
		wantLaterS float64
		wantP      bool
	}{{11, 1, 0, true}, {6, 6, 0.06, true}, {5, 7, 0.06, false}} {
		each, together := NewDelineator(Shipped()).MarkTogether(append(slices.Repeat(usual, c.usual), slices.Repeat(odd, c.odd)...))
		if laterS := together[TOff] - each[0][TOff]; !(math.Abs(laterS-c.wantLaterS) < 0.012) || together.Has(POn) != c.wantP {
			t.Errorf("%+v: T ends %.3f s later, and P is marked %t", c, laterS, together.Has(POn))
		}
	}
}

func TestALeadReachesBack16Seconds(t *testing.T) {
	beats := cut(ecgtest.Clean(40, 360, ecgtest.Steady(40, 60)), 22.5, 23.5)
	if len(beats) != 1 || beats[0].T != 23.5 || !beats[0].whole() || math.Abs(beats[0].At(0)-beats[0].At(-0.3)-1) > 0.05 {
		t.Errorf("got %d beats, want the one at 23.5 s, whole and 1 mV tall", len(beats))
	}
}

func TestTrackingAllocatesNothing(t *testing.T) {
	b, tracker := &cut(ecgtest.Clean(11, 250, times), 5.5)[0], NewTracker(NewDelineator(Shipped()), func(*Beat, Marks) {})
	addMany := func() {
		for range 2 * templateBeats {
			b.T++
			tracker.Add(b)
		}
	}
	if n := testing.AllocsPerRun(1, addMany); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func BenchmarkTrackBeat(b *testing.B) {
	beat, tracker := &cut(ecgtest.Clean(11, 250, times), 5.5)[0], NewTracker(NewDelineator(Shipped()), func(*Beat, Marks) {})
	for b.Loop() {
		beat.T++
		tracker.Add(beat)
	}
}
