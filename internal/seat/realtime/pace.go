package realtime

import (
	"context"
	"runtime"
	"sync"
	"time"
)

// Pace calls beat until ctx ends, and sleeps after each call for as long as that
// returns, which should be 10 ms at most. beat must not block.
//
// It sleeps without giving up its processor, so it adds one to GOMAXPROCS while it
// runs. It is not for a thread of [Go]: a goroutine that keeps its processor has
// to yield, and would then wait for threads of lower priority.
func Pace(ctx context.Context, beat func() (pause time.Duration)) {
	sleep := time.Sleep
	if !simulated() {
		sleep = doze
		addProcessors(1)
		defer addProcessors(-1)
	}
	for ctx.Err() == nil {
		sleep(beat())
	}
}

var resizing sync.Mutex

func addProcessors(n int) {
	resizing.Lock()
	defer resizing.Unlock()
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + n)
}
