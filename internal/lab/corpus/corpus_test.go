package corpus_test

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/lab/corpus"
	"github.com/seatecg/seatecg/internal/lab/corpus/corpustest"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

func TestEctopic(t *testing.T) {
	for symbols, want := range map[string]bool{"VrFEAaJS": true, "NLR/Q": false} {
		for _, symbol := range []byte(symbols) {
			if (corpus.Beat{Symbol: symbol}).Ectopic() != want {
				t.Errorf("Ectopic is %t for %c", !want, symbol)
			}
		}
	}
}

// writeRecord writes a WFDB record at 250 Hz, with annotations if there are any.
func writeRecord(t *testing.T, samples []byte, annotations ...wfdb.Annotation) (header string) {
	t.Helper()
	stem := filepath.Join(t.TempDir(), "rec")
	err := errors.Join(
		os.WriteFile(stem+".hea", []byte("rec 1 250\nrec.dat 16 200/mV 16 0 0 0 0 ECG\n"), 0o600),
		os.WriteFile(stem+".dat", samples, 0o600))
	if len(annotations) > 0 {
		var b bytes.Buffer
		w := wfdb.NewAnnotationWriter(&b, 250)
		for _, a := range annotations {
			err = errors.Join(err, w.Write(a))
		}
		err = errors.Join(err, w.Finish(), os.WriteFile(stem+".atr", b.Bytes(), 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
	return stem + ".hea"
}

func TestLoadReadsAnnotations(t *testing.T) {
	path := writeRecord(t, make([]byte, 5000), []wfdb.Annotation{
		{T: 0.4, Symbol: '"', Aux: "activity read"}, {T: 1, Symbol: 'N'}, {T: 1.6, Symbol: '+', Aux: "(N"},
		{T: 3, Symbol: '['}, {T: 4, Symbol: 'V'}, {T: 5, Symbol: ']'},
		{T: 6, Symbol: '"', Aux: "activity eat"}, {T: 7, Symbol: 'V'}, {T: 9, Symbol: '['},
	}...)
	r, err := corpus.Load(t.Context(), path, "atr", reader.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if want := []corpus.Beat{{T: 1, Symbol: 'N'}, {T: 7, Symbol: 'V'}}; !slices.Equal(r.Beats, want) {
		t.Errorf("beats are %v, want %v", r.Beats, want)
	}
	if want := (timespan.Spans{{Start: 2.8, End: 5.2}, {Start: 8.8, End: math.Inf(1)}}); !cmp.Equal(r.Unscored, want, roughly) {
		t.Errorf("unscored is %v, want the flutter, %v", r.Unscored, want)
	}
	for at, want := range map[float64]string{0: "", 5.9: "read", 6: "eat"} {
		if got := r.ActivityAt(at); got != want {
			t.Errorf("the activity at %g s is %q, want %q", at, got, want)
		}
	}
}

func TestLoadNeedsTrueBeats(t *testing.T) {
	for want, annotations := range map[string][]wfdb.Annotation{
		"or the annotation file rec.atr": nil,
		"rec.atr marks no beats":         {{T: 1, Symbol: '+'}},
	} {
		_, err := corpus.Load(t.Context(), writeRecord(t, make([]byte, 5000), annotations...), "atr", reader.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q in it", err, want)
		}
	}
}

func TestReferenceDoesNotBlameAPerfectDetector(t *testing.T) {
	// Each beat lies 0.1 s into its step, so one follows closely on the gap.
	var times []float64
	for i := range 75 {
		times = append(times, 0.1+0.8*float64(i))
	}
	ref := corpustest.ECG(corpustest.Beats(times...), 60)
	for i := 30 * corpustest.RateHz; i < 33*corpustest.RateHz; i++ {
		ref[i] = math.NaN()
	}
	r := corpustest.Recording("wet", make([]float64, len(ref)), ref, nil)
	if err := r.LabelByReference(t.Context()); err != nil {
		t.Fatal(err)
	}
	if !r.Unscored.Contains(31) || r.Unscored.Contains(15) || r.Unscored.Contains(45) {
		t.Errorf("unscored is %v, want the gap from 30 to 33 s and little else", r.Unscored)
	}
	if c := r.Match(times).Count(corpus.Always); c.TP < 55 || c.FN+c.FP > 0 {
		t.Errorf("the true times score %+v, want most of 75 hits and no error", c)
	}
}

func TestReferenceMustHoldBeats(t *testing.T) {
	flat := make([]float64, 10*corpustest.RateHz)
	for want, ref := range map[string][]float64{"no reference channel": nil, "check the wet electrodes": flat} {
		err := corpustest.Recording("dry", flat, ref, nil).LabelByReference(t.Context())
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q in it", err, want)
		}
	}
}

func TestSimulateTellsTheTruthOnce(t *testing.T) {
	r, err := corpus.Simulate(t.Context(), 1, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	beats := len(r.Beats)
	if beats < 40 || beats > 120 || r.ActivityAt(30) == "" {
		t.Errorf("a minute has %d beats and the activities %v", beats, r.Activities)
	}
	if n := len(readAll(t, r)); n != 15000 || len(r.Beats) != beats {
		t.Errorf("reading gave %d samples and left %d beats, want 15000 and %d", n, len(r.Beats), beats)
	}
}

func readAll(t *testing.T, r *corpus.Recording) []float64 {
	t.Helper()
	ecg, _, err := r.ReadECG(t.Context(), math.Inf(1))
	if err != nil {
		t.Fatal(err)
	}
	return ecg
}

func TestBeatsBeyondTheEndAreLeftOut(t *testing.T) {
	path := writeRecord(t, make([]byte, 5000), []wfdb.Annotation{{T: 1, Symbol: 'N'}, {T: 100, Symbol: 'N'}, {T: 101, Symbol: 'V'}}...)
	var warnings string
	r, err := corpus.Load(t.Context(), path, "atr", reader.Options{Warn: func(w string) { warnings += w }})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Beats) != 1 || !strings.Contains(warnings, "2 of the 3 beats in rec.atr lie beyond the end") {
		t.Errorf("the beats are %v, and the warnings %q", r.Beats, warnings)
	}
}
