package codec

import "encoding/binary"

func appendSized(dst, b []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(b))), b...)
}

// input reads bytes that may be malformed. It then sets bad and gives zeros, so
// that a caller checks once at the end.
type input struct {
	rest []byte
	bad  bool
}

func (in *input) byte() byte {
	if len(in.rest) == 0 {
		in.bad = true
		return 0
	}
	b := in.rest[0]
	in.rest = in.rest[1:]
	return b
}

func (in *input) varint() int64 {
	v, n := binary.Varint(in.rest)
	if n <= 0 {
		in.bad = true
		return 0
	}
	in.rest = in.rest[n:]
	return v
}

// count reads a number from 0 to limit.
func (in *input) count(limit int) int {
	v, n := binary.Uvarint(in.rest)
	if n <= 0 || v > uint64(limit) {
		in.bad = true
		return 0
	}
	in.rest = in.rest[n:]
	return int(v)
}

// sized reads what appendSized wrote.
func (in *input) sized() []byte {
	n := in.count(len(in.rest))
	if n > len(in.rest) {
		in.bad = true
		return nil
	}
	b := in.rest[:n]
	in.rest = in.rest[n:]
	return b
}

// maxBits is what fits a word beside the bits left over from a byte.
const maxBits = 56

// bitWriter packs bits, the least significant first.
type bitWriter struct {
	bytes []byte
	word  uint64
	n     int
}

// write adds the low n bits of v.
func (w *bitWriter) write(v uint64, n int) {
	if n > maxBits {
		w.write(v, maxBits)
		v, n = v>>maxBits, n-maxBits
	}
	w.word |= (v & (1<<n - 1)) << w.n
	for w.n += n; w.n >= 8; w.n -= 8 {
		w.bytes = append(w.bytes, byte(w.word))
		w.word >>= 8
	}
}

func (w *bitWriter) flush() []byte {
	w.write(0, 7)
	return w.bytes
}

type bitReader struct {
	in   input
	word uint64
	n    int
}

func (r *bitReader) read(n int) uint64 {
	if n > maxBits {
		low := r.read(maxBits)
		return low | r.read(n-maxBits)<<maxBits
	}
	for ; r.n < n; r.n += 8 {
		r.word |= uint64(r.in.byte()) << r.n
	}
	v := r.word & (1<<n - 1)
	r.word >>= n
	r.n -= n
	return v
}
