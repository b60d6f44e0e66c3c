package main

import (
	"io"
	"testing"

	"github.com/seatecg/seatecg/internal/testenv"
)

func BenchmarkAnalyzeJSON(b *testing.B) {
	const recordS = 650000.0 / 360
	record := testenv.Recording(b, "mitdb/101.hea")
	for b.Loop() {
		mustRun(b, io.Discard, "analyze", record, "--json")
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/recordS, "µs/ECG-s")
}
