package wfdb

import (
	"fmt"
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// A batch is decoded at once. It holds at most batchSamples of one signal,
	// spread over at most batchSpan samples of the file.
	batchSamples = 4096
	batchSpan    = 1 << 18
)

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

	// level is the count that the first integrated differences lead to.
	level      int32
	integrated int64
	// sum is that of the first summed counts. It grows as they are read, so
	// that the checksum costs no pass of its own.
	sum       int32
	summed    int64
	unchecked bool
	warnings  []string
}

// Warnings lists what is odd about the signal. A wrong checksum is among them
// only once the last sample has been read.
func (r *Reader) Warnings() []string { return r.warnings }

// Resolution returns the size of one count.
func (r *Reader) Resolution() float64 { return math.Abs(1 / r.Gain) }

// Len returns the number of samples. It is less than the header's Frames times
// PerFrame if the signal file ends early.
func (r *Reader) Len() int64 { return r.length }

// Read fills dst with the samples from number start on, in the signal's Unit.
// Missing samples, and those beyond the end, are NaN.
func (r *Reader) Read(dst []float64, start int64) error {
	last := start+int64(len(dst)) >= r.length
	for len(dst) > 0 {
		first := start + int64(r.Skew)*int64(r.PerFrame)
		counts, err := r.counts(first, min(int64(len(dst)), r.length-start))
		if err != nil {
			return err
		}
		if len(counts) == 0 {
			break
		}
		if sum := r.convert(dst[:len(counts)], counts); first == r.summed && r.Skew == 0 {
			r.sum, r.summed = r.sum+sum, r.summed+int64(len(counts))
		}
		dst, start = dst[len(counts):], start+int64(len(counts))
	}
	dsp.Fill(dst, math.NaN())
	if last && r.unchecked {
		return r.check()
	}
	return nil
}

// check compares the checksum, which covers the samples as stored, without skew.
func (r *Reader) check() error {
	for r.summed < r.length {
		counts, err := r.counts(r.summed, r.length-r.summed)
		if err != nil {
			return err
		}
		for _, c := range counts {
			r.sum += c
		}
		r.summed += int64(len(counts))
	}
	r.unchecked = false
	if int16(r.sum) != int16(r.Checksum) {
		r.warnings = append(r.warnings, fmt.Sprintf("the checksum of %q in %s is %d, but the header says %d; the file may be damaged or edited",
			r.Name, r.File, int16(r.sum), int16(r.Checksum)))
	}
	return nil
}

// convert does what Physical does, for a batch, and sums the counts.
func (r *Reader) convert(dst []float64, counts []int32) (sum int32) {
	missing, baseline, step := r.codec.missing(), int64(r.Baseline), 1/r.Gain
	for i, c := range counts[:len(dst)] {
		sum += c
		if c != missing {
			dst[i] = float64(int64(c)-baseline) * step
		} else {
			dst[i] = math.NaN()
		}
	}
	return sum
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
	limit, half := -int64(missing)-1, int64(1)<<(r.Bits-1)
	lo, hi := max(int64(r.Zero)-half, -limit), int64(r.Zero)+half-1
	if hi > limit || hi <= lo {
		return 0, 0, nil
	}
	for start := int64(0); lo > -limit || hi < limit; {
		counts, err := r.counts(start, r.length-start)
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
	low, high = r.Physical(int(lo)), r.Physical(int(hi))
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

// counts returns up to limit of the stored samples from number first on, and
// none at the end.
func (r *Reader) counts(first, limit int64) ([]int32, error) {
	if !r.codec.differences {
		return r.decode(first, limit)
	}
	if first < r.integrated || r.integrated == 0 {
		r.level, r.integrated = int32(r.First), 0
	}
	for {
		skipping, n := r.integrated < first, limit
		if skipping {
			n = first - r.integrated
		}
		steps, err := r.decode(r.integrated, n)
		for i, step := range steps {
			r.level += step
			steps[i] = r.level
		}
		r.integrated += int64(len(steps))
		if !skipping || len(steps) == 0 {
			return steps, err
		}
	}
}

func (r *Reader) decode(first, limit int64) ([]int32, error) {
	perFrame := int64(r.PerFrame)
	n := min(limit, batchSamples, r.stored-first, max(1, batchSpan/r.frameSamples)*perFrame)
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
