package leads

import (
	"fmt"
	"math"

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
	// Rebuilt counts samples. So do NoSource and Unlearned, which were
	// disturbed and left so: no lead was good, or nothing was learned yet.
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

	// Beats are cut up to cutTo. If open, the next has its R wave at r.
	cutTo, settled int64
	open           bool
	r, searchedS   float64
	recent         []*beat

	judge     judge
	memory    memory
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
	m := &Reconstructor{
		info: info, emit: emit, tallies: make([]Tally, len(info.ECG)),
		judge:     judge{leads: all},
		memory:    memory{leads: all, perPosture: opts.PerPosture},
		rebuilder: rebuilder{rateHz: info.RateHz, perWave: opts.PerWave},
	}
	for lead, signal := range info.ECG {
		if signal.Unit == "mV" {
			m.judge.calibrated |= only(lead)
		}
	}
	for range recentBeats {
		m.recent = append(m.recent, &beat{blank: true})
	}
	return m, nil
}

// Tallies returns a tally for each lead, up to Settled.
func (m *Reconstructor) Tallies() []Tally { return m.tallies }

// Settled returns the index before which no more patches will come.
func (m *Reconstructor) Settled() int64 { return m.origin + m.settled }

// Push takes the next chunk.
func (m *Reconstructor) Push(c *sensors.Chunk) {
	if m.finder != nil && c.Start-m.origin-m.pushed > m.samplesIn(longGapS) {
		m.Flush()
	}
	if m.finder == nil {
		m.begin(c.Start)
	}
	m.feed(nil, c.Start-m.origin-m.pushed, math.MaxInt64)
	m.feed(c, int64(c.Len()), math.MaxInt64)
}

// Flush settles all that was pushed. What was learned is kept.
func (m *Reconstructor) Flush() {
	if m.finder == nil {
		return
	}
	end := m.pushed
	for m.cutTo < end {
		m.feed(nil, m.samplesIn(condition.FrameS), end)
	}
	for range lookAhead + 2 {
		m.add(m.cutTo, true)
	}
	m.finder, m.settled = nil, end
}

func (m *Reconstructor) begin(origin int64) {
	histories := func(n int) (h []dsp.History[float64]) {
		for range n {
			h = append(h, dsp.NewHistory[float64](int(m.samplesIn(keptS))))
		}
		return h
	}
	m.ecg, m.accel, m.finder = histories(len(m.info.ECG)), histories(len(m.info.Accel)), newFinder(m.info)
	m.origin, m.pushed, m.frames, m.cutTo, m.settled, m.open, m.searchedS = origin, 0, 0, 0, 0, false, -sameBeatS
	for _, b := range m.recent {
		b.start, b.end = 0, 0
	}
}

// feed takes n samples of c, or lost ones if it is nil, and cuts up to end.
func (m *Reconstructor) feed(c *sensors.Chunk, n, end int64) {
	var ecg, accel [][]float64
	if c != nil {
		ecg, accel = c.ECG, c.Accel
	}
	frameStart := func(frame int64) int64 { return m.samplesIn(float64(frame) * condition.FrameS) }
	for done := int64(0); done < n; {
		full := frameStart(m.frames + 1)
		part := min(n-done, full-m.pushed)
		extend(m.ecg, ecg, done, part)
		extend(m.accel, accel, done, part)
		done += part
		m.pushed += part
		if m.pushed == full {
			for lead := range m.finder {
				m.finder[lead].push(m.ecg[lead].Slice(frameStart(m.frames), full))
			}
			m.frames++
			m.cut(min(end, m.pushed))
		}
	}
}

func extend(histories []dsp.History[float64], signals [][]float64, from, n int64) {
	for i := range histories {
		dst := histories[i].Extend(int(n))
		if signals != nil {
			copy(dst, signals[i][from:])
			continue
		}
		for k := range dst {
			dst[k] = sensors.Lost()
		}
	}
}

// advance takes each waiting beat one stage further, after one was added.
func (m *Reconstructor) advance() {
	at := len(m.recent) - 1 - lookAhead
	before, b, after := m.recent[at-2], m.recent[at-1], m.recent[at]
	if !after.blank {
		m.judge.measure(after, m.recent)
	}
	var made set
	if b.blank {
		// The short blanks at a recording's ends and in a pause hide nothing.
		if b.end-b.start >= m.samplesIn(blankS)-1 {
			for lead := range m.tallies {
				m.tallies[lead].NoSource += b.end - b.start
			}
		}
	} else {
		m.judge.decide(before, b, after)
		made = m.mend(b)
	}
	for lead := range m.judge.leads.all {
		m.sew(lead, b, made.has(lead))
	}
	m.settled = b.start
}

// mend rebuilds what it can of b's disturbed leads, and returns those.
func (m *Reconstructor) mend(b *beat) (made set) {
	samples := func(lead int) []float64 { return m.ecg[lead].Slice(b.start, b.end) }
	var witnesses [MaxLeads]set
	for lead := range m.tallies {
		t := &m.tallies[lead]
		t.Beats++
		if b.good.has(lead) {
			t.Good++
		} else if b.witnesses == 0 {
			t.NoSource += b.end - b.start
		} else if witnesses[lead] = m.memory.witnessesFor(lead, b); witnesses[lead] == 0 {
			t.Unlearned += b.end - b.start
		} else {
			t.Rebuilt += b.end - b.start
			made |= only(lead)
		}
	}
	// Targets are rebuilt together where that costs them no examples.
	for left := made; left != 0; {
		var from, targets set
		for lead := range left.all {
			if targets == 0 {
				from = witnesses[lead]
			} else if witnesses[lead] != from || m.memory.holding(from|targets|only(lead), b) < min(mostExamples,
				max(m.memory.holding(from|targets, b), m.memory.holding(from|only(lead), b))) {
				continue
			}
			targets |= only(lead)
		}
		m.rebuilder.rebuild(b, m.memory.recall(b, from, targets), from, targets, samples)
		left &^= targets
	}
	m.memory.remember(b, samples)
	return made
}
