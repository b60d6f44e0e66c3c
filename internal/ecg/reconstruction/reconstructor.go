package reconstruction

import (
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// MaxLeads is the most leads that a Reconstructor takes.
	MaxLeads = 12

	minRateHz, maxRateHz = 100, 20000
	// recentBeats are searched for a shape that recurs. lookAhead of them follow
	// the beat that is measured.
	recentBeats, lookAhead = 48, 2
	// keptS covers the finder's lag and the beats that wait for their successors.
	keptS = 24
	// longGapS is the gap after which the detectors start afresh.
	longGapS = 10
)

// Options says how components are learned. The zero value learns one set.
type Options struct {
	// PerWave learns a set each for P, QRS and T.
	PerWave bool
	// PerPosture learns only from beats at the accelerometer's present tilt.
	PerPosture bool
}

// A Patch is one rebuilt beat of one lead.
type Patch struct {
	Lead    int
	Start   int64
	Samples []float64
	// Confidence estimates the correlation with the true signal, from 0 to 1.
	Confidence float64
}

// A Tally sums up one lead.
type Tally struct {
	// Beats counts the beats that were judged, and Good those that passed.
	Beats, Good int
	// Rebuilt counts the samples that were rebuilt. NoSource counts those that
	// stayed disturbed for want of a source lead, and Unlearned for want of examples.
	Rebuilt, NoSource, Unlearned int64
}

// A Reconstructor rebuilds the disturbed leads of one recording. It lags by some 4 s
// and five beats.
type Reconstructor struct {
	info    sensors.Info
	emit    func(Patch)
	tallies []Tally

	// Samples are counted from origin, where the latest long gap ended.
	origin, pushed, frames int64
	ecg, accel             []dsp.History[float64]
	finder                 finder

	// Beats are cut up to cutTo. If open, the next has its R wave at r, and
	// detected says whether a detector found it.
	cutTo, settled int64
	open, detected bool
	r, searchedS   float64
	recent         []*beat

	judge     judge
	memory    memory
	families  [MaxLeads][]*example
	rebuilder rebuilder
	seams     [MaxLeads]seam
}

// New returns a Reconstructor that gives its patches to emit, in order of Start. Their
// samples are valid during the call.
func New(info sensors.Info, opts Options, emit func(Patch)) (*Reconstructor, error) {
	if n := len(info.ECG); n < 2 || n > MaxLeads {
		return nil, fmt.Errorf("rebuilding a lead from others takes 2 to %d ECG leads, and there are %d", MaxLeads, n)
	}
	if !(info.RateHz >= minRateHz && info.RateHz <= maxRateHz) {
		return nil, fmt.Errorf("rebuilding leads takes %d to %d samples a second, not %g", minRateHz, maxRateHz, info.RateHz)
	}
	all := only(len(info.ECG)) - 1
	rc := &Reconstructor{
		info: info, emit: emit, tallies: make([]Tally, len(info.ECG)),
		judge:     judge{leads: all},
		memory:    memory{leads: all, perPosture: opts.PerPosture},
		rebuilder: rebuilder{rateHz: info.RateHz, perWave: opts.PerWave},
	}
	rc.rebuilder.habits = &rc.judge.habits
	for lead, signal := range info.ECG {
		if signal.Unit == "mV" {
			rc.judge.calibrated |= only(lead)
		}
	}
	for range recentBeats {
		rc.recent = append(rc.recent, &beat{blank: true})
	}
	return rc, nil
}

// Tallies returns a tally for each lead, up to Settled.
func (rc *Reconstructor) Tallies() []Tally { return rc.tallies }

// Settled returns the index before which no more patches will come.
func (rc *Reconstructor) Settled() int64 { return rc.origin + rc.settled }

// Push takes the next chunk.
func (rc *Reconstructor) Push(c *sensors.Chunk) {
	if rc.finder != nil && c.Start-rc.origin-rc.pushed > rc.samplesIn(longGapS) {
		rc.Flush()
	}
	if rc.finder == nil {
		rc.begin(c.Start)
	}
	rc.feed(nil, c.Start-rc.origin-rc.pushed, math.MaxInt64)
	rc.feed(c, int64(c.Len()), math.MaxInt64)
}

