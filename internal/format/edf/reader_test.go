package edf_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/seatecg/seatecg/internal/format/edf"
	"github.com/seatecg/seatecg/internal/format/edf/edftest"
	"github.com/seatecg/seatecg/internal/lab/testenv"
)

func readFile(data []byte, step int) (f *edf.File, signals [][]float64, err error) {
	if f, err = edf.Open(bytes.NewReader(data), int64(len(data))); err != nil {
		return nil, nil, err
	}
	for i := range f.Signals {
		r, err := f.Reader(i)
		if err != nil {
			return nil, nil, err
		}
		all := make([]float64, min(r.Len(), 10000))
		_, _, err = r.Rails()
		for at := 0; at < len(all) && err == nil; at += step {
			err = r.Read(all[at:min(at+step, len(all))], int64(at))
		}
		if err != nil {
			return nil, nil, err
		}
		signals = append(signals, all)
	}
	return f, signals, nil
}

// twoRecords holds the counts in two records of 1 s, with their annotations if any.
func twoRecords(variant string, counts []int, annotations ...string) edftest.File {
	return edftest.File{Variant: variant, Records: 2, Annotations: annotations, Signals: []edftest.Signal{{Label: "ECG", Unit: "mV", Counts: counts}}}
}

func patched(data []byte, at int, text string) []byte {
	data = slices.Clone(data)
	copy(data[at:], text)
	return data
}

const bottom = math.MinInt16

var (
	lost     = math.NaN()
	counting = []int{1, 2, 3, 4}
	plain    = twoRecords("", counting).Bytes()

	readable = map[string]struct {
		data    []byte
		want    []float64
		warning string
	}{
		"plain":           {data: plain, want: []float64{1, 2, 3, 4}},
		"scaled":          {data: patched(plain, 360, "10      -10,0   0       4       "), want: []float64{5, 0, -5, -10}},
		"24 bits":         {data: edftest.File{BDF: true, Records: 1, Signals: []edftest.Signal{{Counts: []int{0x010000, 0x7FFFFF, 0x800000, 0xFFFFFF}}}}.Bytes(), want: []float64{65536, 8388607, -8388608, -1}},
		"a pause":         {data: twoRecords("EDF+D", counting, "+0.25\x14\x14", "+2.75\x14\x14").Bytes(), want: []float64{1, 2, lost, lost, lost, 3, 4}},
		"rounded times":   {data: twoRecords("EDF+D", counting, "+0\x14\x14", "+0.9996\x14\x14").Bytes(), want: []float64{1, 2, 3, 4}},
		"gap, padding":    {data: twoRecords("EDF+C", []int{bottom, bottom, 3, bottom}, "+0\x14\x14", "+1\x14\x14\x00+0.5\x150.5\x14gap\x14\x00+1.5\x150.5\x14padding\x14").Bytes(), want: []float64{bottom, lost, 3}},
		"marks on signal": {data: twoRecords("EDF+C", counting, "+0\x14\x14\x00+0\x151\x14gap\x14", "+1\x14\x14\x00+1\x151\x14padding\x14").Bytes(), want: []float64{1, 2, 3, 4}},
		"+C with a jump":  {data: twoRecords("EDF+C", counting, "+0\x14\x14", "+9\x14\x14").Bytes(), want: []float64{1, 2, 3, 4}, warning: "says it is continuous"},
		"colons":          {data: patched(plain, 176, "09:00:00"), want: []float64{1, 2, 3, 4}, warning: "start time"},
		"extra bytes":     {data: append(slices.Clone(plain), "12345"...), want: []float64{1, 2, 3, 4}, warning: "5 bytes lie beyond"},
		"no count":        {data: patched(plain, 236, "-1"), want: []float64{1, 2, 3, 4}, warning: "not filled in"},
		"a lying count":   {data: patched(plain, 236, "99999999"), want: []float64{1, 2, 3, 4}, warning: "ends after 2 data records"},
		"cut short":       {data: plain[:len(plain)-1], want: []float64{1, 2}, warning: "ends after 1 data records"},
		"equal limits":    {data: patched(plain, 360, "1       1       "), want: []float64{1, 2, 3, 4}, warning: `physical minimum and maximum of "ECG"`},
	}

	unreadable = map[string][]byte{
		"ends inside its EDF header":   patched(plain, 252, "512"),
		"the limit of 512":             patched(plain, 252, "9999"),
		"number of signals":            slices.Insert(slices.Clone(plain), 8, bytes.Repeat([]byte(" "), 244)...),
		"record duration":              patched(plain, 244, "0"),
		"samples per record":           patched(plain, 472, "Doe"),
		"the limit of 16 MiB":          patched(plain, 472, "99999999"),
		"before its first data record": patched(plain, 472, "8000000"),
		"only annotations":             patched(plain, 256, "EDF Annotations"),
		"no annotation signal":         patched(plain, 192, "EDF+D"),
		"does not say when":            twoRecords("EDF+D", counting, "+0\x14\x14", "Doe").Bytes(),
		"0.5 s before":                 twoRecords("EDF+D", counting, "+0\x14\x14", "+0.5\x14\x14").Bytes(),
	}
)

