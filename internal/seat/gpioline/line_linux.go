package gpioline

import (
	"errors"
	"fmt"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/seatecg/seatecg/internal/seat/realtime"
)

// These are GPIO_V2_LINE_FLAG_INPUT and _EDGE_FALLING of linux/gpio.h, which x/sys lacks.
const (
	flagInput       = 1 << 2
	flagEdgeFalling = 1 << 5
)

const (
	// consumer is the line's owner, as gpioinfo shows it.
	consumer = "seatecg"
	// queuedEdges can be small, because a full queue drops its oldest edge, and only the newest matters.
	queuedEdges = 16
	eventBytes  = int(unsafe.Sizeof(unix.GPIOV2LineEvent{}))
)

// Now reads CLOCK_MONOTONIC, with which the kernel stamps edges.
func Now() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // Every Linux has this clock.
	return time.Duration(now.Nano())
}

// A Line is an input that this process holds until Close. Meanwhile periph's pin
// of the same name must be left alone. A Line is not safe for concurrent use.
type Line struct {
	name   string
	fd     int // -1 once closed
	events [queuedEdges]unix.GPIOV2LineEvent
}

// Open starts to queue the falling edges of the pin that periph knows by this
// name. It takes the line over if periph holds it.
func Open(name string) (*Line, error) {
	chip, pin := locate(name)
	if pin == nil {
		return nil, fmt.Errorf("watch pin %q: %w", name, ErrUnsupported)
	}
	pin.Close()
	fd, err := request(chip.Path(), pin.Number())
	if err != nil {
		return nil, fmt.Errorf("watch pin %q, line %d of %s: %w", name, pin.Number(), chip.Path(), err)
	}
	return &Line{name: name, fd: fd}, nil
}

// request asks a chip for one line, and returns the descriptor of its queue.
func request(chipPath string, offset int) (fd int, err error) {
	chip, err := unix.Open(chipPath, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return -1, fmt.Errorf("%w; check that this user may open the device", err)
	}
	defer func() { _ = unix.Close(chip) }()

	req := unix.GPIOV2LineRequest{Num_lines: 1, Event_buffer_size: queuedEdges}
	req.Offsets[0] = uint32(offset)
	req.Config.Flags = flagInput | flagEdgeFalling
	copy(req.Consumer[:], consumer)
	switch err := ioctl(chip, unix.GPIO_V2_GET_LINE_IOCTL, unsafe.Pointer(&req)); {
	case errors.Is(err, unix.EBUSY) && holder(chip, offset) == "sysfs":
		// An export outlives the process that made it, and periph's pin can go on using it.
		return -1, fmt.Errorf("%w while it is exported in /sys/class/gpio", ErrUnsupported)
	case errors.Is(err, unix.EBUSY):
		return -1, fmt.Errorf("%w; %q holds it: stop that, or choose another pin", err, holder(chip, offset))
	case err != nil:
		return -1, fmt.Errorf("%w; choose a pin that can raise interrupts", err)
	}
	fd = int(req.Fd)
	if err := unix.SetNonblock(fd, true); err != nil {
		return -1, errors.Join(err, unix.Close(fd))
	}
	return fd, nil
}

// holder names the program or driver that has a line.
func holder(chip, offset int) string {
	info := unix.GPIOV2LineInfo{Offset: uint32(offset)}
	if err := ioctl(chip, unix.GPIO_V2_GET_LINEINFO_IOCTL, unsafe.Pointer(&info)); err != nil || info.Consumer[0] == 0 {
		return "kernel"
	}
	return unix.ByteSliceToString(info.Consumer[:])
}

// Wait empties the queue and returns its newest edge. If there is none, it blocks
// the calling thread in the kernel until one comes or the timeout has passed.
// A timeout of 0 only looks.
func (l *Line) Wait(timeout time.Duration) (newest Edge, ok bool, err error) {
	if l.fd < 0 {
		return Edge{}, false, os.ErrClosed
	}
	if ok, err = realtime.Readable(l.fd, timeout); ok {
		newest, ok, err = l.drain()
	}
	if err != nil {
		return Edge{}, false, fmt.Errorf("wait for an edge on pin %q: %w", l.name, err)
	}
	return newest, ok, nil
}

func (l *Line) drain() (newest Edge, ok bool, err error) {
	buffer := unsafe.Slice((*byte)(unsafe.Pointer(&l.events)), queuedEdges*eventBytes)
	for {
		n, err := unix.Read(l.fd, buffer)
		if errors.Is(err, unix.EAGAIN) {
			return newest, ok, nil
		}
		if err != nil {
			return Edge{}, false, err
		}
		if n >= eventBytes {
			last := &l.events[n/eventBytes-1]
			newest, ok = Edge{Seq: last.Line_seqno, At: time.Duration(last.Timestamp_ns)}, true
		}
		if n < len(buffer) {
			return newest, ok, nil
		}
	}
}

// Low reports whether the line is low now.
func (l *Line) Low() (bool, error) {
	values := unix.GPIOV2LineValues{Mask: 1}
	if err := ioctl(l.fd, unix.GPIO_V2_LINE_GET_VALUES_IOCTL, unsafe.Pointer(&values)); err != nil {
		return false, fmt.Errorf("read pin %q: %w", l.name, err)
	}
	return values.Bits&1 == 0, nil
}

// Close releases the line. A second call does nothing.
func (l *Line) Close() error {
	if l.fd < 0 {
		return nil
	}
	fd := l.fd
	l.fd = -1
	return unix.Close(fd)
}

func ioctl(fd int, op uintptr, arg unsafe.Pointer) error {
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), op, uintptr(arg)); errno != 0 {
		return errno
	}
	return nil
}
