package recording_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/recording"
	"github.com/seatecg/seatecg/sensors"
)

func TestEveryOptionReachesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "leads.csv")
	if err := os.WriteFile(path, []byte("I,II\n"+strings.Repeat("125,1000\n250,2000\n500,-500\n", 100)), 0o600); err != nil {
		t.Fatal(err)
	}
	if file, err := recording.Open(path, recording.Options{}); file != nil || err == nil {
		t.Errorf("a table without a rate was opened, with the error %v", err)
	}
	file, err := recording.Open(path, recording.Options{Channel: "ii", RateHz: 250, Unit: "uV", AllLeads: true})
	if err != nil {
		t.Fatal(err)
	}
	if info := file.Info(); info.RateHz != 250 || info.Samples != 300 || len(info.ECG) != 2 {
		t.Fatalf("got %+v, want 300 samples of two leads at 250 Hz", info)
	}
	var c sensors.Chunk
	if err := file.Read(t.Context(), &c); err != nil {
		t.Fatal(err)
	}
	if got, want := slices.Concat(c.ECG[0][:3], c.ECG[1][:3]), []float64{1, 2, -0.5, 0.125, 0.25, 0.5}; !slices.Equal(got, want) {
		t.Errorf("II and I begin with %v mV, want %v", got, want)
	}
	if err := file.Read(t.Context(), &c); !errors.Is(err, io.EOF) {
		t.Errorf("after the last sample, Read returns %v", err)
	}
	if err := file.Close(); err != nil {
		t.Error(err)
	}
}

func TestAnOverruledRateIsAWarning(t *testing.T) {
	file, err := recording.Open("testdata/simulated.hea", recording.Options{RateHz: 250})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if got := file.Warnings(); len(got) != 1 || !strings.Contains(got[0], "the file says 125 Hz") {
		t.Errorf("the warnings are %q", got)
	}
}
