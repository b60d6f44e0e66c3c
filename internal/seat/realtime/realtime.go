// Package realtime gives a goroutine a thread that wakes on time, and waits that
// cost little.
//
// Most of what a wake-up costs in Go is the runtime's monitor thread, sysmon. It
// normally looks round every 10 ms, but every 20 µs for a while after it has taken
// a processor away from a system call, or has been roused because all processors
// were idle. A thread that waits 250 times a second would cause one or the other
// each time. So [Sleep] and [Readable] give their processor back by themselves, and
// a [Pace] keeps another one from being idle.
package realtime

import (
	"runtime"
	"time"
)

// Priority is below the 50 of the kernel's interrupt threads, which deliver the
// edges and transfers that a sampler waits for.
const Priority = 40

// Go runs f on a thread of its own, and tells it whether that was granted
// SCHED_FIFO. The channel is closed when f has returned.
func Go(f func(granted bool)) <-chan struct{} {
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		if simulated() {
			f(false)
			return
		}
		// It stays locked, so that the thread and its priority end with the goroutine.
		runtime.LockOSThread()
		f(raise() == nil)
	}()
	return ended
}

// Sleep blocks the calling thread in the kernel. time.Sleep needs another thread
// to wake it, and often takes over a millisecond however little is asked.
func Sleep(d time.Duration) {
	switch {
	case d <= 0:
	case simulated():
		time.Sleep(d)
	default:
		block(d)
	}
}

// simulated reports whether the caller's time is that of testing/synctest, which
// the kernel knows nothing of. Only there does time.Now lack a monotonic reading.
func simulated() bool {
	now := time.Now()
	return now == now.Round(0) //nolint:staticcheck // Equal would ignore that reading
}