func TestReading(t *testing.T) {
	for name, tt := range readable {
		for _, step := range []int{1, 3, 100} {
			f, got, err := readFile(tt.data, step)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			text := strings.Join(f.Warnings, "\n")
			if diff := cmp.Diff(tt.want, got[0], cmpopts.EquateNaNs()); diff != "" || !strings.Contains(text, tt.warning) || tt.warning == "" && text != "" {
				t.Errorf("%s, %d at a time: warnings %q\n%s", name, step, text, diff)
			}
		}
	}
}

func TestRefusalsGiveTheCauseAndNoName(t *testing.T) {
	for want, data := range unreadable {
		if _, _, err := readFile(data, 1); err == nil || !strings.Contains(err.Error(), want) || edftest.Personal.MatchString(err.Error()) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRailsThatSamplesBelieAreDropped(t *testing.T) {
	for limits, want := range map[string]float64{"0       8       0       4       ": 8, "0       6       0       3       ": 0} {
		f, _, err := readFile(patched(plain, 360, limits), 1)
		if err != nil {
			t.Fatal(err)
		}
		r, _ := f.Reader(0)
		if low, high, err := r.Rails(); low != 0 || high != want || err != nil {
			t.Errorf("%s: got %g to %g, %v", limits, low, high, err)
		}
	}
}

func TestOurOwnLossesAndPaddingReadBack(t *testing.T) {
	const rateHz = 250.37
	ecg := make([]float64, 3001)
	for i := range ecg {
		ecg[i] = math.Sin(float64(i) / 9)
	}
	ecg[7], ecg[8], ecg[20], ecg[3000] = lost, lost, -1, lost
	// Without our name on it, as after another program has saved it, the marks must do.
	for equipment, marks := range map[string][]edf.Mark{"seatecg": nil, "other": {{Start: 7, End: 9, Text: "gap"}, {Start: 3000, End: 3001, Text: "gap"}}} {
		var file bytes.Buffer
		w, err := edf.NewWriter(&file, edf.Plan{RateHz: rateHz, Samples: 3001, Equipment: equipment, Marks: marks, Traces: []edf.Trace{{Label: "ECG", Unit: "mV", Low: -1, High: 1}}})
		if err != nil {
			t.Fatal(err)
		}
		if err := errors.Join(w.Write([][]float64{ecg}), w.Finish()); err != nil {
			t.Fatal(err)
		}
		f, got, err := readFile(file.Bytes(), 500)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(ecg, got[0], cmpopts.EquateNaNs(), cmpopts.EquateApprox(0, 1e-4)); diff != "" || len(f.Warnings) > 0 || math.Abs(f.Signals[0].RateHz-rateHz) > 1e-4 {
			t.Errorf("%s: %g Hz, warnings %q\n%s", equipment, f.Signals[0].RateHz, f.Warnings, diff)
		}
	}
}

func TestValuesAgreeWithMNE(t *testing.T) {
	const script = `
import json, sys, mne
raws = [mne.io.read_raw(path, verbose="error") for path in sys.argv[1:]]
print(json.dumps([{"RateHz": r.info["sfreq"], "MV": (r.get_data() * 1000).tolist()} for r in raws]))`
	python := testenv.Program(t, "/usr/bin/python3", "python3")
	if exec.Command(python, "-c", "import mne").Run() != nil {
		testenv.Lacks(t, "python3-mne")
	}
	type content struct {
		RateHz float64
		MV     [][]float64
	}
	var ours, theirs []content
	args := []string{"-c", script}
	for ext, scale := range map[string]int{"edf": 1, "bdf": 250} {
		file := edftest.File{BDF: ext == "bdf", Records: 3, RecordS: "0.7", Signals: []edftest.Signal{
			{Label: "I", Unit: "mV", Physical: [2]string{"-3.2", "7.75"}}, {Label: "II", Unit: "mV", Physical: [2]string{"5", "-5"}},
		}}
		for n := range 300 {
			file.Signals[n%2].Counts = append(file.Signals[n%2].Counts, (n*7919%65536-32768)*scale)
		}
		path := filepath.Join(t.TempDir(), "a."+ext)
		f, values, err := readFile(file.Bytes(), 64)
		if err := errors.Join(err, os.WriteFile(path, file.Bytes(), 0o600)); err != nil {
			t.Fatal(err)
		}
		ours, args = append(ours, content{f.Signals[0].RateHz, values}), append(args, path)
	}
	out, err := exec.Command(python, args...).Output()
	if err := errors.Join(err, json.Unmarshal(out, &theirs)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(theirs, ours, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Error(diff)
	}
}

func FuzzReader(f *testing.F) {
	for _, tt := range readable {
		f.Add(tt.data)
	}
	for _, data := range unreadable {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, atOnce, err := readFile(data, 10000)
		_, inSteps, stepErr := readFile(data, 7)
		if fmt.Sprint(err) != fmt.Sprint(stepErr) || slices.CompareFunc(atOnce, inSteps, slices.Compare) != 0 {
			t.Errorf("the size of the reads changes the result: %v, %v", err, stepErr)
		}
	})
}
