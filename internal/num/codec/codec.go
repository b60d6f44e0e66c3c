package codec

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/klauspost/compress/fse"
)

// ErrMalformed is returned for bytes that Append did not write.
var ErrMalformed = errors.New("malformed sample data")

// The flags in a stretch's first byte.
const (
	flagHeld    = 1 << iota // each value is followed by how long it lasts
	flagDivide              // counts are divided by a gain, not multiplied by a step
	flagInexact             // corrections follow the counts
)

// A Coder holds buffers that are reused from one stretch to the next. The zero
// value is ready to use.
type Coder struct {
	values                      []float64
	lost, holds, counts, misses []int64
	diffs                       []float64
	symbols, extra              []byte
	entropy                     fse.Scratch
}

// Append appends the code for x to dst. Every value comes back exactly, but for
// the sign of a zero and the payload of a NaN. Whole multiples of resolution
// take the least room.
func (c *Coder) Append(dst []byte, x []float64, resolution float64) []byte {
	c.takeOutLost(x)
	var flags byte
	if c.takeOutHolds() {
		flags |= flagHeld
	}
	if !c.quantize(scale{resolution, false}) {
		flags |= flagDivide
		if !c.quantize(scale{resolution, true}) {
			flags |= flagInexact
		}
	}

	dst = append(dst, flags)
	dst = binary.AppendUvarint(dst, uint64(len(c.lost)))
	dst = c.appendInts(dst, c.lost)
	dst = binary.AppendUvarint(dst, uint64(len(c.counts)))
	dst = c.appendInts(dst, c.counts)
	if flags&flagInexact != 0 {
		dst = c.appendInts(dst, c.misses)
	}
	if flags&flagHeld != 0 {
		dst = c.appendInts(dst, c.holds)
	}
	return dst
}

// Decode fills x, which has the length that Append was given, from the start of
// src, and returns the rest of src.
func (c *Coder) Decode(x []float64, src []byte, resolution float64) ([]byte, error) {
	in := &input{rest: src}
	flags := in.byte()
	c.lost = c.readInts(c.lost, in, in.count(len(x)+1))
	n := in.count(len(x))
	c.counts = c.readInts(c.counts, in, n)
	if flags&flagInexact != 0 {
		c.misses = c.readInts(c.misses, in, n)
	}
	if flags&flagHeld != 0 {
		c.holds = c.readInts(c.holds, in, n)
	}
	if in.bad {
		return nil, ErrMalformed
	}

	s := scale{resolution, flags&flagDivide != 0}
	c.values = c.values[:0]
	for i, count := range c.counts {
		v, hold := s.value(count), int64(1)
		if flags&flagInexact != 0 {
			v = math.Float64frombits(math.Float64bits(v) + uint64(c.misses[i]))
		}
		if flags&flagHeld != 0 {
			hold = c.holds[i]
		}
		if hold > int64(len(x)-len(c.values)) {
			return nil, ErrMalformed
		}
		for range hold {
			c.values = append(c.values, v)
		}
	}
	if !c.putBackLost(x) {
		return nil, ErrMalformed
	}
	return in.rest, nil
}

// takeOutLost copies the numbers of x to c.values, and lists in c.lost where
// each run of NaN starts and ends.
func (c *Coder) takeOutLost(x []float64) {
	c.values, c.lost = c.values[:0], c.lost[:0]
	inGap := false
	for i, v := range x {
		if math.IsNaN(v) != inGap {
			c.lost, inGap = append(c.lost, int64(i)), !inGap
		}
		if v == 0 {
			v = 0 // rounding leaves many a −0, which no count stands for
		}
		if !inGap {
			c.values = append(c.values, v)
		}
	}
}

// putBackLost undoes takeOutLost, and reports whether the parts fit x.
func (c *Coder) putBackLost(x []float64) bool {
	c.lost = append(c.lost, int64(len(x)))
	values, from := c.values, int64(0)
	for i, to := range c.lost {
		if to < from || to > int64(len(x)) {
			return false
		}
		run := x[from:to]
		switch {
		case i%2 == 1:
			for j := range run {
				run[j] = math.NaN()
			}
		case len(run) > len(values):
			return false
		default:
			values = values[copy(run, values):]
		}
		from = to
	}
	return len(values) == 0
}

// takeOutHolds moves repeats from c.values to c.holds if they are the rule.
func (c *Coder) takeOutHolds() bool {
	c.holds = c.holds[:0]
	for i, v := range c.values {
		if i == 0 || v != c.values[i-1] {
			c.holds = append(c.holds, 0)
		}
		c.holds[len(c.holds)-1]++
	}
	if 2*len(c.holds) > len(c.values) {
		return false
	}
	c.values = slices.Compact(c.values)
	return true
}

// quantize splits c.values into c.counts and c.misses, the distance in bit
// patterns from what each count stands for. It reports whether those are all 0.
func (c *Coder) quantize(s scale) (exact bool) {
	c.counts, c.misses = c.counts[:0], c.misses[:0]
	exact = true
	for _, v := range c.values {
		count := s.count(v)
		miss := int64(math.Float64bits(v) - math.Float64bits(s.value(count)))
		c.counts, c.misses = append(c.counts, count), append(c.misses, miss)
		exact = exact && miss == 0
	}
	return exact
}

// scale converts between values and counts. A driver multiplies by its step and
// a file reader divides by its gain, and the two differ in the last bit.
type scale struct {
	step   float64
	divide bool
}

func (s scale) count(v float64) int64 {
	if q := v / s.step; math.Abs(q) < 1<<53 {
		return int64(math.RoundToEven(q))
	}
	return 0
}

func (s scale) value(count int64) float64 {
	switch {
	case count == 0:
		return 0
	case s.divide:
		return float64(count) / (1 / s.step)
	}
	return float64(count) * s.step
}
