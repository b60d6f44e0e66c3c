package realtime

import (
	"runtime"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// raise asks for SCHED_FIFO for the calling thread, and for none that it starts.
func raise() error {
	return unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_FIFO, Priority: Priority, Flags: unix.SCHED_FLAG_RESET_ON_FORK}, 0)
}

// Readable blocks the calling thread in the kernel until a descriptor has data or an
// error to give, and reports whether that was within the timeout. A timeout of 0 only looks.
func Readable(fd int, timeout time.Duration) (bool, error) {
	watched := unix.PollFd{Fd: int32(fd), Events: unix.POLLIN}
	left := unix.NsecToTimespec(max(0, timeout.Nanoseconds()))
	for {
		// The kernel counts left down, so a signal does not prolong the wait.
		switch ready, errno := ppoll(&watched, &left); errno {
		case 0:
			return ready > 0, nil
		case unix.EINTR:
		default:
			return false, errno
		}
	}
}

func block(d time.Duration) {
	const nothing = -1 // ppoll ignores a negative descriptor, and so cannot fail
	_, _ = Readable(nothing, d)
}

// ppoll is unix.Ppoll, but hands its processor back before it waits. The stack must
// not move between the runtime's two calls.
//
//go:nosplit
//go:norace
func ppoll(watched *unix.PollFd, timeout *unix.Timespec) (ready uintptr, errno syscall.Errno) {
	entersyscallblock()
	ready, _, errno = syscall.RawSyscall6(unix.SYS_PPOLL, uintptr(unsafe.Pointer(watched)), 1, uintptr(unsafe.Pointer(timeout)), 0, 0, 0)
	exitsyscall()
	return ready, errno
}

// The runtime keeps these two for programs such as gVisor, which use them in the
// same way: see go.dev/issue/67401.

//go:linkname entersyscallblock runtime.entersyscallblock
func entersyscallblock()

//go:linkname exitsyscall runtime.exitsyscall
func exitsyscall()

// doze sleeps without telling the runtime. It first yields, so that the goroutines
// which it has woken can run, and the runtime sees no need to preempt it.
func doze(d time.Duration) {
	for until := time.Now().Add(d); d > 0; d = time.Until(until) {
		runtime.Gosched()
		// The garbage collector's signal cuts this short, and the next round lets it in.
		left := unix.NsecToTimespec(max(0, time.Until(until).Nanoseconds()))
		_, _, _ = syscall.RawSyscall(unix.SYS_NANOSLEEP, uintptr(unsafe.Pointer(&left)), 0, 0)
	}
}
