package pipeline

import (
	"context"
	"errors"
	"io"

	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/sensors"
)

// Run analyses a source to its end. If reading fails, the events so far and the
// summary are still given.
func Run(ctx context.Context, src sensors.Source, opts Options, emit func(Event)) error {
	p, err := New(src.Info(), opts, emit)
	if err != nil {
		return err
	}
	defer p.Close()
	if opts.Hindsight {
		err = p.pushOpening(ctx, src)
	}
	var c sensors.Chunk
	for err == nil {
		if err = src.Read(ctx, &c); err == nil {
			err = p.Push(&c)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// pushOpening reads the start of a source ahead, and analyses it in hindsight.
func (p *Pipeline) pushOpening(ctx context.Context, src sensors.Source) error {
	info := src.Info()
	chunks, readErr := readAhead(ctx, src, frontend.OpeningS*info.RateHz)
	p.opening = frontend.NewOpening(info, chunks)
	p.gate.hindsightEndS = p.opening.EndS()
	for _, c := range chunks {
		if err := p.Push(c); err != nil {
			return err
		}
	}
	return readErr
}

// readAhead returns the chunks that hold the first samples, or those before an error.
func readAhead(ctx context.Context, src sensors.Source, samples float64) (chunks []*sensors.Chunk, err error) {
	for end := int64(0); float64(end) < samples; {
		c := new(sensors.Chunk)
		if err := src.Read(ctx, c); err != nil {
			return chunks, err
		}
		chunks, end = append(chunks, c), max(c.End(), end+1)
	}
	return chunks, nil
}
