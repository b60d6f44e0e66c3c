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
	b.emit(newBlock(b.start, end, b.beats[:n]))
	b.start, b.beats = end, slices.Delete(b.beats, 0, n)
}
