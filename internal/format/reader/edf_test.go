package reader

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/seatecg/seatecg/internal/format/edf/edftest"
)

// saveEDF gives the file a name that says nothing, since its content must do.
func saveEDF(t *testing.T, f edftest.File) string {
	path := filepath.Join(t.TempDir(), "night.dat")
	if err := os.WriteFile(path, f.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEDFUnits(t *testing.T) {
	for unit, want := range map[string]float64{
		"mV": 500, "V": 500000, "uV": 0.5, "\u00b5V": 0.5, "\u03bcV": 0.5, "\xb5V": 0.5, "\xe6V": 0.5, "\x83\xcaV": 0.5,
		"": 0, "counts": 0,
	} {
		path := saveEDF(t, edftest.File{Records: 1, Signals: []edftest.Signal{{Label: "ECG", Unit: unit, Counts: []int{500}}}})
		info, c, warnings := readAll(t, path, Options{})
		got, gotUnit := c.ECG[0][0], info.ECG[0].Unit
		if want == 0 && (got != 500 || gotUnit != "" || len(warnings) != 1) || want != 0 && (got != want || gotUnit != "mV" || len(warnings) != 0) {
			t.Errorf("%q: got %g %q, warnings %q", unit, got, gotUnit, warnings)
		}
	}
}

func TestEDFRateIsSamplesOverRecordLength(t *testing.T) {
	for length, want := range map[string]float64{"2": 250.5, "0.5": 1002, "1,002": 500} {
		path := saveEDF(t, edftest.File{Records: 2, RecordS: length, Signals: []edftest.Signal{{Label: "ECG", Unit: "mV", Counts: make([]int, 1002)}}})
		if info, _, _ := readAll(t, path, Options{}); math.Abs(info.RateHz-want) > 1e-9 || info.Samples != 1002 {
			t.Errorf("records of %s s: got %+v, want %g Hz", length, info, want)
		}
	}
}

func TestEDFSignalsShareOneTimeLineAcrossAPause(t *testing.T) {
	f := edftest.File{Variant: "EDF+D", Records: 2, Annotations: []string{"+0\x14\x14", "+2\x14\x14"}, Signals: []edftest.Signal{
		{Label: "ECG unused", Unit: "mV", Physical: [2]string{"0", "0"}, Counts: []int{0, 0}},
		{Label: "ECG REF", Unit: "mV", Counts: []int{1, -1, 2, -1, 3, -1, 4, -1}},
		{Label: "ECG seat", Unit: "mV", Counts: []int{5, 6, 7, 8}},
	}}
	for i := range 4 {
		f.Signals = append(f.Signals, edftest.Signal{Label: fmt.Sprint("Force P", 4-i), Unit: "N", Counts: []int{i, 9}})
	}
	_, c, warnings := readAll(t, saveEDF(t, f), Options{})
	lost := math.NaN()
	want := [][]float64{{5, 6, lost, lost, 7, 8}, {1, 2, lost, lost, 3, 4}, {3, 3, lost, lost, 9, 9}}
	if diff := cmp.Diff(want, [][]float64{c.ECG[0], c.Ref, c.Force[0]}, cmpopts.EquateNaNs()); diff != "" || !warns(warnings, `physical minimum and maximum of "ECG unused"`) {
		t.Errorf("warnings %q\n%s", warnings, diff)
	}
}

func TestAllLeadsAndDescription(t *testing.T) {
	f := edftest.File{BDF: true, Records: 1}
	for name := range strings.SplitSeq("P1,P2,P3,P4,ECG I,Resp,ECG V1-REF,REF,V2", ",") {
		f.Signals = append(f.Signals, edftest.Signal{Label: name, Unit: "uV", Counts: []int{1, 2}})
	}
	r, err := Open(saveEDF(t, f), Options{Channel: "v2", AllLeads: true})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = r.Close() }()
	var names []string
	for _, lead := range r.Info().ECG {
		names = append(names, lead.Name)
	}
	// In microvolts, P1 to P4 are electrodes on the scalp.
	if !slices.Equal(names, []string{"V2", "ECG I", "ECG V1-REF"}) || len(r.Info().Force) > 0 {
		t.Errorf("got %+v", r.Info())
	}
	if got := r.Description(); got != "BDF; channel 8 as asked; 2 Hz from the header; uV from the header" {
		t.Error(got)
	}
}

func TestAClaimedGapOfYearsIsRefused(t *testing.T) {
	for _, onset := range []string{"+99999999", "+999999999999"} {
		path := saveEDF(t, edftest.File{Variant: "EDF+D", Records: 2, Annotations: []string{"+0\x14\x14", onset + "\x14\x14"}, Signals: []edftest.Signal{{Counts: make([]int, 500)}}})
		if _, err := Open(path, Options{}); err == nil || !strings.Contains(err.Error(), "the limit is 31") {
			t.Errorf("%s: got %v", onset, err)
		}
	}
}
