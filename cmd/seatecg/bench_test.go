package main

import (
	"io"
	"math"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/passenger"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// BenchmarkStage adds the printing of all events to the stages of internal/lab/bench.
func BenchmarkStage(b *testing.B) {
	const length = 10 * time.Minute
	var events []pipeline.Event
	src := passenger.New(passenger.Options{Seed: 1, Duration: length})
	opts := pipeline.Options{Waves: true, SeatMovement: true}
	if err := pipeline.Run(b.Context(), src, opts, func(e pipeline.Event) { events = append(events, e) }); err != nil {
		b.Fatal(err)
	}
	b.Run("json", func(b *testing.B) {
		out, fastest := pipeline.NewEncoder(io.Discard), time.Duration(math.MaxInt64)
		for b.Loop() {
			began := time.Now()
			for _, e := range events {
				out.Encode(e)
			}
			fastest = min(fastest, time.Since(began))
		}
		if err := out.Flush(); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(fastest.Seconds()*1e6/length.Seconds(), "µs/signal-s")
	})
}

func BenchmarkAnalyzeJSON(b *testing.B) {
	const recordS = 650000.0 / 360
	record := testenv.Recording(b, "mitdb/101.hea")
	for b.Loop() {
		mustRun(b, io.Discard, "analyze", record, "--json")
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N)/recordS, "µs/ECG-s")
}
