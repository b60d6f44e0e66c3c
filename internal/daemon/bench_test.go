package daemon

import (
	"bytes"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/rig/passenger"
)

// BenchmarkSimulatedHour records an hour of seat ECG, reference and forces, and
// reports the size of the flight and, on Linux, the bytes written for it.
func BenchmarkSimulatedHour(b *testing.B) {
	for b.Loop() {
		before, known := writtenBytes()
		src := passenger.New(passenger.Options{Seed: 1, Duration: time.Hour})
		result, err := Run(b.Context(), src, Options{DataDir: b.TempDir(), Unpaced: true})
		if err != nil {
			b.Fatal(err)
		}
		file, err := os.Stat(result.Path)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(file.Size())/1e6, "MB-stored")
		if after, _ := writtenBytes(); known {
			b.ReportMetric(float64(after-before)/1e6, "MB-written")
		}
	}
}

// writtenBytes returns what this process has passed to write calls.
func writtenBytes() (n int64, known bool) {
	text, err := os.ReadFile("/proc/self/io")
	if err != nil {
		return 0, false
	}
	_, text, _ = bytes.Cut(text, []byte("wchar:"))
	_, err = fmt.Sscan(string(text), &n)
	return n, err == nil
}
