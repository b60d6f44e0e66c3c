package waves

import (
	"math"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
)

// settled is the number of beats after which a tracker has long had a template.
const settled = 40

// follow draws so many sinus beats, a second apart, then the given ones, then sinus
// beats again. It returns the marks from the last settled beat on, and the number
// of the beats before for which the net was run.
func follow(noiseMV float64, changed ...ecgtest.Shape) (marks []Marks, runs int) {
	sinusBeats := slices.Repeat([]ecgtest.Shape{ecgtest.Sinus}, settled)
	shapes := slices.Concat(sinusBeats, changed, sinusBeats[:6])
	lengthS := float64(len(shapes) + 2)
	trace := ecgtest.Flat(lengthS, RateHz)
	for i, shape := range shapes {
		trace.Draw(shape, []float64{float64(i) + 0.5})
	}
	trace.Noise(0, lengthS, noiseMV).Tone(0.2, 0.1)

	lead, delineator := NewLead(RateHz), NewDelineator(Shipped())
	tracker := NewTracker(delineator, func(_ *Beat, m Marks) { marks = append(marks, m) })
	halves := slices.Collect(slices.Chunk(trace.ECG, RateHz/2))
	lead.Push(halves[0])
	for i := range shapes {
		lead.Push(halves[2*i+1])
		lead.Push(halves[2*i+2])
		var b Beat
		lead.Cut(&b, float64(i)+0.5)
		input := delineator.runner.Input()
		input[inTime] = 0 // a run of the net writes there
		tracker.Add(&b)
		if i < settled && input[inTime] != 0 {
			runs++
		}
	}
	tracker.Flush()
	return marks[settled-1:], runs
}

// sinusWith returns a sinus beat with one of its drawn waves changed.
func sinusWith(index int, change func(*ecgtest.Wave)) ecgtest.Shape {
	shape := slices.Clone(ecgtest.Sinus)
	change(&shape[index])
	return shape
}

func TestLikeBeatsAreSparedTheNet(t *testing.T) {
	marks, runs := follow(0.01)
	if runs < templateBeats || runs > templateBeats+6 {
		t.Errorf("the net ran for %d of %d beats, want the first %d and few more", runs, settled, templateBeats)
	}
	for p := range Points {
		if !(math.Abs(marks[0][p]-sinus[p]) <= toleranceS[p]) {
			t.Errorf("point %d is at %.3f s, want %.3f", p, marks[0][p], sinus[p])
		}
	}
}

func TestMarksFollowAMovedWaveAtOnce(t *testing.T) {
	const drawnP, drawnT = 0, 4
	for name, c := range map[string]struct {
		wave    int
		point   Point
		laterS  []float64
		withinS float64
	}{
		"Wenckebach":        {drawnP, POn, []float64{-0.04, -0.07, -0.09, 0, -0.04, -0.07, -0.09}, 0.012},
		"PR a little short": {drawnP, POn, slices.Repeat([]float64{0.01}, 8), 0.006},
		"one long QT":       {drawnT, TOff, []float64{0.05}, 0.012},
		"QT a little long":  {drawnT, TOff, slices.Repeat([]float64{0.016}, 8), 0.009},
		"QT grows":          {drawnT, TOff, []float64{0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.06, 0.06}, 0.012},
	} {
		var shapes []ecgtest.Shape
		for _, s := range c.laterS {
			shapes = append(shapes, sinusWith(c.wave, func(w *ecgtest.Wave) { w.AtS += s }))
		}
		usual, _ := follow(0.005)
		marks, _ := follow(0.005, shapes...)
		for i, wantS := range c.laterS {
			if gotS := marks[1+i][c.point] - usual[0][c.point]; !(math.Abs(gotS-wantS) < c.withinS) {
				t.Errorf("%s: the mark of beat %d moves by %.3f s, want %.3f", name, i, gotS, wantS)
			}
		}
	}
}

func TestMarksFollowANewShapeAtOnce(t *testing.T) {
	broadT := sinusWith(4, func(w *ecgtest.Wave) { w.SigmaS *= 1.5 })
	marks, _ := follow(0.005, broadT)
	if laterS := marks[1][TOff] - marks[0][TOff]; !(laterS > 0.025) {
		t.Errorf("a T wave half as broad again ends %.3f s later, want about 0.05", laterS)
	}
	marks, _ = follow(0.005, ecgtest.Ventricular)
	if m := marks[1]; m.Has(POn) || !(m[QRSOff]-m[QRSOn] > 0.12) || !marks[2].Has(POn) {
		t.Errorf("a ventricular beat is marked %.3f, and the next %.3f", m, marks[2])
	}
}

func TestAPWaveIsLostAndFoundAtOnce(t *testing.T) {
	for _, lost := range []int{1, 3, 3 * templateBeats} {
		marks, _ := follow(0.005, slices.Repeat([]ecgtest.Shape{ecgtest.Sinus[1:]}, lost)...)
		for i, m := range marks {
			if want := i == 0 || i > lost; m.Has(POn) != want {
				t.Errorf("%d beats without P: beat %d has one: %t, want %t", lost, i, m.Has(POn), want)
			}
		}
	}
}
