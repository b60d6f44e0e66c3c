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
func TestPapersReadEveryVersion(t *testing.T) {
	unseen := shakenLesson(16, 71)
	for _, name := range papers {
		for _, version := range []string{"-v1", "-v2"} {
			m, err := Load("testdata/" + name + version + ".json")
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
}

// The scores are those of the release that wrote version 1.
func TestVersion1KeepsItsScores(t *testing.T) {
	for name, want := range map[string][]float64{
		"pca": {0.2100, 0.0400, 0.0028},
		"dwt": {-1.0331, -0.4125, -4.4166},
		"lms": {-0.0269, -3.4374, -3.7136},
	} {
		m, err := Load("testdata/" + name + "-v1.json")
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, len(want))
		m.fitted.newScorer()(got, &shakenWindows(8, 71, 5, 0.1)[4])
		if !floats.EqualApprox(got, want, 1e-3) {
			t.Errorf("%s: scores %.4f, want %v", name, got, want)
		}
	}
}

// Two classes with one subspace leave the same of every beat, and differ only in what is usual.
func TestPCAPrefersTheClassThatLeavesItsUsualShare(t *testing.T) {
	var m pca
	if err := m.fit(shakenLesson(24, 70)); err != nil {
		t.Fatal(err)
	}
	m.Subspaces = []Subspace{m.Subspaces[1], m.Subspaces[1]}
	m.UsualLeft = []float64{m.UsualLeft[1] + 4, m.UsualLeft[1]}
	scores := make([]float64, 2)
	for want, toneMV := range []float64{0.4, 0} {
		m.newScorer()(scores, &shakenWindows(8, 70, 8.3, toneMV)[4])
		if scores[want] <= scores[1-want] {
			t.Errorf("shaken by %g mV: scores %.2f", toneMV, scores)
		}
	}
}

func TestPCAHoldsOutOfTheFewestBeats(t *testing.T) {
	beats := make([][]float64, Components+1)
	for i := range beats {
		beats[i] = make([]float64, beatLen)
		beats[i][i] = 1
	}
	// Of a unit vector, the mean of n others leaves 1 + 1/n, and their subspace no less.
	want := (math.Log(1+1.0/6) + 6*math.Log(1+1.0/5)) / 7
	if got, err := usualLeft(beats); err != nil || math.Abs(got-want) > 1e-9 {
		t.Errorf("got %g and error %v, want %g", got, err, want)
	}
}

func TestResidueHoldsTheArtifactAndNotTheHeart(t *testing.T) {
	const at4Hz = 4
	var r residue
	still, shaken := shakenWindows(8, 70, 0, 0)[4], shakenWindows(8, 70, 4, 0.1)[4]
	r.describe(&still)
	r.describe(&shaken)
	var whole [spectrumLen]float32
	spectrum(whole[:], slices.Clone(still.ECG), windowLen/2)
	if got := still.features.ecg[ecgSpectrum+at4Hz]; got > whole[at4Hz]-5 {
		t.Errorf("the residue has %.1f, and the ECG %.1f", got, whole[at4Hz])
	}
	if got, want := float64(shaken.features.ecg[ecgSpectrum+at4Hz]), math.Log2(0.1*0.1/4); math.Abs(got-want) > 0.5 {
		t.Errorf("the tone has %.1f, want %.1f", got, want)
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

// A sine of amplitude 1 is two complex tones of amplitude ½. In bursts of half
// the time it has half the energy, and far less by the mean of the logarithm.
func TestSpectrumOfASine(t *testing.T) {
	for tone, hz := range []float64{1, 1.41, 2, 2.83, 4, 5.66, 8, 11.3} {
		var x [spectrumLen]float32
		spectrum(x[:], ecgtest.Flat(5.6, RateHz).Set(0, 5.6, 300).Tone(hz, 1).ECG, windowLen/2)
		for i, logEnergy := range x {
			if own := i%spectrumTones == tone; own && math.Abs(float64(logEnergy)+2) > 0.1 || !own && logEnergy > -3 {
				t.Errorf("%g Hz gives input %d the value %.2f", hz, i, logEnergy)
			}
		}
	}
	var x [spectrumLen]float32
	spectrum(x[:], ecgtest.Flat(5.6, RateHz).Tone(8, 1).Set(2.8, 5.6, 0).ECG, windowLen/2)
	if mean, ofLogs := x[6], x[spectrumTones+6]; math.Abs(float64(mean)+3) > 0.2 || ofLogs > -8 {
		t.Errorf("a burst gives %.2f and %.2f", mean, ofLogs)
	}
}

func TestHarmonicsOfASine(t *testing.T) {
	for band, hz := range []float64{2.5, 5, 7.5, 10} {
		var x [harmonicsLen]float32
		harmonics(x[:], ecgtest.Flat(5.6, RateHz).Set(0, 5.6, 300).Tone(hz, 1).ECG, windowLen/2)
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
