package dsp

import (
	"slices"
	"unsafe"
)

// ampleSpareBytes is room enough for new values between two moves of the old ones.
const ampleSpareBytes = 4 << 10

// A History keeps the latest values of a stream under their index in it.
// Unlike a ring it never wraps, so any window of it is a plain slice.
type History[T any] struct {
	buf   []T
	first int64 // index of buf[0]
	keep  int
}

// NewHistory returns a history in which at least keep values before the latest
// Extend stay readable. Values before index 0 read as zero.
func NewHistory[T any](keep int) History[T] {
	// Room to spare saves copying, but long histories are most of a seat's memory.
	var value T
	spare := min(keep, max(keep/4, ampleSpareBytes/int(unsafe.Sizeof(value))))
	return History[T]{buf: make([]T, keep, keep+spare), first: int64(-keep), keep: keep}
}

// End returns the index that the next value will have.
func (h *History[T]) End() int64 { return h.first + int64(len(h.buf)) }

// Extend appends n values, at most keep, and returns them for the caller to
// overwrite. Slices and pointers taken earlier are no longer valid.
func (h *History[T]) Extend(n int) []T {
	if len(h.buf)+n > cap(h.buf) {
		drop := len(h.buf) - h.keep
		h.buf = slices.Grow(h.buf[:copy(h.buf, h.buf[drop:])], n)
		h.first += int64(drop)
	}
	h.buf = h.buf[:len(h.buf)+n]
	return h.buf[len(h.buf)-n:]
}

// Next appends one value, and returns it for the caller to overwrite.
func (h *History[T]) Next() *T { return &h.Extend(1)[0] }

// Append adds one value.
func (h *History[T]) Append(v T) { *h.Next() = v }

// At returns the value with index i.
func (h *History[T]) At(i int64) *T { return &h.buf[i-h.first] }

// Slice returns the values with indices from from up to, but not including, to.
func (h *History[T]) Slice(from, to int64) []T {
	return h.buf[from-h.first : to-h.first : len(h.buf)]
}
