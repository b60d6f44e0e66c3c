package movement

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/sensors"
)

var papers = []string{"pca", "dwt", "lms"}

// shakenWindows returns the windows of a drawn ECG with a tone added, and its true beats.
func shakenWindows(seconds, bpm, toneHz, toneMV float64) (windows []Window) {
	beats := ecgtest.Swinging(seconds, bpm, 0.03, 0.2)
	ecg := ecgtest.Clean(seconds, RateHz, beats).Tone(toneHz, toneMV).ECG
	for at := 0; at+stepLen <= len(ecg); at += stepLen {
		lo, hi := max(at-marginLen, 0), min(at+stepLen+marginLen, len(ecg))
		w := Window{ECG: ecg[lo:hi], From: at - lo, To: at - lo + stepLen, First: int64(lo)}
		for _, t := range beats {
			if r := int(math.Round(t * RateHz)); lo <= r && r < hi {
				w.Beats = append(w.Beats, r-lo)
			}
		}
		windows = append(windows, w)
	}
	return windows
}

func shakenLesson(seconds, bpm float64) lesson {
	return lesson{classes: []string{"slow", Rest, "fast"}, runs: []run{
		{0, shakenWindows(seconds, bpm, 2.9, 0.4)},
		{1, shakenWindows(seconds, bpm, 0, 0)},
		{2, shakenWindows(seconds, bpm, 8.3, 0.4)},
	}}
}

func TestPapersTellShakingApart(t *testing.T) {
	taught, unseen := shakenLesson(24, 70), shakenLesson(16, 71)
	for _, name := range papers {
		t.Run(name, func(t *testing.T) {
			m := &Model{Description{Format: format, Version: Version, Method: name, Classes: taught.classes}, recipes[name].blank()}
			if m.fitted.check(3) == nil {
				t.Error("a blank model passes the check")
			}
			if err := m.fitted.fit(taught); err != nil {
				t.Fatal(err)
			}
			var file bytes.Buffer
			if err := m.Write(&file); err != nil {
				t.Fatal(err)
			}
			m, err := files.Read(&file, decode)
			if err != nil {
				t.Fatal(err)
			}
			if m.fitted.check(4) == nil {
				t.Error("a model of 3 classes passes the check for 4")
			}
			s, scores := m.fitted.newScorer(), make([]float64, 3)
			checkClassed(t, s, unseen)
			if n := testing.AllocsPerRun(2, func() { s(scores, &unseen.runs[0].windows[5]) }); n != 0 {
				t.Errorf("%g allocations a step", n)
			}
			checkOddWindows(t, s)
		})
	}
}

// The files were fitted on shakenLesson(24, 70), and rounded.
func TestPapersReadVersion1(t *testing.T) {
	unseen := shakenLesson(16, 71)
	for _, name := range papers {
		m, err := Load("testdata/" + name + "-v1.json")
		if err != nil {
			t.Fatal(err)
		}
		checkClassed(t, m.fitted.newScorer(), unseen)
		// Only pca divides by the R height.
		if err := m.Suits(sensors.Info{ECG: []sensors.Signal{{}}}); (err == nil) != (name == "pca") {
			t.Errorf("%s, on an ECG in no known unit: error %v", name, err)
		}
	}
}

func checkClassed(t *testing.T, s scorer, l lesson) {
	t.Helper()
	scores := make([]float64, len(l.classes))
	for _, r := range l.runs {
		for i := 3; i < len(r.windows)-3; i++ {
			if !s(scores, &r.windows[i]) || floats.MaxIdx(scores) != r.class {
				t.Errorf("%s, step %d: scores %.2f", l.classes[r.class], i, scores)
			}
		}
	}
}

func checkOddWindows(t *testing.T, s scorer) {
	t.Helper()
	scores := make([]float64, 3)
	if s(scores, &Window{ECG: make([]float64, windowLen), From: marginLen, To: marginLen + stepLen, Beats: []int{900, 1300, 1700}}) {
		t.Error("a flat line has a class")
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		w := Window{ECG: make([]float64, 1+rng.IntN(1+rng.IntN(windowLen)))}
		for i := range w.ECG {
			w.ECG[i] = 1000 * rng.NormFloat64()
		}
		w.From = rng.IntN(len(w.ECG))
		w.To = min(w.From+stepLen, len(w.ECG))
		w.Beats = []int{0, len(w.ECG) - 1, rng.IntN(len(w.ECG)), rng.IntN(len(w.ECG))}[rng.IntN(5):]
		slices.Sort(w.Beats)
		if s(scores, &w) && (floats.HasNaN(scores) || math.IsInf(floats.Sum(scores), 0)) {
			t.Errorf("%d samples with beats at %v: scores %v", len(w.ECG), w.Beats, scores)
		}
	}
}

