package wfdb

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// readChains reads every signal of a record with the given header, three samples at a time.
func readChains(t *testing.T, header string) (signals [][]float64, warnings []string, err error) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"all.hea":    header,
		"layout.hea": "layout 2 250 0\n~ 0 1 8 0 0 0 0 II\n~ 0 1 8 0 0 0 0 V\n",
		"both.hea":   "both 2 250 2\nx.dat 80 1 8 0 0 4 0 II\nx.dat 80 1 8 0 0 6 0 V\n",
		"halved.hea": "halved 2 250 2\nx.dat 80 2 8 0 0 0 0 II\nx.dat 80 2 8 0 0 7 0 V\n",
		"v.hea":      "v 1 250\nx.dat 80 1 8 0 0 0 0 V\n",
		"fast.hea":   "fast 1 500\nx.dat 80\n",
		"micro.hea":  "micro 1 250\nx.dat 80 1/uV 8 0 0 0 0 V\n",
		"x.dat":      "\x81\x82\x83\x84",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	r, err := Open(filepath.Join(dir, "all"))
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = r.Close() }()
	for i := range r.Signals {
		c, err := r.Chain(i)
		if err != nil {
			return nil, nil, err
		}
		all := make([]float64, c.Len())
		for at := 0; at < len(all); at += 3 {
			if err := c.Read(all[at:min(at+3, len(all))], int64(at)); err != nil {
				t.Fatal(err)
			}
		}
		signals, warnings = append(signals, all), append(warnings, c.Warnings()...)
	}
	return signals, warnings, nil
}

func TestSegments(t *testing.T) {
	for name, tt := range map[string]struct {
		header, warning string
		want            [][]float64
	}{
		"fixed":           {"all/3 2 250 5\nboth 2\n~ 1\nboth 2", "", [][]float64{{1, 3, nan, 1, 3}, {2, 4, nan, 2, 4}}},
		"a gap first":     {"all/2 2 250\n~ 2\nboth 2", "", [][]float64{{nan, nan, 1, 3}, {nan, nan, 2, 4}}},
		"variable":        {"all/4 2 250 6\nlayout 0\nv 3\n~ 1\nboth 2", "", [][]float64{{nan, nan, nan, nan, 1, 3}, {1, 2, 3, nan, 2, 4}}},
		"gain, checksum":  {"all/2 2 250\nboth 2\nhalved 2", "is 6, but the header says 7", [][]float64{{1, 3, 0.5, 1.5}, {2, 4, 1, 2}}},
		"a short segment": {"all/2 1 250\nv 5\nv 1", "x.dat ends after", [][]float64{{1, 2, 3, 4, nan, 1}}},
	} {
		got, warnings, err := readChains(t, tt.header)
		text := strings.Join(warnings, "\n")
		if diff := cmp.Diff(tt.want, got, cmpopts.EquateNaNs()); err != nil || diff != "" || !strings.Contains(text, tt.warning) || tt.warning == "" && text != "" {
			t.Errorf("%s: %v, warnings %q\n%s", name, err, warnings, diff)
		}
	}
}

func TestBadSegmentsAreRefused(t *testing.T) {
	for header, want := range map[string]string{
		"all/1 1\nabsent 2":          `segment "absent"`,
		"all/1 1\nall 2":             "segments of its own",
		"all/1 1\nfast 2":            "at 500 Hz, but the record at 250 Hz",
		"all/2 2\nboth 2\nv 2":       "has 1 signals, but the first has 2",
		"all/2 2\nlayout 0\nmicro 2": "changes its unit",
	} {
		if _, _, err := readChains(t, header); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", header, err, want)
		}
	}
}
