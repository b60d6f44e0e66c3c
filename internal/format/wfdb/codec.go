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
	// words says that samples lie in 16-bit words, which are read whole.
	words bool
	// differences says that what is stored is the step from the sample before.
	differences bool
}

var codecs = map[int]codec{
	8:   {bits: 32, groupSamples: 1, groupBytes: 1, decode: each(sample8), differences: true},
	16:  {bits: 16, groupSamples: 1, groupBytes: 2, decode: decode16},
	24:  {bits: 24, groupSamples: 1, groupBytes: 3, decode: each(sample24)},
	32:  {bits: 32, groupSamples: 1, groupBytes: 4, decode: each(sample32)},
	61:  {bits: 16, groupSamples: 1, groupBytes: 2, decode: each(sample61)},
	80:  {bits: 8, groupSamples: 1, groupBytes: 1, decode: each(sample80)},
	160: {bits: 16, groupSamples: 1, groupBytes: 2, decode: each(sample160)},
	212: {bits: 12, groupSamples: 2, groupBytes: 3, decode: decode212},
	310: {bits: 10, groupSamples: 3, groupBytes: 4, decode: each(sample310), words: true},
	311: {bits: 10, groupSamples: 3, groupBytes: 4, decode: each(sample311)},
}

// missing returns the count that marks a missing sample: the lowest there is.
func (c codec) missing() int32 { return -1 << (c.bits - 1) }

// samplesIn returns the number of whole samples in n bytes.
func (c codec) samplesIn(n int64) int64 {
	if c.words {
		n -= n % 2
	}
	return n * c.groupSamples / c.groupBytes
}

// bytesFor returns the number of bytes that hold n samples.
func (c codec) bytesFor(n int64) int64 {
	size := (n*c.groupBytes + c.groupSamples - 1) / c.groupSamples
	if c.words {
		size += size % 2
	}
	return size
}

func decode16(dst []int32, src []byte, first, stride int) {
	if stride == 1 { // four at a time, for the commonest file of all
		for src = src[2*first:]; len(dst) >= 4 && len(src) >= 8; dst, src = dst[4:], src[8:] {
			w := binary.LittleEndian.Uint64(src)
			dst[0], dst[1], dst[2], dst[3] = int32(int16(w)), int32(w)>>16, int32(int16(w>>32)), int32(w>>32)>>16
		}
		first = 0
	}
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

// each makes a decoder for a format too rare to need a loop of its own.
func each(sample func(src []byte, n int) int32) func([]int32, []byte, int, int) {
	return func(dst []int32, src []byte, first, stride int) {
		for i := range dst {
			dst[i] = sample(src, first+i*stride)
		}
	}
}

func sample8(src []byte, n int) int32  { return int32(int8(src[n])) }
func sample80(src []byte, n int) int32 { return int32(src[n]) - 1<<7 }
func sample32(src []byte, n int) int32 { return int32(binary.LittleEndian.Uint32(src[4*n:])) }
func sample61(src []byte, n int) int32 { return int32(int16(binary.BigEndian.Uint16(src[2*n:]))) }

func sample160(src []byte, n int) int32 { return word(src, 2*n) - 1<<15 }
func sample24(src []byte, n int) int32  { return word(src, 3*n) | int32(int8(src[3*n+2]))<<16 }

// sample310 reads from two words that each hold a sample above an unused bit,
// and in their top five bits half of the third.
func sample310(src []byte, n int) int32 {
	at := n / 3 * 4
	if n%3 < 2 {
		return signed10(word(src, at+n%3*2) >> 1)
	}
	return signed10(word(src, at)>>11 | word(src, at+2)>>11<<5)
}

// sample311 reads from 32 bits that hold three samples, the first lowest.
func sample311(src []byte, n int) int32 { return signed10(word(src, n/3*4+n%3) >> (n % 3 * 2)) }

func word(src []byte, at int) int32 { return int32(binary.LittleEndian.Uint16(src[at:])) }

func signed10(v int32) int32 { return v << 22 >> 22 }