func TestPapersRefuseWhatTheyCannotLearn(t *testing.T) {
	noRest := func(l *lesson) { l.classes[1] = "still" }
	noBeats := func(l *lesson) {
		for i := range l.runs[1].windows {
			l.runs[1].windows[i].Beats = nil
		}
	}
	flat := func(l *lesson) {
		for _, w := range l.runs[2].windows {
			clear(w.ECG)
		}
	}
	for _, c := range []struct {
		method string
		spoil  func(*lesson)
		want   string
	}{
		{"lms", noRest, `add a span of the class "rest"`},
		{"lms", noBeats, `class "rest" has no beats`},
		{"pca", noBeats, `class "rest": 0 beats are too few`},
		{"dwt", flat, `class "fast": the ECG is flat`},
	} {
		l := shakenLesson(12, 70)
		c.spoil(&l)
		if err := recipes[c.method].blank().fit(l); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error %v, want one with %q", c.method, err, c.want)
		}
	}
}

// The class's artifact fills the first six samples, and nothing else varies.
func TestCleanRemovesOnlyTheClassesArtifact(t *testing.T) {
	q := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	var beats [][]float64
	for i := range Components {
		for _, push := range []float64{-1, 1} {
			beat := slices.Clone(q)
			beat[i] += push * float64(1+i)
			beats = append(beats, beat)
		}
	}
	s, err := FitSubspace(beats)
	if err != nil {
		t.Fatal(err)
	}
	if strongest := s.Vectors[0]; math.Abs(strongest[5]) < 0.999 {
		t.Errorf("the first vector is %.2f, want one along sample 5", strongest)
	}
	p := []float64{9, -9, 0, 1, 2, 3, 7 + 3, 8 - 4}
	left := s.Clean(p, p)
	if want := []float64{1, 2, 3, 4, 5, 6, 10, 4}; !floats.EqualApprox(p, want, 1e-9) || math.Abs(left-25) > 1e-9 {
		t.Errorf("cleaned to %.2f with %g left, want %v with 25", p, left, want)
	}
}

func TestWarpPutsRInTheMiddle(t *testing.T) {
	w := &Window{ECG: make([]float64, 1000), Beats: []int{100, 420, 900}}
	for i := range w.ECG {
		w.ECG[i] = 10 + 2*float64(i) // so that a scaled sample is its own index
	}
	var beat [beatLen]float64
	beatScale{level: 10, height: 2}.warp(beat[:], w, 1)
	if got, want := []float64{beat[0], beat[40], beat[80], beat[159]}, []float64{260, 340, 420, 657}; !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("samples from %v, want %v", got, want)
	}
}

// A sine of amplitude 1 is two complex tones of amplitude ½.
func TestGaborEnergyOfASine(t *testing.T) {
	for band, hz := range []float64{2.5, 5, 7.5, 10} {
		var x [gaborBands]float32
		gaborEnergies(&x, ecgtest.Flat(5.6, RateHz).Set(0, 5.6, 300).Tone(hz, 1).ECG, windowLen/2)
		for other, logEnergy := range x {
			if e := math.Exp(float64(logEnergy)); other == band && math.Abs(e-0.25) > 0.005 || other != band && e > 0.03 {
				t.Errorf("%g Hz gives band %d the energy %.3f", hz, other, e)
			}
		}
	}
}

func TestLMSErrorIsTheArtifact(t *testing.T) {
	const mv = 0.1
	restBeat := ecgtest.Flat(0.8, RateHz).Draw(ecgtest.Sinus, []float64{0.3}).ECG
	floats.Scale(0.8, restBeat) // so that only a filter that adapts passes
	shaken, still := shakenWindows(8, 90, 3.1, mv)[4], shakenWindows(8, 90, 0, 0)[4]
	tone := floats.SubTo(make([]float64, windowLen), shaken.ECG, still.ECG)
	got := (&lmsExtractor{restBeat: restBeat}).artifact(&shaken)
	if r := stat.Correlation(got[marginLen:], tone[marginLen:], nil); r < 0.9 {
		t.Errorf("the error correlates with the artifact by %.2f, and the ECG itself by %.2f", r, stat.Correlation(shaken.ECG, tone, nil))
	}
}

// The values are the signal less pywt.waverec of the kept coefficients, in PyWavelets 1.1.1.
func TestWaveletArtifactAgreesWithPyWavelets(t *testing.T) {
	w := &Window{ECG: make([]float64, windowLen)}
	for i := range w.ECG {
		w.ECG[i] = math.Sin(float64(i*i)/9000) + float64(i*i%1009)/1009
	}
	a := newWaveletExtractor().artifact(w)
	if got, want := []float64{a[0], a[700], a[1400], a[2799]}, []float64{0.0157364641523, -0.111111171494, -0.155743081305, -0.435410780402}; !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("artifact %v, want %v", got, want)
	}
}
