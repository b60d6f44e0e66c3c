package store

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/seatecg/seatecg/internal/num/codec"
	"github.com/seatecg/seatecg/sensors"
)

// maxSegment bounds the samples per signal that are coded together, and so the
// memory needed to read them.
const maxSegment = 1 << 14

// sampleBuffer gathers the samples of one commit as segments: runs without a
// jump, each its start, its length and the code of every signal.
type sampleBuffer struct {
	info    sensors.Info
	signals []sensors.Signal
	end     int64       // follows the last sample added
	open    [][]float64 // the segment that ends at end, not yet coded
	coded   []byte
	columns [][]float64
	coder   codec.Coder
}

func newSampleBuffer(info sensors.Info) *sampleBuffer {
	all := info.Signals()
	return &sampleBuffer{info: info, signals: all, open: make([][]float64, len(all))}
}

func (b *sampleBuffer) add(c *sensors.Chunk) error {
	n := c.Len()
	if n == 0 {
		return nil
	}
	b.columns = c.Signals(b.columns)
	if len(c.ECG) != len(b.info.ECG) || len(c.Force) != len(b.info.Force) || len(c.Accel) != len(b.info.Accel) || len(b.columns) != len(b.signals) ||
		slices.ContainsFunc(b.columns, func(x []float64) bool { return len(x) != n }) {
		return fmt.Errorf("the chunk at sample %d does not hold equally many samples of the flight's %d signals", c.Start, len(b.signals))
	}
	if c.Start < b.end {
		return fmt.Errorf("the chunk at sample %d is out of order: the flight has reached sample %d", c.Start, b.end)
	}
	if c.Start > b.end {
		b.closeSegment()
		b.end = c.Start
	}
	for from := 0; from < n; {
		to := min(n, from+maxSegment-len(b.open[0]))
		for i, x := range b.columns {
			b.open[i] = append(b.open[i], x[from:to]...)
		}
		b.end += int64(to - from)
		if len(b.open[0]) == maxSegment {
			b.closeSegment()
		}
		from = to
	}
	return nil
}

func (b *sampleBuffer) closeSegment() {
	n := len(b.open[0])
	if n == 0 {
		return
	}
	b.coded = binary.AppendUvarint(b.coded, uint64(b.end)-uint64(n))
	b.coded = binary.AppendUvarint(b.coded, uint64(n))
	for i, s := range b.signals {
		b.coded = b.coder.Append(b.coded, b.open[i], s.Resolution)
		b.open[i] = b.open[i][:0]
	}
}

// Samples returns a source of the flight's raw samples, from the first. Each
// call gives a source of its own, which is valid until the flight is closed.
// In a damaged flight it gives all that can be read, with gaps for the rest, and
// ends in [ErrDamaged] in place of io.EOF.
func (f *Flight) Samples() sensors.Source {
	info := f.header.Info
	info.Samples = f.state.Samples
	return &sampleSource{info: info, signals: info.Signals(), log: newLogReader(f, kindSamples)}
}

type sampleSource struct {
	info    sensors.Info
	signals []sensors.Signal
	log     logReader
	unread  []byte // the segments of the last record that are still to come
	columns [][]float64
	coder   codec.Coder
}

func (s *sampleSource) Info() sensors.Info { return s.info }

func (s *sampleSource) Read(ctx context.Context, c *sensors.Chunk) error {
	err := ctx.Err()
	if err == nil && len(s.unread) == 0 {
		s.unread, err = s.log.next()
	}
	if err != nil {
		return err
	}
	rest, err := s.decodeSegment(c, s.unread)
	if err != nil {
		return s.log.damaged(err)
	}
	s.unread = rest
	return nil
}

func (s *sampleSource) decodeSegment(c *sensors.Chunk, src []byte) (rest []byte, err error) {
	start, i := binary.Uvarint(src)
	if i <= 0 {
		return nil, codec.ErrMalformed
	}
	n, j := binary.Uvarint(src[i:])
	if j <= 0 || n == 0 || n > maxSegment {
		return nil, codec.ErrMalformed
	}
	c.Start = int64(start)
	c.Resize(s.info, int(n))
	s.columns = c.Signals(s.columns)
	rest = src[i+j:]
	for k, x := range s.columns {
		if rest, err = s.coder.Decode(x, rest, s.signals[k].Resolution); err != nil {
			return nil, err
		}
	}
	return rest, nil
}
