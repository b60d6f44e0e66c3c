package edf

import (
	"fmt"
	"io"
	"math"
	"sort"

	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/internal/num/timespan"
)

// readAheadBytes is about the least that is read at once.
const readAheadBytes = 256 << 10

// A File is an open EDF or BDF file. It is not safe for concurrent use.
type File struct {
	*header
	r io.ReaderAt

	runs   []run
	losses []timespan.Span // in seconds from the first sample
	// paddingS is where the last padding starts, or infinite.
	paddingS float64

	// buf holds whole records from bufFirst on, which the signals share.
	buf      []byte
	bufFirst int64
}

// Open reads the header and the annotations of a file of size bytes.
func Open(r io.ReaderAt, size int64) (*File, error) {
	h, err := readHeader(r, size)
	if err != nil {
		return nil, err
	}
	f := &File{header: h, r: r}
	if err := f.readTimes(); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) record(n int64) ([]byte, error) {
	if n < f.bufFirst || (n-f.bufFirst)*f.recordBytes >= int64(len(f.buf)) {
		size := min(readAheadBytes/f.recordBytes+1, f.records-n) * f.recordBytes
		if size > int64(cap(f.buf)) {
			f.buf = make([]byte, size)
		}
		f.bufFirst, f.buf = n, f.buf[:size]
		if err := readFull(f.r, f.buf, f.dataStart+n*f.recordBytes); err != nil {
			f.buf = f.buf[:0]
			return nil, err
		}
	}
	return f.buf[(n-f.bufFirst)*f.recordBytes:][:f.recordBytes], nil
}

// part returns the bytes of one signal in a record.
func (f *File) part(record []byte, s Signal) []byte {
	return record[s.offset:][:s.perRecord*f.sampleBytes]
}

// count returns sample i of a part.
func (f *File) count(part []byte, i int) int32 {
	if f.sampleBytes == 2 {
		return int32(part[2*i]) | int32(int8(part[2*i+1]))<<8
	}
	return int32(part[3*i]) | int32(part[3*i+1])<<8 | int32(int8(part[3*i+2]))<<16
}

// A Reader reads one signal of a File, on a time line that includes the pauses.
type Reader struct {
	Signal
	file   *File
	length int64
}

// Reader returns a reader of the signal with the given index.
func (f *File) Reader(index int) (*Reader, error) {
	r, last := &Reader{Signal: f.Signals[index], file: f}, f.runs[len(f.runs)-1]
	if last.startS*r.RateHz > maxSamples {
		return nil, fmt.Errorf("its last pause ends after %g s, which cannot be; the file may be damaged", last.startS)
	}
	_, r.length = r.place(last)

	// Padding fills less than a record, and is only taken for that if it holds no signal.
	if from := math.Round(f.paddingS * r.RateHz); from >= float64(r.length-r.perRecord) && from < float64(r.length) {
		var v [1]float64
		for ; r.length > int64(from); r.length-- {
			if err := r.Read(v[:], r.length-1); err != nil {
				return nil, err
			}
			if !math.IsNaN(v[0]) {
				break
			}
		}
	}
	return r, nil
}

// place returns the samples that a run covers.
func (r *Reader) place(u run) (start, end int64) {
	start = int64(math.Round(u.startS * r.RateHz))
	return start, start + (u.end-u.first)*r.perRecord
}

// Len returns the number of samples, with those of pauses and without padding.
func (r *Reader) Len() int64 { return r.length }

func (r *Reader) physical(count int32) float64 { return (float64(count) + r.shift) * r.step }

// Resolution returns the size of a count if every value is a whole multiple of it, or else 0.
func (r *Reader) Resolution() float64 {
	if math.Abs(r.shift-math.Round(r.shift)) > 1e-6 {
		return 0
	}
	return math.Abs(r.step)
}

// Rails returns the signal's lowest and highest value. They are both 0 if it
// states none, or if a sample lies beyond them, which may take a pass to find.
func (r *Reader) Rails() (low, high float64, err error) {
	f, lowest := r.file, r.digitalMin
	if r.Dead {
		return 0, 0, nil
	}
	if limit := int32(1) << (8*f.sampleBytes - 1); r.digitalMin > -limit || r.digitalMax < limit-1 {
		for n := range f.records {
			record, err := f.record(n)
			if err != nil {
				return 0, 0, err
			}
			part := f.part(record, r.Signal)
			for i := range int(r.perRecord) {
				if c := f.count(part, i); c < r.digitalMin || c > r.digitalMax {
					return 0, 0, nil
				}
			}
		}
	}
	if f.own {
		lowest++
	}
	low, high = r.physical(lowest), r.physical(r.digitalMax)
	return min(low, high), max(low, high), nil
}

// Read fills dst with the samples from number start on, in the signal's Unit.
// Those that are lost, in a pause or beyond the end are NaN.
func (r *Reader) Read(dst []float64, start int64) error {
	dsp.Fill(dst, math.NaN())
	f, end := r.file, min(start+int64(len(dst)), r.length)
	first := sort.Search(len(f.runs), func(i int) bool {
		_, runEnd := r.place(f.runs[i])
		return runEnd > start
	})
	for _, u := range f.runs[first:] {
		runStart, runEnd := r.place(u)
		if runStart >= end {
			break
		}
		for at, to := max(start, runStart), min(end, runEnd); at < to; {
			record, err := f.record(u.first + (at-runStart)/r.perRecord)
			if err != nil {
				return err
			}
			skip := (at - runStart) % r.perRecord
			n := min(to-at, r.perRecord-skip)
			r.convert(dst[at-start:][:n], f.part(record, r.Signal)[skip*f.sampleBytes:], at)
			at += n
		}
	}
	return nil
}

// convert fills in the samples that are not lost. The first has the number start.
func (r *Reader) convert(dst []float64, part []byte, start int64) {
	for i := range dst {
		if c := r.file.count(part, i); c != r.digitalMin || r.Dead || !r.lostAt(start+int64(i)) {
			dst[i] = r.physical(c)
		}
	}
}

// lostAt reports whether the digital minimum means a lost sample there.
func (r *Reader) lostAt(sample int64) bool {
	if r.file.own {
		return true
	}
	// An annotation's times are rounded, so it gets half a sample's grace.
	losses, t := r.file.losses, (float64(sample)+0.5)/r.RateHz
	i := sort.Search(len(losses), func(i int) bool { return losses[i].End > t })
	return i < len(losses) && losses[i].Start <= t
}
