package wfdb

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
)

const (
	// readAheadBytes is the least that is read from a signal file at once.
	readAheadBytes = 128 << 10
	// A batch is decoded at once. It holds at most batchSamples of one signal,
	// spread over at most batchSpan samples of the file.
	batchSamples = 4096
	batchSpan    = 1 << 18
)

// Record is an open record. It is not safe for concurrent use.
type Record struct {
	Header
	path  string
	files map[string]*signalFile
}

// Open reads the header of a record named with or without ".hea". A signal
// file is opened only when one of its signals is asked for.
func Open(record string) (*Record, error) {
	h, err := ReadHeader(record)
	if err != nil {
		return nil, err
	}
	return &Record{Header: h, path: HeaderPath(record), files: map[string]*signalFile{}}, nil
}

// Close closes the signal files.
func (r *Record) Close() error {
	var err error
	for _, f := range r.files {
		err = errors.Join(err, f.file.Close())
	}
	clear(r.files)
	return err
}

// Reader returns a reader of the signal with the given index.
func (r *Record) Reader(index int) (*Reader, error) {
	s := r.Signals[index]
	c, ok := codecs[s.Format]
	if !ok {
		return nil, fmt.Errorf("%s: WFDB format %d is not supported; convert the record to format 16 or 212", r.path, s.Format)
	}
	rd := &Reader{Signal: s, codec: c}
	for i, other := range r.Signals {
		if other.File != s.File {
			continue
		}
		if other.Format != s.Format {
			return nil, fmt.Errorf("%s: the signals in %s differ in format (%d and %d)", r.path, s.File, s.Format, other.Format)
		}
		if i == index {
			rd.column = rd.frameSamples
		}
		rd.frameSamples += int64(other.PerFrame)
		// The offset belongs to the file, and need not be repeated.
		rd.Offset = max(rd.Offset, other.Offset)
	}
	var err error
	if rd.file, err = r.signalFile(s.File); err != nil {
		return nil, fmt.Errorf("%s: %w; the signal file must lie beside its header", r.path, err)
	}

	inFile := c.samplesIn(max(0, rd.file.size-rd.Offset))
	perFrame := int64(s.PerFrame)
	rd.stored = inFile/rd.frameSamples*perFrame + min(max(inFile%rd.frameSamples-rd.column, 0), perFrame)
	rd.length = rd.stored
	if r.Frames > 0 && r.Frames <= rd.stored/perFrame {
		rd.length = r.Frames * perFrame
	}
	return rd, nil
}

func (r *Record) signalFile(name string) (*signalFile, error) {
	if f, ok := r.files[name]; ok {
		return f, nil
	}
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(filepath.Dir(r.path), name)
	}
	stat, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !stat.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r.files[name] = &signalFile{file: file, size: stat.Size()}
	return r.files[name], nil
}

// signalFile keeps the bytes last read, which the signals of a file share.
type signalFile struct {
	file  *os.File
	size  int64
	start int64
	buf   []byte
}

func (f *signalFile) bytes(start, end int64) ([]byte, error) {
	if start < f.start || end > f.start+int64(len(f.buf)) {
		n := min(max(end-start, readAheadBytes), f.size-start)
		if n > int64(cap(f.buf)) {
			f.buf = make([]byte, n)
		}
		f.start, f.buf = start, f.buf[:n]
		if got, err := f.file.ReadAt(f.buf, start); got < len(f.buf) {
			f.buf = f.buf[:0]
			// Not wrapped: a caller must not take this for the record's end.
			return nil, fmt.Errorf("%s: cannot read byte %d: %s", f.file.Name(), start+int64(got), err.Error())
		}
	}
	return f.buf[start-f.start : end-f.start], nil
}

// Reader reads one signal of a Record.
type Reader struct {
	Signal
	codec codec
	file  *signalFile
	// column is the place of the signal among the frameSamples of a frame.
	column, frameSamples int64
	// stored counts the signal's samples in the file, and length those of them
	// that belong to the record.
	stored, length int64
	batch          [batchSamples]int32
}

