package ecgtest

import (
	"context"
	"io"

	"github.com/seatecg/seatecg/sensors"
)

// A Source gives signals that lie in memory, a few samples at a time.
type Source struct {
	info           sensors.Info
	signals        [][]float64
	next, chunkLen int
}

// NewSource returns a source of the samples in whole, which info describes.
func NewSource(info sensors.Info, whole *sensors.Chunk, chunkLen int) *Source {
	return &Source{info: info, signals: whole.Signals(nil), chunkLen: chunkLen}
}

// Info implements sensors.Source.
func (s *Source) Info() sensors.Info { return s.info }

// Read implements sensors.Source.
func (s *Source) Read(_ context.Context, c *sensors.Chunk) error {
	n := min(s.chunkLen, len(s.signals[0])-s.next)
	if n == 0 {
		return io.EOF
	}
	c.Resize(s.info, n)
	for i, dst := range c.Signals(nil) {
		copy(dst, s.signals[i][s.next:])
	}
	c.Start = int64(s.next)
	s.next += n
	return nil
}

// Close has nothing to release.
func (*Source) Close() error { return nil }
