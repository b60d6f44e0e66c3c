package store

import (
	"encoding/binary"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// The log is a series of records, cut into fragments that fill values of one
// size, the slabs. A value per record would leave a third of each page empty.
// Fragments never cross slabs, so each slab can be parsed on its own.
const (
	// slabBytes makes two slabs, the fewest that bbolt leaves in a page, fill
	// it: a page has 16 bytes of header, and a value 16, a key and a checksum.
	slabBytes = (pageBytes-16)/2 - 16 - 4 - 4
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
	first uint32 // the number of slabs[0]
	slabs [][]byte
	dirty bool
}

// append adds a record, unless it is empty.
func (t *logTail) append(kind byte, record []byte) {
	for tag := kind | tagFirst; len(record) > 0; tag = kind {
		if len(t.slabs) == 0 || isFull(t.slabs[len(t.slabs)-1]) {
			t.slabs = append(t.slabs, make([]byte, 0, slabBytes))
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

// write puts the slabs into the log, and their extent into the state.
func (t *logTail) write(b *bolt.Bucket, s *state) error {
	b.FillPercent = 1 // keys only ever come at the end
	for i, slab := range t.slabs {
		if err := put(b, slabKey(t.first+uint32(i)), slab); err != nil {
			return err
		}
		s.Slabs, s.LastSlabBytes = t.first+uint32(i)+1, len(slab)
	}
	return nil
}

// committed forgets all but the last slab.
func (t *logTail) committed() {
	done := len(t.slabs) - 1
	t.first, t.slabs, t.dirty = t.first+uint32(done), slices.Delete(t.slabs, 0, done), false
}
