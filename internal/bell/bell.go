// Package bell tells a goroutine that there is work, without waiting for it.
package bell

// A Bell is heard by receiving from it. Rings that nobody has heard yet count as one.
type Bell chan struct{}

// New returns a bell that has not rung.
func New() Bell { return make(Bell, 1) }

// Ring never blocks.
func (b Bell) Ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}
