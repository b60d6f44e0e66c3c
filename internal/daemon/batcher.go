package daemon

import (
	"errors"
	"slices"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// commitS is the signal in one commit. It leaves the disk a second before
	// a power cut can lose more than 5 s.
	commitS = 4
	// queuedBatches lets the disk stall for about a minute without loss.
	queuedBatches = 16
	// maxHeldEvents bounds the events that wait out a longer stall: about an
	// hour's. They are small, and worth more than the samples.
	maxHeldEvents = 10_000
)

// batch is the content of one commit.
type batch struct {
	runs   []sensors.Chunk // of consecutive samples, with a jump between
	events []pipeline.Event
}

// batcher cuts samples and events into batches and queues them for the disk.
// Only writeTo runs on the storing goroutine.
type batcher struct {
	info        sensors.Info
	wait        bool  // for room in the queue, instead of dropping
	span        int64 // samples per batch
	due         int64 // the first sample that is not for the open batch
	end         int64 // follows the last sample added
	open        *batch
	queue, free chan *batch

	pressing                      bool // the open batch holds an event that should not wait
	endDropped                    bool // the samples up to end found no room
	droppedSamples, droppedEvents int64
}

func newBatcher(info sensors.Info, wait bool) *batcher {
	span := max(1, int64(commitS*info.RateHz))
	return &batcher{
		info: info, wait: wait, span: span, due: span, open: new(batch),
		queue: make(chan *batch, queuedBatches),
		free:  make(chan *batch, queuedBatches+2),
	}
}

func (b *batcher) addEvent(e pipeline.Event) {
	b.open.events = append(b.open.events, e)
	switch e.(type) {
	case pipeline.Alert, pipeline.Acknowledgement:
		b.pressing = true
	}
}

// hurry queues the open batch early if it holds an alert or an acknowledgement.
// If there is no room it drops nothing, and the next call tries again.
func (b *batcher) hurry() {
	noSamples := len(b.open.runs) == 0
	if b.pressing && send(b.queue, b.open, b.wait) {
		b.open, b.pressing = reuse(b.free), false
		b.endDropped = b.endDropped && noSamples
	}
}

// addSamples copies c, splitting it wherever a commit is due.
func (b *batcher) addSamples(c *sensors.Chunk) {
	if c.Start >= b.due {
		b.flush()
		b.due = c.Start + b.span
	}
	for from := c.Start; from < c.End(); from = b.end {
		b.end = min(c.End(), b.due)
		b.open.add(b.info, c, from, b.end)
		if b.end == b.due {
			b.flush()
			b.due += b.span
		}
	}
}

// flush queues the open batch. If there is no room it drops the samples, and
// holds the events for the next batch.
func (b *batcher) flush() {
	open := b.open
	if len(open.runs) == 0 {
		return
	}
	if b.endDropped = !send(b.queue, open, b.wait); !b.endDropped {
		b.open, b.pressing = reuse(b.free), false
		return
	}
	for i := range open.runs {
		b.droppedSamples += int64(open.runs[i].Len())
	}
	open.runs = open.runs[:0]
	if over := len(open.events) - maxHeldEvents; over > 0 {
		b.droppedEvents += int64(over)
		open.events = slices.Delete(open.events, maxHeldEvents, len(open.events))
	}
}

// close queues the last batch, however long that takes.
func (b *batcher) close() {
	if b.endDropped && len(b.open.runs) == 0 {
		b.open.runs = append(b.open.runs, *lostSample(b.info, b.end-1))
	}
	b.queue <- b.open
	close(b.queue)
}

// writeTo commits the batches until the queue is closed, and closes w. After an
// error it calls stop and only empties the queue.
func (b *batcher) writeTo(w flightWriter, stop func()) error {
	var err error
	for next := range b.queue {
		if err == nil {
			if err = next.commit(w); err != nil {
				stop()
			}
		}
		clear(next.events)
		next.runs, next.events = next.runs[:0], next.events[:0]
		send(b.free, next, false)
	}
	return errors.Join(err, w.Close())
}

// add copies the samples of c from one place on the time line up to another.
func (b *batch) add(info sensors.Info, c *sensors.Chunk, from, to int64) {
	n := len(b.runs)
	if n == 0 || b.runs[n-1].End() != from {
		b.runs = slices.Grow(b.runs, 1)[:n+1] // keeps the memory of an earlier run
		b.runs[n].Start = from
		b.runs[n].Resize(info, 0)
	}
	run := &b.runs[len(b.runs)-1]
	from, to = from-c.Start, to-c.Start
	for i := range run.ECG {
		run.ECG[i] = append(run.ECG[i], c.ECG[i][from:to]...)
	}
	if info.Ref != nil {
		run.Ref = append(run.Ref, c.Ref[from:to]...)
	}
	for i := range run.Force {
		run.Force[i] = append(run.Force[i], c.Force[i][from:to]...)
	}
}

func (b *batch) commit(w flightWriter) error {
	for i := range b.runs {
		if err := w.AddSamples(&b.runs[i]); err != nil {
			return err
		}
	}
	for _, e := range b.events {
		if err := w.AddEvent(e); err != nil {
			return err
		}
	}
	return w.Commit()
}