// Len returns the number of samples. It is less than the header's Frames times
// PerFrame if the signal file ends early.
func (r *Reader) Len() int64 { return r.length }

// Read fills dst with the samples from number start on, in the signal's Unit.
// Missing samples, and those beyond the end, are NaN.
func (r *Reader) Read(dst []float64, start int64) error {
	for len(dst) > 0 {
		counts, err := r.counts(start, len(dst))
		if err != nil {
			return err
		}
		if len(counts) == 0 {
			break
		}
		r.convert(dst[:len(counts)], counts)
		dst, start = dst[len(counts):], start+int64(len(counts))
	}
	for i := range dst {
		dst[i] = math.NaN()
	}
	return nil
}

// convert does what Physical does, for a batch.
func (r *Reader) convert(dst []float64, counts []int32) {
	missing, baseline, step := r.codec.missing(), r.Baseline, 1/r.Gain
	for i, c := range counts[:len(dst)] {
		if c != missing {
			dst[i] = float64(int(c)-baseline) * step
		} else {
			dst[i] = math.NaN()
		}
	}
}

// Rails returns the lowest and highest value of the signal's converter. They
// are both 0 if the header states no resolution, or if any sample lies beyond
// the range it states, as happens when a record is filtered or noise is added.
// Finding that out may take a pass over the signal.
func (r *Reader) Rails() (low, high float64, err error) {
	if r.Bits < 8 || r.Bits > r.codec.bits {
		return 0, 0, nil
	}
	missing := r.codec.missing()
	limit := -int(missing) - 1
	lo, hi := max(r.Zero-1<<(r.Bits-1), -limit), r.Zero+1<<(r.Bits-1)-1
	if hi > limit || hi <= lo {
		return 0, 0, nil
	}
	for start := int64(0); lo > -limit || hi < limit; {
		counts, err := r.counts(start, batchSamples)
		if err != nil {
			return 0, 0, err
		}
		if len(counts) == 0 {
			break
		}
		if !within(counts, int32(lo), int32(hi), missing) {
			return 0, 0, nil
		}
		start += int64(len(counts))
	}
	low, high = r.Physical(lo), r.Physical(hi)
	return min(low, high), max(low, high), nil
}

func within(counts []int32, low, high, missing int32) bool {
	span := uint32(high - low)
	for _, c := range counts {
		if uint32(c-low) > span && c != missing {
			return false
		}
	}
	return true
}

// counts decodes up to limit samples from number start on, and none at the end.
func (r *Reader) counts(start int64, limit int) ([]int32, error) {
	perFrame := int64(r.PerFrame)
	first := start + int64(r.Skew)*perFrame
	n := min(int64(limit), batchSamples, r.length-start, r.stored-first, max(1, batchSpan/r.frameSamples)*perFrame)
	if n <= 0 {
		return nil, nil
	}
	place := func(sample int64) int64 { return sample/perFrame*r.frameSamples + r.column + sample%perFrame }
	// Starting at the frame lets the file's other signals use the same bytes.
	origin := first / perFrame * r.frameSamples
	origin -= origin % r.codec.groupSamples
	src, err := r.file.bytes(r.Offset+r.codec.bytesFor(origin), r.Offset+r.codec.bytesFor(place(first+n-1)+1))
	if err != nil {
		return nil, err
	}
	if perFrame == 1 {
		r.codec.decode(r.batch[:n], src, int(place(first)-origin), int(r.frameSamples))
		return r.batch[:n], nil
	}
	for done := int64(0); done < n; {
		run := min(n-done, perFrame-(first+done)%perFrame)
		r.codec.decode(r.batch[done:done+run], src, int(place(first+done)-origin), 1)
		done += run
	}
	return r.batch[:n], nil
}
