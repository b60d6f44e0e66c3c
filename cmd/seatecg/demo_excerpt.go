package main

import (
	"context"
	"io"
	"math"
	"time"

	"github.com/seatecg/seatecg/sensors"
)

// An excerpt is the beginning of a source.
type excerpt struct {
	source sensors.Source
	info   sensors.Info
}

func newExcerpt(source sensors.Source, length time.Duration) excerpt {
	info := source.Info()
	if samples := int64(math.Round(length.Seconds() * info.RateHz)); info.Samples == 0 || samples < info.Samples {
		info.Samples = samples
	}
	return excerpt{source, info}
}

func (e excerpt) Info() sensors.Info { return e.info }

func (e excerpt) Read(ctx context.Context, c *sensors.Chunk) error {
	if err := e.source.Read(ctx, c); err != nil {
		return err
	}
	left := e.info.Samples - c.Start
	if left <= 0 {
		return io.EOF
	}
	c.Resize(e.info, int(min(int64(c.Len()), left)))
	return nil
}
