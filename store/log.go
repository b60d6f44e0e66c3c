package store

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
)

// The log is a series of records, cut into fragments that fill values of one
// size, the slabs. A value per record would leave a third of each page empty.
// Fragments never cross slabs, so each slab can be parsed on its own.
const (
	// slabsPerLeaf, the fewest that bbolt leaves in a page, fill it exactly.
	slabsPerLeaf = 2
	slabKeyBytes = 4
	slabBytes    = (pageBytes-pageHeadBytes)/slabsPerLeaf - elementBytes - slabKeyBytes - crc32.Size
	// A fragment starts with a tag and two bytes of length.
	fragmentHeadBytes = 3
)

// A tag is the kind of the record, and the fragment's place in it.
const (
	kindSamples = 1
	kindEvents  = 2
	tagFirst    = 0x40
	tagLast     = 0x80
)

func slabKey(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }

// isFull reports whether a slab has no room for another fragment.
func isFull(slab []byte) bool { return len(slab)+fragmentHeadBytes >= slabBytes }

// logTail is the end of a log: the slabs that are still to be written, or to grow.
// A slab is only ever extended, even if a commit fails, so that any copy of it
// in the file is a true beginning of it.
type logTail struct {
	first uint32 // the number of slabs[0], which begins a leaf
	slabs [][]byte
	dirty bool
}

// append adds a record, unless it is empty.
func (t *logTail) append(kind byte, record []byte) {
	for tag := kind | tagFirst; len(record) > 0; tag = kind {
		if len(t.slabs) == 0 || isFull(t.slabs[len(t.slabs)-1]) {
			t.slabs = append(t.slabs, make([]byte, 0, slabBytes+crc32.Size))
		}
		last := &t.slabs[len(t.slabs)-1]
		n := min(len(record), slabBytes-len(*last)-fragmentHeadBytes)
		if n == len(record) {
			tag |= tagLast
		}
		*last = append(binary.BigEndian.AppendUint16(append(*last, tag), uint16(n)), record[:n]...)
		record, t.dirty = record[n:], true
	}
}

// extent returns the length of the whole log, and of its last slab.
func (t *logTail) extent() (slabs uint32, lastSlabBytes int) {
	if len(t.slabs) == 0 {
		return 0, 0
	}
	return t.first + uint32(len(t.slabs)), len(t.slabs[len(t.slabs)-1])
}

// committed forgets all but the slabs of the last leaf.
func (t *logTail) committed() {
	done := max(0, len(t.slabs)-1) / slabsPerLeaf * slabsPerLeaf
	t.first, t.slabs, t.dirty = t.first+uint32(done), slices.Delete(t.slabs, 0, done), false
}
