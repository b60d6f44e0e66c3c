//go:build unix

// Package scaling checks that the cost of a job grows no faster than its size.
package scaling

import (
	"runtime"
	"syscall"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

const (
	// Factor is how much larger the large job is.
	Factor = 10
	// mostGrowth leaves room for caches that only the small job fits into. A cost
	// that goes with the square of the size grows a hundredfold.
	mostGrowth = 25
)

// Check runs a job and one that is Factor times its size. It reports the large one's
// CPU time and allocations, and each as a multiple of the small one's. Unlike the time
// on the clock, these change little with other work on the machine.
func Check(b *testing.B, small, large func()) {
	b.Helper()
	var usual, tenfold cost
	small() // fills the caches and pools
	for b.Loop() {
		usual.add(b, small, Factor)
		tenfold.add(b, large, 1)
	}
	cpuGrowth, bytesGrowth := tenfold.cpuMS/usual.cpuMS, tenfold.bytes/usual.bytes
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(tenfold.cpuMS/float64(b.N), "cpu-ms")
	b.ReportMetric(cpuGrowth, "cpu-growth")
	b.ReportMetric(tenfold.bytes/float64(b.N)/(1<<20), "alloc-MiB")
	b.ReportMetric(bytesGrowth, "alloc-growth")
	if max(cpuGrowth, bytesGrowth) > mostGrowth {
		b.Errorf("%d times the size takes %.0f times the CPU, and %.0f times the bytes", Factor, cpuGrowth, bytesGrowth)
	}
}

type cost struct{ cpuMS, bytes float64 }

// add adds the mean cost of some runs of a job.
func (c *cost) add(b *testing.B, job func(), runs int) {
	b.Helper()
	runtime.GC()
	before := spent(b)
	for range runs {
		job()
	}
	after := spent(b)
	c.cpuMS += (after.cpuMS - before.cpuMS) / float64(runs)
	c.bytes += (after.bytes - before.bytes) / float64(runs)
}

func spent(b *testing.B) cost {
	b.Helper()
	var usage syscall.Rusage
	testenv.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return cost{float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e6, float64(memory.TotalAlloc)}
}
