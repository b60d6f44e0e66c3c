package wfdb

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

var nan = math.NaN()

func openRecord(t *testing.T, header, data string) *Record {
	t.Helper()
	record := filepath.Join(t.TempDir(), "a")
	if err := errors.Join(os.WriteFile(record+".hea", []byte(header), 0o600), os.WriteFile(record+".dat", []byte(data), 0o600)); err != nil {
		t.Fatal(err)
	}
	r, err := Open(record)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

// readSignals reads every signal, step samples at a time.
func readSignals(t *testing.T, record *Record, step int) (signals [][]float64) {
	t.Helper()
	for i := range record.Signals {
		r, err := record.Reader(i)
		if err != nil {
			t.Fatal(err)
		}
		all := make([]float64, r.Len())
		for at := 0; at < len(all); at += step {
			if err := r.Read(all[at:min(at+step, len(all))], int64(at)); err != nil {
				t.Fatal(err)
			}
		}
		signals = append(signals, all)
	}
	return signals
}

func TestLayouts(t *testing.T) {
	const (
		counting16  = "\x01\x00\x02\x00\x03\x00\x04\x00\x05\x00\x06\x00"
		counting212 = "\x01\x00\x02\x03\x00\x04\x05\x00\x06"
	)
	for name, tt := range map[string]struct {
		header, data string
		want         [][]float64
	}{
		"16":               {"a 1\na.dat 16 1", "\x34\x12\xff\xff\x00\x80\x01\x80", [][]float64{{0x1234, -1, nan, -32767}}},
		"212":              {"a 1\na.dat 212 1", "\x23\x41\x56\xff\x8f\x00\x01\x78\xff", [][]float64{{0x123, 0x456, -1, nan, -2047, 2047}}},
		"212, odd count":   {"a 1\na.dat 212 1", counting212[:5], [][]float64{{1, 2, 3}}},
		"212, 3 signals":   {"a 3\na.dat 212 1\na.dat 212 1\na.dat 212 1", counting212, [][]float64{{1, 4}, {2, 5}, {3, 6}}},
		"212, 2 a frame":   {"a 2\na.dat 212x2 1\na.dat 212 1", counting212, [][]float64{{1, 2, 4, 5}, {3, 6}}},
		"8":                {"a 2\na.dat 8 1 12 0 100\na.dat 8:1 1 12 0 -5", "\x00\x01\x7f\x80\xff\x02", [][]float64{{100, 227, 226}, {-132, -130, nan}}},
		"24":               {"a 1\na.dat 24 1", "\x00\x00\x01\xff\xff\x7f\x00\x00\x80\xff\xff\xff", [][]float64{{65536, 8388607, nan, -1}}},
		"32":               {"a 1\na.dat 32 1(-1)", "\xff\xff\xff\x7f\x00\x00\x00\x80", [][]float64{{1 << 31, nan}}},
		"61":               {"a 1\na.dat 61 1", "\x12\x34\xff\xfe\x80\x00", [][]float64{{0x1234, -2, nan}}},
		"80":               {"a 1\na.dat 80 1", "\x80\xff\x01\x00", [][]float64{{0, 127, -127, nan}}},
		"160":              {"a 1\na.dat 160 1", "\x01\x80\xff\x7f\x00\x00", [][]float64{{1, -1, nan}}},
		"310":              {"a 1\na.dat 310 1", "\x02\x18\xfe\x0f\x00\x04\x00", [][]float64{{1, -1, 35, nan}}},
		"311":              {"a 1\na.dat 311 1", "\x01\xfc\x3f\x02\x00\x16\x00", [][]float64{{1, -1, 35, nan, 5}}},
		"gain, baseline":   {"a 1 250 2\na.dat 16 4(3)", counting16, [][]float64{{-0.5, -0.25}}},
		"offset":           {"a 2\na.dat 16+4 1\na.dat 16+4 1", counting16, [][]float64{{3, 5}, {4, 6}}},
		"skew":             {"a 2 250 3\na.dat 16 1\na.dat 16:1 1", counting16, [][]float64{{1, 3, 5}, {4, 6, nan}}},
		"cut in a frame":   {"a 2 250 9000000000000000000\na.dat 16 1\na.dat 16 1", counting16[:7], [][]float64{{1, 3}, {2}}},
		"offset past data": {"a 1\na.dat 16+999 1", counting16, [][]float64{{}}},
	} {
		for _, step := range []int{1, 3, 100} {
			got := readSignals(t, openRecord(t, tt.header, tt.data), step)
			if diff := cmp.Diff(tt.want, got, cmpopts.EquateNaNs()); diff != "" {
				t.Errorf("%s, %d at a time:\n%s", name, step, diff)
			}
		}
	}
}

func TestRails(t *testing.T) {
	for name, tt := range map[string]struct {
		signal, data string
		low, high    float64
	}{
		"stated":             {"16 2 11 1024", "\x00\x00\xff\x07\x00\x80", -512, 511.5},
		"negative gain":      {"16 -2 11 1024", "\x00\x00", -511.5, 512},
		"the whole format":   {"212 1 12 0", "\x00\x00\x00", -2047, 2047},
		"not stated":         {"16 2 0 0", "\x00\x00", 0, 0},
		"beyond the format":  {"212 1 12 2048", "\x00\x00\x00", 0, 0},
		"belied by the last": {"16 2 11 1024", strings.Repeat("\x00\x00", 99999) + "\x00\x08", 0, 0},
	} {
		r, err := openRecord(t, "a 1\na.dat "+tt.signal, tt.data).Reader(0)
		if err != nil {
			t.Fatal(err)
		}
		if low, high, err := r.Rails(); low != tt.low || high != tt.high || err != nil {
			t.Errorf("%s: got %g to %g (%v), want %g to %g", name, low, high, err, tt.low, tt.high)
		}
	}
}

func TestUnreadableSignals(t *testing.T) {
	for header, want := range map[string]string{
		"a 1\na.dat 516":                "format 516 is not supported",
		"a 2\na.dat 16x65536\na.dat 16": "more than the limit",
		"a 2\na.dat 16\na.dat 212":      "differ in format",
		"a 1\nb.dat 16":                 "must lie beside its header",
		"a 1\n. 16":                     "not an ordinary file",
	} {
		if _, err := openRecord(t, header, "").Reader(0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", header, err, want)
		}
	}
}

func TestFileThatShrinksIsAnErrorAndNotTheEnd(t *testing.T) {
	record := openRecord(t, "a 1\na.dat 16", "\x01\x00\x02\x00")
	r, err := record.Reader(0)
	if err := errors.Join(err, os.Truncate(strings.TrimSuffix(record.path, ".hea")+".dat", 2)); err != nil {
		t.Fatal(err)
	}
	if err := r.Read(make([]float64, 2), 0); err == nil || errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func write(t *testing.T, h Header, signals [][]float64) (header, data string) {
	t.Helper()
	var hea, dat bytes.Buffer
	w, err := NewWriter(&dat, h)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(w.Write(signals), w.Finish(&hea)); err != nil {
		t.Fatal(err)
	}
	return hea.String(), dat.String()
}

func TestWriter(t *testing.T) {
	h := Header{Name: "a", RateHz: 499.75, Comments: []string{"two\nlines"}, Signals: []Signal{
		{Name: "lead\nII", Unit: "mV", Gain: 200, Bits: 16},
		{Name: "P1", Unit: "N", Gain: 0.5, Baseline: -3},
	}}
	header, data := write(t, h, [][]float64{{1, 1e9, 0.013}, {nan, math.Inf(-1), 10}})
	// 200 + 32767 + 3 - 65536, and -32768 - 32767 + 2 + 65536.
	const wantHeader = "a 2 499.75 3\na.dat 16 200(0)/mV 16 0 200 -32566 0 lead II\na.dat 16 0.5(-3)/N 0 0 -32768 3 0 P1\n# two lines\n"
	if diff := cmp.Diff(wantHeader, header) + cmp.Diff("\xc8\x00\x00\x80\xff\x7f\x01\x80\x03\x00\x02\x00", data); diff != "" {
		t.Error(diff)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		h := Header{Name: "a", RateHz: 360}
		frames := rapid.SampledFrom([]int{1, 7, batchSamples, 40001}).Draw(rt, "frames")
		var want [][]float64
		for range rapid.IntRange(1, 3).Draw(rt, "signals") {
			s := Signal{Unit: "mV", Gain: rapid.Float64Range(0.1, 1e5).Draw(rt, "gain"), Baseline: rapid.IntRange(-9, 9).Draw(rt, "baseline")}
			counts := rapid.SliceOfN(rapid.IntRange(-32767, 32767), 1, 50).Draw(rt, "counts")
			values := make([]float64, frames)
			for i := range values {
				values[i] = s.Physical(counts[i%len(counts)])
			}
			h.Signals, want = append(h.Signals, s), append(want, values)
		}
		header, data := write(t, h, want)
		got := readSignals(t, openRecord(t, header, data), rapid.IntRange(1, 50000).Draw(rt, "step"))
		if !slices.EqualFunc(want, got, slices.Equal) {
			rt.Error("the samples differ")
		}
	})
}
