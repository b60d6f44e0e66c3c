package wfdb

import "encoding/binary"

// A codec is one of the formats of a signal file. Samples are numbered through
// the file, without regard to their signal.
type codec struct {
	// bits is the width of a sample.
	bits int
	// A group is the shortest run of samples that fills whole bytes.
	groupSamples, groupBytes int64
	// decode fills dst with the samples first, first+stride and so on of src,
	// which starts at a group.
	decode func(dst []int32, src []byte, first, stride int)
}

var codecs = map[int]codec{
	16:  {bits: 16, groupSamples: 1, groupBytes: 2, decode: decode16},
	212: {bits: 12, groupSamples: 2, groupBytes: 3, decode: decode212},
}

// missing returns the count that marks a missing sample: the lowest there is.
func (c codec) missing() int32 { return -1 << (c.bits - 1) }

// samplesIn returns the number of whole samples in n bytes.
func (c codec) samplesIn(n int64) int64 { return n * c.groupSamples / c.groupBytes }

// bytesFor returns the number of bytes that hold n samples.
func (c codec) bytesFor(n int64) int64 {
	return (n*c.groupBytes + c.groupSamples - 1) / c.groupSamples
}

func decode16(dst []int32, src []byte, first, stride int) {
	at := 2 * first
	for i := range dst {
		dst[i] = int32(int8(src[at+1]))<<8 | int32(src[at])
		at += 2 * stride
	}
}

// decode212 unpacks pairs of 12-bit samples. The middle byte of three holds the
// high bits of both, those of the first in its low half.
func decode212(dst []int32, src []byte, first, stride int) {
	// Every other sample of dst has the same place in its pair, whatever the
	// stride, so each half gets a loop without a branch.
	for half := range 2 {
		n := first + half*stride
		at := n / 2 * 3
		if n%2 == 0 {
			for i := half; i < len(dst); i, at = i+2, at+3*stride {
				dst[i] = int32(int16(binary.LittleEndian.Uint16(src[at:at+2])<<4) >> 4)
			}
		} else {
			for i := half; i < len(dst); i, at = i+2, at+3*stride {
				dst[i] = int32(src[at+2]) | int32(int8(src[at+1])>>4)<<8
			}
		}
	}
}