// Flush settles all that was pushed. What was learned is kept.
func (rc *Reconstructor) Flush() {
	if rc.finder == nil {
		return
	}
	end := rc.pushed
	for rc.cutTo < end {
		rc.feed(nil, rc.samplesIn(condition.FrameS), end)
	}
	for range lookAhead + 2 {
		rc.add(rc.cutTo, true)
	}
	rc.finder, rc.settled = nil, end
}

func (rc *Reconstructor) begin(origin int64) {
	histories := func(n int) (h []dsp.History[float64]) {
		for range n {
			h = append(h, dsp.NewHistory[float64](int(rc.samplesIn(keptS))))
		}
		return h
	}
	rc.ecg, rc.accel, rc.finder = histories(len(rc.info.ECG)), histories(len(rc.info.Accel)), newFinder(rc.info)
	rc.origin, rc.pushed, rc.frames, rc.cutTo, rc.settled, rc.open, rc.searchedS = origin, 0, 0, 0, 0, false, -sameBeatS
	for _, b := range rc.recent {
		b.start, b.end = 0, 0
	}
}

// feed takes n samples of c, or lost ones if it is nil, and cuts up to end.
func (rc *Reconstructor) feed(c *sensors.Chunk, n, end int64) {
	var ecg, accel [][]float64
	if c != nil {
		ecg, accel = c.ECG, c.Accel
	}
	frameStart := func(frame int64) int64 { return rc.samplesIn(float64(frame) * condition.FrameS) }
	for done := int64(0); done < n; {
		full := frameStart(rc.frames + 1)
		part := min(n-done, full-rc.pushed)
		extend(rc.ecg, ecg, done, part)
		extend(rc.accel, accel, done, part)
		done += part
		rc.pushed += part
		if rc.pushed == full {
			for lead := range rc.finder {
				rc.finder[lead].push(rc.ecg[lead].Slice(frameStart(rc.frames), full))
			}
			rc.frames++
			rc.cut(min(end, rc.pushed))
		}
	}
}

func extend(histories []dsp.History[float64], signals [][]float64, from, n int64) {
	for i := range histories {
		dst := histories[i].Extend(int(n))
		if signals != nil {
			copy(dst, signals[i][from:])
		} else {
			dsp.Fill(dst, sensors.Lost())
		}
	}
}

// advance takes each waiting beat one stage further, after one was added.
func (rc *Reconstructor) advance() {
	at := len(rc.recent) - 1 - lookAhead
	before, b, after := rc.recent[at-2], rc.recent[at-1], rc.recent[at]
	if !after.blank {
		rc.judge.measure(after, rc.recent)
	}
	var made set
	if b.blank {
		// The short blanks at a recording's ends and in a pause hide nothing.
		if b.end-b.start >= rc.samplesIn(blankS)-1 {
			for lead := range rc.tallies {
				rc.tallies[lead].NoSource += b.end - b.start
			}
		}
	} else {
		rc.judge.decide(before, b, after)
		made = rc.reconstruct(b)
	}
	for lead := range rc.judge.leads.all {
		rc.sew(lead, b, made.has(lead))
	}
	rc.settled = b.start
}

// reconstruct rebuilds what it can of b's disturbed leads, and returns those.
func (rc *Reconstructor) reconstruct(b *beat) (made set) {
	samples := func(lead int) []float64 { return rc.ecg[lead].Slice(b.start, b.end) }
	var sources [MaxLeads]set
	for lead := range rc.tallies {
		t := &rc.tallies[lead]
		t.Beats++
		if b.good.has(lead) {
			t.Good++
			continue
		}
		sources[lead] = rc.memory.sourcesFor(lead, b)
		switch {
		case b.sources == 0:
			t.NoSource += b.end - b.start
		case sources[lead] == 0:
			t.Unlearned += b.end - b.start
		default:
			t.Rebuilt += b.end - b.start
			made |= only(lead)
		}
	}
	if made != 0 {
		rc.memory.compare(b)
	}
	for lead := range made.all {
		rc.families[lead] = rc.memory.family(rc.families[lead][:0], b, sources[lead], lead)
	}
	// Targets with the same source leads and examples are rebuilt together.
	for left := made; left != 0; {
		first := left.first()
		var targets set
		for lead := range left.all {
			if sources[lead] == sources[first] && slices.Equal(rc.families[lead], rc.families[first]) {
				targets |= only(lead)
			}
		}
		rc.rebuilder.rebuild(b, rc.families[first], sources[first], targets, samples)
		left &^= targets
	}
	rc.memory.remember(b, samples)
	return made
}
