package sensors

import "time"

// A Clock is monotonic time, real or virtual.
type Clock interface {
	// Now returns the time since an arbitrary start.
	Now() time.Duration
	// Sleep returns after d, at once if d is not positive.
	Sleep(d time.Duration)
}
