// Package timespan joins stretches of time, and finds a moment in them.
package timespan

import (
	"cmp"
	"slices"
)

// A Span is a stretch of time.
type Span struct{ Start, End float64 }

// Spans are in order, and do not overlap.
type Spans []Span

// Contains reports whether t lies in a span, or on its edge.
func (s Spans) Contains(t float64) bool {
	_, found := slices.BinarySearchFunc(s, t, func(span Span, t float64) int {
		switch {
		case span.End < t:
			return -1
		case span.Start > t:
			return 1
		}
		return 0
	})
	return found
}

// Add returns s with one more span, which must not start before the last does.
func (s Spans) Add(start, end float64) Spans {
	if n := len(s); n > 0 && start <= s[n-1].End {
		s[n-1].End = max(s[n-1].End, end)
		return s
	}
	return append(s, Span{start, end})
}

// Union returns the time that lies in any span of the lists, which may be in any order.
func Union(lists ...[]Span) (union Spans) {
	all := slices.Concat(lists...)
	slices.SortFunc(all, func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, span := range all {
		union = union.Add(span.Start, span.End)
	}
	return union
}
