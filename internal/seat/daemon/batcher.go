package daemon

import (
	"math"
	"slices"
	"time"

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
	// hour's. They are small, and worth more than the samples. Beyond it, as
	// many again are kept of those that are rare, such as alerts.
	maxHeldEvents = 10_000
)

// batch is the content of one commit.
type batch struct {
	runs   []sensors.Chunk // each holds consecutive samples, and a jump lies between two
	packed []packedRun     // the runs instead, once the batch is queued
	events []pipeline.Event
	stored chan struct{} // if not nil, it is closed after the commit
	marker int64         // samples in runs that only mark the end of a gap
}

// batcher cuts samples and events into batches and queues them for the disk.
// Only writeTo runs on the storing goroutine.
type batcher struct {
	info        sensors.Info
	wait        bool  // a full queue is waited for, and no batch is dropped
	span        int64 // samples per batch
	due         int64 // the first sample that is not for the open batch
	end         int64 // the sample after the last that was added
	open        *batch
	queue, free chan *batch
	closing     chan struct{}
	disk        diskLog
	// The first is for the goroutine that adds, and the second for the one that stores.
	packer, unpacker packer

	pressing   bool         // the open batch holds an event that should not wait
	endDropped bool         // the samples up to end found no room
	unstored   pipeline.Gap // the latest run of dropped samples, until it is among the events
	unstoredS  float64      // the length of all those runs
}

func newBatcher(info sensors.Info, wait bool) *batcher {
	span := max(1, int64(commitS*info.RateHz))
	return &batcher{
		info: info, wait: wait, span: span, due: span, open: new(batch),
		queue:   make(chan *batch, queuedBatches),
		free:    make(chan *batch, queuedBatches+2),
		closing: make(chan struct{}),
		packer:  newPacker(info), unpacker: newPacker(info),
	}
}

// addEvent returns from an alert only when it is on the disk, so that the crew
// hears of none that a power cut could take out of the flight. A disk that is
// failing or behind is not waited for, nor any for longer than patience.
func (b *batcher) addEvent(e pipeline.Event) {
	if s, ok := e.(pipeline.Summary); ok {
		b.endGap()
		s.GapS += b.unstoredS
		e = s
	}
	b.open.events = append(b.open.events, e)
	switch e.(type) {
	case pipeline.Acknowledgement:
		b.pressing = true
	case pipeline.Alert:
		stored, h := make(chan struct{}), b.health()
		b.pressing, b.open.stored = true, stored
		b.hurry()
		if !b.pressing && h.State == StorageOK && h.Queued == 0 {
			select {
			case <-stored:
			case <-time.After(patience):
			}
		}
	}
}

// hurry queues the open batch early if it holds an alert or an acknowledgement.
// If there is no room it drops nothing, and the next call tries again.
func (b *batcher) hurry() {
	noSamples := len(b.open.runs) == 0
	if b.pressing && b.enqueue() {
		b.endDropped = b.endDropped && noSamples
	}
}

// enqueue reports whether the open batch found room. Nobody else fills the queue.
func (b *batcher) enqueue() bool {
	if !b.wait && len(b.queue) == cap(b.queue) {
		return false
	}
	b.endGap()
	full, next := b.open, reuse(b.free)
	if !b.wait { // so only the open batch ever holds samples at their full size
		full.packed = b.packer.pack(full.runs)
		// Runs after a gap are rare, and each could grow to a whole batch if it were kept.
		clear(full.runs[min(1, len(full.runs)):])
		full.runs, next.runs = nil, full.runs[:0]
	}
	b.queue <- full
	b.open, b.pressing = next, false
	return true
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
	b.endDropped = !b.enqueue()
	if !b.endDropped {
		return
	}
	for i := range open.runs {
		b.noteGaps(&open.runs[i])
	}
	b.disk.lose(open.samples(), open.shedEvents())
	open.runs = open.runs[:0]
}

// noteGaps takes a dropped run for a gap, but for what the pipeline knows as one already.
func (b *batcher) noteGaps(run *sensors.Chunk) {
	for i, v := range run.ECG[0] {
		if math.IsNaN(v) {
			continue
		}
		n := run.Start + int64(i)
		if t := float64(n) / b.info.RateHz; t != b.unstored.End {
			b.endGap()
			b.unstored.Start = t
		}
		b.unstored.End = float64(n+1) / b.info.RateHz
	}
}

func (b *batcher) endGap() {
	if gap := b.unstored; gap.End > gap.Start {
		b.open.events = append(b.open.events, gap)
		b.unstoredS += gap.End - gap.Start
		b.unstored.Start = gap.End
	}
}

// close queues the last batch, which takes as long as the disk stalls.
func (b *batcher) close() {
	close(b.closing)
	if b.endDropped && len(b.open.runs) == 0 {
		b.open.runs = append(b.open.runs, *lostSample(b.info, b.end-1))
		b.open.marker = 1
	}
	b.queue <- b.open
	close(b.queue)
}

func (b *batch) samples() (n int64) {
	for i := range b.runs {
		n += int64(b.runs[i].Len())
	}
	for _, run := range b.packed {
		n += int64(run.samples)
	}
	return n - b.marker
}

// shedEvents drops the latest events that are over the limit, and counts them.
func (b *batch) shedEvents() int64 {
	held := len(b.events)
	if held <= maxHeldEvents {
		return 0
	}
	rare := slices.DeleteFunc(b.events[maxHeldEvents:], func(e pipeline.Event) bool {
		switch e.(type) {
		case pipeline.Quality, pipeline.Beat, pipeline.Block:
			return true
		}
		return false
	})
	b.events = b.events[:maxHeldEvents+min(len(rare), maxHeldEvents)]
	return int64(held - len(b.events))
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
	for i := range run.Accel {
		run.Accel[i] = append(run.Accel[i], c.Accel[i][from:to]...)
	}
}

func (b *batch) addTo(w flightWriter, unpacker *packer) error {
	for _, run := range b.packed {
		c, err := unpacker.unpack(run)
		if err != nil {
			return err
		}
		if err := w.AddSamples(c); err != nil {
			return err
		}
	}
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
	return nil
}
