package store

import (
	"encoding/binary"
	"hash/fnv"
	"math"
)

// This file has the layout of bbolt's pages, in version 2 of its format.
const (
	// pageBytes is fixed because a commit writes whole pages, and some boards'
	// kernels have pages of 16 KiB.
	pageBytes     = 4096
	pageHeadBytes = 16 // id, flags, count of elements, overflow pages
	elementBytes  = 16 // flags, offset, key length, value length; or offset, key length, page

	branchPage    = 0x01
	leafPage      = 0x02
	metaPage      = 0x04
	bucketElement = 0x01
	// A bucket's value is its root page and sequence. Root 0 has its page follow.
	bucketHeadBytes = 16

	// The file starts with two meta pages, which commits write in turn.
	metaPages   = 2
	boltMagic   = 0xED0CDAED
	boltVersion = 2
	// noFreeList tells bbolt that whatever the tree does not reach is free.
	noFreeList = math.MaxUint64
	// A meta page has these fields at these offsets.
	metaRoot, metaTxID, metaChecksum = 32, 64, 72
)

var native = binary.NativeEndian

// An element is a key of a leaf, with its value.
type element struct {
	flags      uint32
	key, value []byte
}

// A child is a page of the log below a branch.
type child struct{ firstSlab, page uint32 }

// checked returns a value that ends in its checksum, which it appends to the payload.
func checked(key, payload []byte) element {
	return element{key: key, value: binary.BigEndian.AppendUint32(payload, checksum(key, payload))}
}

// bucket returns a bucket that has its root in a page, or else inline.
func bucket(name []byte, root uint32, inline []byte) element {
	head := native.AppendUint64(nil, uint64(root))
	head = native.AppendUint64(head, 0)
	return element{flags: bucketElement, key: name, value: append(head, inline...)}
}

// appendHead leaves the page's id and overflow to [place].
func appendHead(dst []byte, flags uint16, count int) []byte {
	dst = native.AppendUint64(dst, 0)
	dst = native.AppendUint16(dst, flags)
	dst = native.AppendUint16(dst, uint16(count))
	return native.AppendUint32(dst, 0)
}

func appendLeaf(dst []byte, elements ...element) []byte {
	dst = appendHead(dst, leafPage, len(elements))
	toKey := len(elements) * elementBytes // counted from the element
	for _, e := range elements {
		dst = native.AppendUint32(dst, e.flags)
		dst = native.AppendUint32(dst, uint32(toKey))
		dst = native.AppendUint32(dst, uint32(len(e.key)))
		dst = native.AppendUint32(dst, uint32(len(e.value)))
		toKey += len(e.key) + len(e.value) - elementBytes
	}
	for _, e := range elements {
		dst = append(append(dst, e.key...), e.value...)
	}
	return dst
}

func appendBranch(dst []byte, children []child) []byte {
	dst = appendHead(dst, branchPage, len(children))
	toKey := len(children) * elementBytes
	for _, c := range children {
		dst = native.AppendUint32(dst, uint32(toKey))
		dst = native.AppendUint32(dst, slabKeyBytes)
		dst = native.AppendUint64(dst, uint64(c.page))
		toKey += slabKeyBytes - elementBytes
	}
	for _, c := range children {
		dst = binary.BigEndian.AppendUint32(dst, c.firstSlab)
	}
	return dst
}

func appendMeta(dst []byte, root, pageCount uint32, txID uint64) []byte {
	dst = appendHead(dst, metaPage, 0)
	fields := len(dst)
	for _, field := range []uint32{boltMagic, boltVersion, pageBytes, 0} {
		dst = native.AppendUint32(dst, field)
	}
	for _, field := range []uint64{uint64(root), 0, noFreeList, uint64(pageCount), txID} {
		dst = native.AppendUint64(dst, field)
	}
	return native.AppendUint64(dst, metaSum(dst[fields:]))
}

func metaSum(fields []byte) uint64 {
	sum := fnv.New64a()
	sum.Write(fields)
	return sum.Sum64()
}

// pagesFor returns how many pages a node takes.
func pagesFor(node []byte) uint32 { return uint32((len(node) + pageBytes - 1) / pageBytes) }

// place numbers a node, and pads it to whole pages.
func place(node []byte, page uint32) []byte {
	n := pagesFor(node)
	native.PutUint64(node, uint64(page))
	native.PutUint32(node[12:], n-1)
	return append(node, make([]byte, int(n)*pageBytes-len(node))...)
}
