package report

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// leads judges each of several leads, and shows some of the stretches that can
// be rebuilt. No other section sees a rebuilt sample.
type leads struct {
	flight *flight
	source *repair.Source // nil if the leads are too few or too many to compare
	input  inbox
	// resume lets the source read until it has emptied input, and finish until it ends.
	resume func() (struct{}, bool)
	finish func()
	err    error
	// The table covers the samples from start, where the tallies were before, up to end.
	start, end int64
	before     []repair.Tally
	examples   examples
}

func newLeads(f *flight) *leads {
	l := &leads{flight: f, input: inbox{info: f.Info}, examples: newExamples(f)}
	var opts repair.Options
	if f.Repair {
		opts.OnStretch = l.examples.addStretch
	}
	if source, err := repair.New(&l.input, opts); err == nil {
		l.source, l.before = source, make([]repair.Tally, len(f.Info.ECG))
		l.resume, l.finish = iter.Pull(l.drain)
	}
	return l
}

// drain runs as a coroutine, since the source pulls samples and a report is handed them.
func (l *leads) drain(wait func(struct{}) bool) {
	l.input.wait = wait
	var c sensors.Chunk
	for {
		l.err = l.source.Read(context.Background(), &c)
		if l.err != nil {
			return
		}
		if l.flight.Repair {
			l.examples.addRepaired(&c)
		}
	}
}

// An inbox is a source of the chunks that are put into it.
type inbox struct {
	info  sensors.Info
	chunk *sensors.Chunk
	// wait returns once there is a chunk, or false at the end.
	wait func(struct{}) bool
}

// Info lists what a repair uses.
func (in *inbox) Info() sensors.Info {
	return sensors.Info{RateHz: in.info.RateHz, ECG: in.info.ECG, Accel: in.info.Accel}
}

func (in *inbox) Read(_ context.Context, c *sensors.Chunk) error {
	if in.chunk == nil && !in.wait(struct{}{}) {
		return io.EOF
	}
	c.Resize(in.Info(), in.chunk.Len())
	for i, x := range in.chunk.ECG {
		copy(c.ECG[i], x)
	}
	for i, x := range in.chunk.Accel {
		copy(c.Accel[i], x)
	}
	c.Start, in.chunk = in.chunk.Start, nil
	return nil
}

func (l *leads) addSamples(c *sensors.Chunk) {
	if l.source == nil || c.Len() == 0 {
		return
	}
	if l.flight.Repair {
		l.examples.raw.addSamples(c)
	}
	l.input.chunk = c
	l.resume()
	l.end = c.End()
	if float64(l.end) <= l.flight.FromS*l.flight.Info.RateHz {
		l.start, l.before = l.end, slices.Clone(l.source.Tallies())
	}
}

func (*leads) add(pipeline.Event) {}

type leadRow struct {
	Name                                   string
	GoodS, RebuiltS, NoSourceS, UnlearnedS float64
}

func (l *leads) write(w io.Writer) error {
	if l.source == nil {
		return nil
	}
	l.finish()
	if l.err != nil && !errors.Is(l.err, io.EOF) {
		return l.err
	}
	var rows []leadRow
	seconds := func(samples int64) float64 { return float64(samples) / l.flight.Info.RateHz }
	for i, t := range l.source.Tallies() {
		b := l.before[i]
		r := leadRow{
			Name:     l.flight.Info.ECG[i].Name,
			RebuiltS: seconds(t.Rebuilt - b.Rebuilt), NoSourceS: seconds(t.NoSource - b.NoSource), UnlearnedS: seconds(t.Unlearned - b.Unlearned),
		}
		r.GoodS = max(0, seconds(l.end-l.start)-r.RebuiltS-r.NoSourceS-r.UnlearnedS)
		rows = append(rows, r)
	}
	return templates.ExecuteTemplate(w, "leads.html", struct {
		Rows     []leadRow
		JudgedS  float64
		Repair   bool
		Examples []*example
	}{rows, seconds(l.end - l.start), l.flight.Repair, l.examples.chosen()})
}
