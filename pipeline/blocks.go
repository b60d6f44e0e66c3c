package pipeline

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/hrv"
)

const (
	minBlockS = 120
	maxBlockS = 300
	slackS    = 1e-3 // for times that were rounded

	// minNNShare is the share of intervals that must be normal-to-normal.
	minNNShare = 0.5
)

// A blocker cuts each usable run into blocks. It takes 5 minutes where it can,
// but never leaves a rest that is too short for a block of its own.
type blocker struct {
	emit       func(Event)
	start, end float64 // of the run's part that is in no block yet
	running    bool
	beats      []Beat
}

func (b *blocker) addBeat(beat Beat) { b.beats = append(b.beats, beat) }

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

func newBlock(start, end float64, beats []Beat) Block {
	block := Block{Start: start, End: end, RR: make([]Interval, 0, len(beats))}
	rr := make([]hrv.Interval, 0, len(beats))
	for i := 1; i < len(beats); i++ {
		a, b := beats[i-1], beats[i]
		rr = append(rr, hrv.Interval{EndS: b.T, MS: round(1000*(b.T-a.T), 1), NN: a.Kind == BeatNormal && b.Kind == BeatNormal})
	}
	excludePauses(rr)
	for _, v := range rr {
		block.RR = append(block.RR, Interval{v.EndS, v.MS, v.NN})
	}
	if block.Reason = unfitRhythm(rr); block.Reason != "" {
		return block
	}
	m, ok := hrv.Measure(rr)
	if !ok {
		block.Reason = "too few normal beats"
		return block
	}
	block.HRV = &HRV{
		MeanNNMS: round(m.MeanNNMS, 2), SDNNMS: round(m.SDNNMS, 2), RMSSDMS: round(m.RMSSDMS, 2), PNN50Percent: round(m.PNN50Percent, 2),
		SD1MS: round(m.SD1MS, 2), SD2MS: round(m.SD2MS, 2), LFMS2: round(m.LFMS2, 2), HFMS2: round(m.HFMS2, 2),
	}
	return block
}

// excludePauses unmarks an interval that is far longer than both its neighbours:
// a beat was blocked or missed there, and it is no sinus interval.
func excludePauses(rr []hrv.Interval) {
	const pause = 1.55
	for i := range rr {
		neighbour := 0.0
		for _, j := range [...]int{i - 1, i + 1} {
			if j >= 0 && j < len(rr) {
				neighbour = math.Max(neighbour, rr[j].MS)
			}
		}
		if rr[i].MS > pause*neighbour {
			rr[i].NN = false
		}
	}
}

// unfitRhythm says why HRV would mean nothing, if that is so.
func unfitRhythm(rr []hrv.Interval) string {
	nn := 0
	for _, v := range rr {
		if v.NN {
			nn++
		}
	}
	if share := float64(nn) / float64(len(rr)); share < minNNShare {
		return fmt.Sprintf("only %.0f %% of the intervals lie between normal beats", 100*share)
	}
	return ""
}
