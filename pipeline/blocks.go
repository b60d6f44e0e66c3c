package pipeline

import "slices"

const (
	minBlockS = 120
	maxBlockS = 300
	slackS    = 1e-3 // for times that were rounded
)

// A blocker cuts each usable run into blocks. It takes 5 minutes where it can,
// but never leaves a rest that is too short for a block of its own.
type blocker struct {
	emit       func(Block)
	start, end float64 // of the run's part that is in no block yet
	running    bool
	beats      []blockBeat
	bridges    []bridge // that are in no block yet, or not yet judged
}

type blockBeat struct {
	Beat
	doubtful bool // as in appraisal.Beat
}

// A bridge counts the samples that were made up in the frame that starts at t.
type bridge struct {
	t       float64
	samples int
}

func (b *blocker) addBridged(t float64, samples int) {
	if samples > 0 {
		b.bridges = append(b.bridges, bridge{t, samples})
	}
}

// takeBridged returns the number of samples bridged before a time, and forgets them.
func (b *blocker) takeBridged(end float64) (samples int) {
	n := 0
	for ; n < len(b.bridges) && b.bridges[n].t < end-slackS; n++ {
		samples += b.bridges[n].samples
	}
	b.bridges = slices.Delete(b.bridges, 0, n)
	return samples
}

func (b *blocker) addBeat(beat blockBeat) { b.beats = append(b.beats, beat) }

func (b *blocker) addStep(q Quality) {
	if !b.running {
		b.start, b.running = q.Start, true
	}
	b.end = q.End
	if b.end-b.start >= maxBlockS+minBlockS-slackS {
		b.cut(b.start + maxBlockS)
	}
}

func (b *blocker) endRun() {
	if length := b.end - b.start; b.running && length >= minBlockS-slackS {
		if length > maxBlockS+slackS {
			b.cut(b.start + length/2)
		}
		b.cut(b.end)
	}
	b.running, b.beats = false, b.beats[:0]
}

func (b *blocker) cut(end float64) {
	end = round(end, 4)
	n := 0
	for n < len(b.beats) && b.beats[n].T <= end {
		n++
	}
	block := newBlock(b.start, end, b.beats[:n])
	block.BridgedSamples = b.takeBridged(end)
	b.emit(block)
	b.start, b.beats = end, slices.Delete(b.beats, 0, n)
}
