package realtime

import (
	"context"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// The kernel may grant the priority or refuse it. Either way f runs, and is told the truth.
func TestGoTellsWhatTheKernelGranted(t *testing.T) {
	var (
		told bool
		attr *unix.SchedAttr
		err  error
	)
	<-Go(func(granted bool) {
		told = granted
		attr, err = unix.SchedGetAttr(0, 0)
	})
	testenv.Must(t, err)
	if has := attr.Policy == unix.SCHED_FIFO && attr.Priority == 40; has != told {
		t.Errorf("told %v, but the thread has %+v", told, attr)
	}
}

// A goroutine that is parked for the runtime to wake gives its thread up, and with
// it any priority. One that sleeps in the kernel shows there as doing so.
func TestSleepBlocksInTheKernel(t *testing.T) {
	thread := make(chan int)
	ended := Go(func(bool) {
		thread <- unix.Gettid()
		Sleep(200 * time.Millisecond)
	})
	file := "/proc/self/task/" + strconv.Itoa(<-thread) + "/syscall"
	if _, err := os.Stat("/proc/self/syscall"); err != nil {
		t.Skip("this kernel does not show system calls:", err)
	}
	for sleeping := regexp.MustCompile("^" + strconv.Itoa(unix.SYS_PPOLL) + " "); ; {
		if call, _ := os.ReadFile(file); sleeping.Match(call) {
			return
		}
		select {
		case <-ended:
			t.Fatal("the thread was never in ppoll")
		default:
		}
	}
}

func TestReadable(t *testing.T) {
	r, w, err := os.Pipe()
	testenv.Must(t, err)
	defer func() { testenv.Must(t, r.Close(), w.Close()) }()
	for _, timeout := range []time.Duration{-time.Second, 0, time.Millisecond} {
		if ok, err := Readable(int(r.Fd()), timeout); ok || err != nil {
			t.Errorf("an empty pipe within %v: %v, %v", timeout, ok, err)
		}
	}
	written := make(chan error)
	go func() {
		runtime.GC() // which a thread that waits must not hold up
		_, err := w.WriteString("x")
		written <- err
	}()
	if ok, err := Readable(int(r.Fd()), time.Hour); !ok || err != nil {
		t.Errorf("a pipe that is written to: %v, %v", ok, err)
	}
	testenv.Must(t, <-written)
}

// A board may have a single core, and the sampler cannot do without a processor.
func TestPaceBringsItsOwnProcessor(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ctx, stop := context.WithCancel(t.Context())
	var seen []int
	Pace(ctx, func() time.Duration {
		seen = append(seen, runtime.GOMAXPROCS(0))
		if len(seen) == 3 {
			stop()
		}
		return time.Microsecond
	})
	if after := runtime.GOMAXPROCS(0); !slices.Equal(seen, []int{2, 2, 2}) || after != 1 {
		t.Errorf("the beats saw %v processors, and %d are left", seen, after)
	}
}

func TestTheServiceMayHaveThePriority(t *testing.T) {
	unit, err := os.ReadFile("../../../deploy/debian/seatecg.service")
	testenv.Must(t, err)
	if !regexp.MustCompile(`(?m)^LimitRTPRIO=` + strconv.Itoa(Priority) + `$`).Match(unit) {
		t.Errorf("the unit lacks LimitRTPRIO=%d", Priority)
	}
	// sched_setattr is one of the calls in @resources.
	if line := regexp.MustCompile(`(?m)^(RestrictRealtime=|SystemCallFilter=~.*@resources).*`).Find(unit); line != nil {
		t.Errorf("%s forbids SCHED_FIFO", line)
	}
}
