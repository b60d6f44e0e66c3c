package store

import (
	"encoding/binary"
	"fmt"
	"io"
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

// logTail is the end of a log.
type logTail struct {
	slabs uint32 // how many there are
	last  []byte
}

// append adds a record, unless it is empty. It changes no memory that a copy of
// t refers to, so a failed commit can go back to one.
func (t *logTail) append(b *bolt.Bucket, kind byte, record []byte) error {
	b.FillPercent = 1 // keys only ever come at the end
	for tag := kind | tagFirst; len(record) > 0; tag = kind {
		if t.slabs == 0 || len(t.last)+fragmentHeadBytes >= slabBytes {
			t.slabs, t.last = t.slabs+1, nil
		}
		n := min(len(record), slabBytes-len(t.last)-fragmentHeadBytes)
		if n == len(record) {
			tag |= tagLast
		}
		t.last = slices.Concat(t.last, binary.BigEndian.AppendUint16([]byte{tag}, uint16(n)), record[:n])
		if err := put(b, slabKey(t.slabs-1), t.last); err != nil {
			return err
		}
		record = record[n:]
	}
	return nil
}

// logReader reads the records of one kind, with a transaction per slab.
type logReader struct {
	flight       *Flight
	kind         byte
	slabs        uint32 // how many have been read
	slab, unread []byte
	record       []byte
}

// next returns a record that is valid until the next call, or io.EOF.
func (r *logReader) next() ([]byte, error) {
	for {
		if len(r.unread) == 0 {
			if err := r.readSlab(); err != nil {
				return nil, err
			}
		}
		end := fragmentHeadBytes
		if len(r.unread) >= end {
			end += int(binary.BigEndian.Uint16(r.unread[1:]))
		}
		if len(r.unread) < end {
			return nil, r.damaged(io.ErrUnexpectedEOF)
		}
		tag, fragment := r.unread[0], r.unread[fragmentHeadBytes:end]
		r.unread = r.unread[end:]
		if tag&^(tagFirst|tagLast) != r.kind {
			continue
		}
		if tag&tagFirst != 0 {
			r.record = r.record[:0]
		}
		r.record = append(r.record, fragment...)
		if tag&tagLast != 0 {
			return r.record, nil
		}
	}
}

func (r *logReader) readSlab() error {
	if r.slabs == r.flight.state.Slabs {
		return io.EOF
	}
	err := r.flight.view(func(tx *bolt.Tx) error {
		payload, err := get(tx, bucketLog, slabKey(r.slabs))
		r.slab = append(r.slab[:0], payload...)
		return err
	})
	if err != nil {
		return r.inSlab(r.slabs+1, err)
	}
	r.slabs, r.unread = r.slabs+1, r.slab
	return nil
}

// damaged reports that what was just read makes no sense.
func (r *logReader) damaged(cause error) error { return r.inSlab(r.slabs, damaged(cause)) }

func (r *logReader) inSlab(n uint32, err error) error {
	return inFlight(r.flight.path, fmt.Errorf("part %d of %d: %w", n, r.flight.state.Slabs, err))
}
