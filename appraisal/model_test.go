package appraisal_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/ecgtest"
	"github.com/seatecg/seatecg/pipeline"
)

const fixture = "testdata/v1.json"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func loadText(t *testing.T, text string) (*appraisal.Model, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.json")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return appraisal.Load(path)
}

func TestAVersion1ModelOpensAndJudges(t *testing.T) {
	model, err := appraisal.Load(fixture)
	if err != nil {
		t.Fatal(err)
	}
	// The log-odds are -2 + 0.25·force.
	for forceN, want := range map[float64]pipeline.Quality{
		8:  {Start: 4, End: 4.8, P: 0.5, Reason: pipeline.ReasonNoise},
		20: {Start: 4, End: 4.8, P: 0.9526, Usable: true},
	} {
		trace := ecgtest.Clean(10, 250, ecgtest.Steady(10, 70)).Press(func(float64) float64 { return forceN })
		var got pipeline.Quality
		p := must(pipeline.New(trace.Info(), pipeline.Options{Model: model}, func(e pipeline.Event) {
			if q, ok := e.(pipeline.Quality); ok && q.Start == want.Start {
				got = q
			}
		}))
		if err := p.Push(trace.Whole()); err != nil {
			t.Fatal(err)
		}
		p.Close()
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("at %g N: -want +got:\n%s", forceN, diff)
		}
	}
}

func TestLoadReadsWhatAnEditorSaves(t *testing.T) {
	want := appraisal.New("Zoë’s seat", 0.7, 1.5, []appraisal.Term{{Feature: "ecg_variance_2s_ago", Weight: -0.1, Typical: 3}})
	text := strings.ReplaceAll(string(must(json.MarshalIndent(want, "", "\t"))), "\n", "\r\n")
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		got, err := loadText(t, must(enc.NewEncoder().String(text)))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: error %v; -want +got:\n%s", name, err, diff)
		}
	}
}

func TestLoadNamesTheFileAndTheCause(t *testing.T) {
	good := string(must(os.ReadFile(fixture)))
	edit := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	for name, c := range map[string]struct{ text, want string }{
		"empty":           {"", "train quality"},
		"cut short":       {good[:len(good)/2], "train quality"},
		"twice":           {good + good, "train quality"},
		"other JSON":      {`{"name": "x"}`, `"format"`},
		"later version":   {edit(`"version": 1`, `"version": 2, "trees": []`), "version 2"},
		"later layout":    {`{"format": "seatecg quality model", "version": 2, "terms": {}}`, "version 2"},
		"no version":      {edit(`"version": 1,`, ""), "version 0"},
		"percent":         {edit("0.6", "60"), `"threshold" is 60`},
		"quoted number":   {edit("0.25", `"0.25"`), "weight"},
		"no terms":        {strings.Split(good, "[")[0] + "[]}", `"terms"`},
		"unknown feature": {edit("saturation_near", "saturation_nigh"), `"saturation_nigh"`},
		"misspelt key":    {edit("intercept", "intersept"), `"intersept"`},
		"too large":       {good + strings.Repeat(" ", 1<<20), "1 MiB"},
	} {
		_, err := loadText(t, c.text)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "mine.json") {
			t.Errorf("%s: error %v, want one with the file and %s", name, err, c.want)
		}
	}
	if _, err := appraisal.Load("testdata/absent.json"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: error %v", err)
	}
	if _, err := appraisal.Load("testdata"); err == nil || !strings.Contains(err.Error(), "testdata") {
		t.Errorf("a folder: error %v", err)
	}
}

func TestCheckRefusesWhatIsNotFinite(t *testing.T) {
	for _, v := range []float64{math.NaN(), math.Inf(-1)} {
		m := must(appraisal.Load(fixture))
		m.Terms[1].Weight = v
		if m.Check() == nil {
			t.Errorf("a weight of %g is accepted", v)
		}
	}
}

func TestShippedModels(t *testing.T) {
	seat, ecg := appraisal.Seat(), appraisal.ECGOnly()
	if !seat.UsesPressure() || ecg.UsesPressure() {
		t.Errorf("pressure is used by Seat: %t, by ECGOnly: %t", seat.UsesPressure(), ecg.UsesPressure())
	}
	if seat.FittedOn == "" || ecg.FittedOn == "" {
		t.Error("a model does not say what it was fitted on")
	}
	seat.Terms[0].Weight++
	if cmp.Equal(seat, appraisal.Seat()) {
		t.Error("a caller's change reached the shipped model")
	}
}

func TestAModelOfAnotherDetectorWarns(t *testing.T) {
	released := must(appraisal.Load(fixture))
	other := appraisal.Seat()
	other.FittedWith += "0"
	papers := must(appraisal.Load(fixture))
	papers.Terms = []appraisal.Term{{Feature: "ecg_variance_0s_ago", Weight: -1}, {Feature: "pressure_level_0s_ago", Weight: 1}}
	for name, c := range map[string]struct {
		model *appraisal.Model
		warns bool
	}{
		"one that does not say":             {released, true},
		"one of another detector":           {other, true},
		"one that takes nothing from it":    {papers, false},
		"a new one":                         {appraisal.New("", 0.5, 0, released.Terms), false},
		"the shipped one, unless it is due": {appraisal.Seat(), false},
		"the shipped one for the ECG alone": {appraisal.ECGOnly(), false},
	} {
		if got := c.model.Warning(); strings.Contains(got, "seatecg train quality") != c.warns {
			t.Errorf("%s: the warning is %q", name, got)
		}
	}
}
