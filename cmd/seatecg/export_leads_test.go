package main

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/seat/daemon"
	"github.com/seatecg/seatecg/sensors"
)

// wholeSignals reads the leads and then the acceleration of a source.
func wholeSignals(t *testing.T, src sensors.Source) map[string][]float64 {
	all := map[string][]float64{}
	signals := slices.Concat(src.Info().ECG, src.Info().Accel)
	for c := new(sensors.Chunk); src.Read(t.Context(), c) == nil; {
		for i, x := range slices.Concat(c.ECG, c.Accel) {
			all[signals[i].Name] = append(all[signals[i].Name], x...)
		}
	}
	return all
}

func TestExportOfTwelveLeads(t *testing.T) {
	if testing.Short() {
		t.Skip("exports and rebuilds 12 leads in each format")
	}
	dir, out := t.TempDir(), t.TempDir()
	flight := passenger.Options{Seed: 1, Leads: passenger.StandardLeads, RateHz: 250, Duration: 90 * time.Second}
	if _, err := daemon.Run(t.Context(), passenger.New(flight), daemon.Options{DataDir: dir, Unpaced: true}); err != nil {
		t.Fatal(err)
	}
	want := wholeSignals(t, passenger.New(flight))
	stored := filepath.Join(dir, "flight-000001.db")
	content := func(path string) []byte {
		b, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
	before := content(stored)
	export := func(format, name string, flags ...string) string {
		path := filepath.Join(out, name)
		if execute(t.Context(), append([]string{"export", "--data-dir", dir, "--format", format, "--out", path}, flags...), io.Discard, t.Output()) != exitDone {
			t.Fatal("cannot export", name)
		}
		return path
	}
	read := func(path string) map[string][]float64 {
		rec, err := reader.Open(path, reader.Options{AllLeads: true})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = rec.Close() }()
		got := wholeSignals(t, rec)
		if len(got) != 15 {
			t.Fatalf("%s holds %v", path, rec.Info())
		}
		return got
	}
	const toleranceMV = 0.001

	for _, path := range []string{stored, export("edf", "raw.edf"), export("wfdb", "raw.hea"), export("csv", "raw.csv")} {
		for name, x := range read(path) {
			if !floats.EqualApprox(x, want[name], toleranceMV) {
				t.Errorf("%s: %s is not what was recorded", path, name)
			}
		}
	}

	// The CSV says which samples were rebuilt; no other may differ from the raw ones.
	table := export("csv", "rebuilt.csv", "--repair")
	rows, err := csv.NewReader(bytes.NewReader(content(table))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	edf, record := export("edf", "rebuilt.edf", "--repair"), export("wfdb", "rebuilt.hea", "--repair")
	rebuilt, annotations := read(table), content(filepath.Join(out, "rebuilt.qrs"))
	var changedS float64
	for name, x := range rebuilt {
		column := slices.Index(rows[0], "rebuilt "+name)
		var raw, mended []float64
		for n, v := range x {
			if column < 0 || rows[1+n][column] == "" {
				if math.Abs(v-want[name][n]) > toleranceMV {
					t.Fatalf("sample %d of %s changed, and is not marked", n, name)
				}
			} else if confidence, err := strconv.ParseFloat(rows[1+n][column], 64); err != nil || confidence < 0 || confidence > 1 {
				t.Fatalf("sample %d of %s has the confidence %q", n, name, rows[1+n][column])
			} else {
				raw, mended = append(raw, want[name][n]), append(mended, v)
			}
		}
		if len(raw) > 0 && stat.StdDev(mended, nil) < stat.StdDev(raw, nil)/2 {
			changedS += float64(len(raw)) / flight.RateHz
		}
		mark := regexp.MustCompile(`rebuilt( begins)?: ` + name + `, confidence [01]\.\d{3}`)
		if marked := len(raw) > 0; mark.Match(content(edf)) != marked || mark.Match(annotations) != marked {
			t.Errorf("%s was rebuilt: %t, and the annotations say otherwise", name, marked)
		}
	}
	if changedS < 3 {
		t.Errorf("the artifact is gone from only %g s", changedS)
	}
	for _, path := range []string{edf, record} {
		for name, x := range read(path) {
			if !floats.EqualApprox(x, rebuilt[name], toleranceMV) {
				t.Errorf("%s: %s differs from the CSV", path, name)
			}
		}
	}

	plain, repaired := string(content(export("html", "raw.html"))), string(content(export("html", "rebuilt.html", "--repair")))
	if strings.Contains(plain, "trace rebuilt") || !strings.Contains(repaired, "trace rebuilt") {
		t.Error("want rebuilt traces in the report with --repair, and only there")
	}
	ownSections := regexp.MustCompile(`(?s)<section id="(leads|rebuilt)".*?</section>\s*`)
	if ownSections.ReplaceAllString(plain, "") != ownSections.ReplaceAllString(repaired, "") {
		t.Error("--repair changes what the rest of the report says")
	}
	if !bytes.Equal(before, content(stored)) {
		t.Error("the stored flight changed")
	}
}
