package codec

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/fse"
)

// A scaled residual below directSymbols is its own symbol. A larger one has a
// symbol for its length, and its digits go with the extra bits.
const (
	directBits    = 4
	directSymbols = 1 << directBits
)

// How a series' symbols are stored.
const (
	symbolsPlain = iota
	symbolsSame
	symbolsFSE
)

// level follows the size of recent residuals, as 4 times their mean.
type level uint64

// shift returns how many low bits of the next residual are as good as random.
func (l level) shift() int { return max(0, bits.Len64(uint64(l))-4) }

func (l *level) add(u uint64) { *l += level(min(u, 1<<60)) - (*l+3)/4 }

// appendInts appends the code for x, which it overwrites: the first value, the
// predictor of the differences, the residuals' symbols and their extra bits.
func (c *Coder) appendInts(dst []byte, x []int64) []byte {
	if len(x) == 0 {
		return dst
	}
	dst = binary.AppendVarint(dst, x[0])
	for i := range len(x) - 1 {
		x[i] = x[i+1] - x[i]
	}
	x = x[:len(x)-1]
	if len(x) == 0 {
		return dst
	}
	p := c.fit(x)
	dst = append(dst, byte(len(p)))
	for _, w := range p {
		dst = append(dst, byte(w))
	}

	c.symbols = c.symbols[:0]
	extra := bitWriter{bytes: c.extra[:0]}
	var recent level
	for i, v := range x {
		r := v - p.next(x[:i])
		u := uint64(r<<1 ^ r>>63)
		low := recent.shift()
		symbol := u >> low
		if symbol >= directSymbols {
			more := bits.Len64(symbol) - 1
			symbol, low = uint64(directSymbols+more-directBits), low+more
		}
		c.symbols = append(c.symbols, byte(symbol))
		extra.write(u, low)
		recent.add(u)
	}
	c.extra = extra.flush()
	return appendSized(c.appendSymbols(dst), c.extra)
}

// readInts decodes n values into the memory of x.
func (c *Coder) readInts(x []int64, in *input, n int) []int64 {
	x = slices.Grow(x[:0], n)[:n]
	if n == 0 {
		return x
	}
	x[0] = in.varint()
	if n == 1 {
		return x
	}
	p := make(predictor, in.count(maxOrder))
	for i := range p {
		p[i] = int8(in.byte())
	}
	symbols := c.readSymbols(in, n-1)
	extra := bitReader{in: input{rest: in.sized()}}
	if len(symbols) != n-1 {
		in.bad = true
		return x
	}

	diffs := x[1:]
	var recent level
	for i, symbol := range symbols {
		high, low := uint64(symbol), recent.shift()
		if symbol >= directSymbols {
			high, low = 1, low+int(symbol)-directSymbols+directBits
		}
		u := high<<low | extra.read(low)
		diffs[i] = (int64(u>>1) ^ -int64(u&1)) + p.next(diffs[:i])
		recent.add(u)
	}
	for i := range diffs {
		x[i+1] += x[i]
	}
	in.bad = in.bad || extra.in.bad
	return x
}

func (c *Coder) appendSymbols(dst []byte) []byte {
	if slices.Min(c.symbols) == slices.Max(c.symbols) {
		return append(dst, symbolsSame, c.symbols[0])
	}
	c.entropy.TableLog = 0 // the last series left its own choice here
	packed, err := fse.Compress(c.symbols, &c.entropy)
	if err != nil { // too short or too even to gain
		return appendSized(append(dst, symbolsPlain), c.symbols)
	}
	return appendSized(append(dst, symbolsFSE), packed)
}

func (c *Coder) readSymbols(in *input, n int) []byte {
	switch in.byte() {
	case symbolsPlain:
		return in.sized()
	case symbolsSame:
		return slices.Repeat([]byte{in.byte()}, n)
	case symbolsFSE:
		c.entropy.DecompressLimit = n + 1
		if symbols, err := fse.Decompress(in.sized(), &c.entropy); err == nil {
			return symbols
		}
	}
	return nil
}
