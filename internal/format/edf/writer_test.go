package edf

import (
	"bytes"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The worst rates lie just beside a round one, where only a long record helps.
func TestWrittenRateDoesNotDrift(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nominal := rapid.SampledFrom([]float64{125, 250, 360, 500}).Draw(t, "nominal")
		rateHz := nominal * (1 + rapid.Float64Range(-0.02, 0.02).Draw(t, "error"))
		traces := make([]Trace, 7)
		for i := range traces {
			traces[i].High = 1
		}
		var file bytes.Buffer
		w, err := NewWriter(&file, Plan{RateHz: rateHz, Samples: 1, Traces: traces})
		if err == nil {
			err = w.Write([][]float64{{0}, {0}, {0}, {0}, {0}, {0}, {0}})
		}
		if err != nil || w.Finish() != nil {
			t.Fatal("not written:", err)
		}
		field := func(at int) float64 {
			v, err := strconv.ParseFloat(strings.TrimSpace(file.String()[at:at+8]), 64)
			if err != nil {
				t.Fatal(err)
			}
			return v
		}
		writtenHz := field(256+8*216) / field(244)
		if driftS := 12 * 3600 * math.Abs(writtenHz/rateHz-1); driftS > 0.003 {
			t.Errorf("written as %v Hz, which drifts %v s in 12 h", writtenHz, driftS)
		}
		if recordBytes := file.Len() - 9*256; recordBytes > 61440 {
			t.Errorf("a record has %d bytes", recordBytes)
		}
	})
}

func TestWriterRefusesToBelieItsHeader(t *testing.T) {
	w, err := NewWriter(io.Discard, Plan{RateHz: 100, Samples: 2, Traces: []Trace{{High: 1}}})
	if err != nil || w.Write([][]float64{{0}}) != nil || w.Finish() == nil {
		t.Errorf("want an error from Finish alone; NewWriter gave %v", err)
	}
	for _, trace := range []Trace{{}, {High: 1e8}, {Low: math.NaN(), High: 1}} {
		if _, err := NewWriter(io.Discard, Plan{RateHz: 100, Samples: 1, Traces: []Trace{trace}}); err == nil {
			t.Errorf("%+v was accepted", trace)
		}
	}
}
