package text

import (
	"errors"
	"io"
	"math"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

// BlockSamples is how many samples of every column a Table holds at once.
const BlockSamples = 4096

// Read fills dst with a column from sample start on, with NaN where there is
// none. Going back to an earlier block starts the file again, so a caller takes
// one block of all its columns before the next.
func (t *Table) Read(column int, dst []float64, start int64) error {
	for len(dst) > 0 {
		if t.reader == nil || start < t.blockStart {
			t.reader, t.blockStart, t.held = newTimeline(t), -BlockSamples, nil
		}
		for start >= t.blockStart+BlockSamples {
			if err := t.nextBlock(); err != nil {
				t.reader = nil
				return err
			}
		}
		n := copy(dst, t.block[column][start-t.blockStart:])
		dst, start = dst[n:], start+int64(n)
	}
	return nil
}

func (t *Table) nextBlock() error {
	for len(t.block) < len(t.Columns) {
		t.block = append(t.block, make([]float64, BlockSamples))
	}
	for _, column := range t.block {
		dsp.Fill(column, math.NaN())
	}
	t.blockStart += BlockSamples
	for {
		if t.held == nil {
			var err error
			t.held, t.heldAt, err = t.reader.next()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
		if t.heldAt >= t.blockStart+BlockSamples {
			return nil
		}
		for i, v := range t.held.values {
			t.block[i][t.heldAt-t.blockStart] = v
		}
		t.held = nil
	}
}
