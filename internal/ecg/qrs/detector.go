package qrs

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	// DelayFrames is the number of frames after its own by which a beat has
	// been decided. The last allows for an R wave that precedes its peak of energy.
	DelayFrames = lookAhead + decisionLag + 1

	decisionLag = 5 // frames for which a candidate is followed before it is decided
	// startFrames are heard before the first candidate, to know what is loud.
	startFrames = 7
	paceReach   = 15 // samples by which a spike may lead its beat's peak
	// sameBeatS is the distance within which two candidates stand for one beat.
	sameBeatS = 0.12
	// ecgFrames reach from the present to the beat before the one being decided, in a run.
	ecgFrames = DelayFrames + 6
)

// A Mark is the decision on one candidate.
type Mark struct {
	T    float64
	Beat bool
	// P is the probability that there is a beat here, given the rhythm, and
	// LogOdds the score from the signal alone.
	P, LogOdds float64
	// Loudness is the energy in 8–31 Hz over that of recent beats, and Clarity
	// the energy over the noise, both as binary logarithms.
	Loudness, Clarity float64
	// Height is the size of the largest wave, in the unit of the signal.
	Height float64
	// Likeness is the correlation with the person's dominant shape, or NaN
	// while there is none, and Distance the relative energy of the difference.
	// Familiarity is the best correlation with any shape that has recurred.
	Likeness, Distance, Familiarity float64
	// Paced says that a pacemaker's spike came with it.
	Paced bool
	// Surprise is the negative logarithm of how well the interval that ends in
	// this beat fits the rhythm.
	Surprise float64
	// Run says, from 0 to 1, how surely a beat belongs to a fast run: whether a
	// neighbour comes soon, and is like it.
	Run float64
}

// Sure reports whether the signal alone vouches for a beat: it scores high, stands
// out from the noise, and has a shape that has recurred.
func (m *Mark) Sure() bool { return m.LogOdds > SureLogOdds && m.Clarity > 1.5 && m.Familiarity > 0.8 }

// A Scorer gives the log-odds that the candidate at time t is a beat.
type Scorer func(t float64, features []float32) float64

// A Detector finds the beats of one lead.
type Detector struct {
	scorer    Scorer
	ecg       dsp.History[float64]
	energies  energies
	templates templates
	rhythm    rhythm
	lattice   lattice
	features  [Features]float32

	proposed  int64   // how many frames have had their candidates proposed
	lastPeak  int64   // the block of the latest candidate
	rising    bool    // the energy still rose at the end of the last frame proposed
	undecided int64   // first node without a decision
	carried   float64 // probability that earlier candidates leave to the next
	marks     []Mark

	likely       candidate // the latest with a positive score
	clutter      float64   // fading count of loud candidates with a negative score
	last         Mark      // the latest beat
	lastBeat     candidate // its candidate
	lastRRS      float64
	logBeat      sample  // energy of recent beats
	logSharpness float64 // the sharpness of recent beats
	likeness     float64 // the correlation of recent beats with their templates
	learned      int     // beats learned from
	learnedT     float64
}

// New returns a detector that scores with the shipped net.
func New() *Detector { return NewWith(Shipped()) }

// NewWith returns a detector with another scorer, such as one being fitted.
func NewWith(scorer Scorer) *Detector {
	const longAgoS = -100
	return &Detector{
		scorer: scorer, energies: newEnergies(), rhythm: newRhythm(), lattice: newLattice(),
		ecg:     dsp.NewHistory[float64](ecgFrames * condition.FrameLen),
		marks:   make([]Mark, 0, maxLinks),
		logBeat: sample{math.NaN(), math.NaN(), math.NaN(), math.NaN()},
		likely:  candidate{t: longAgoS}, last: Mark{T: longAgoS}, lastBeat: candidate{t: longAgoS},
		learnedT: longAgoS, lastPeak: -peakReach - 1,
	}
}

// Push takes the next frame, and returns the decisions that it completes, in
// the order of their peaks. They are valid until the next call.
func (d *Detector) Push(f *condition.Frame) []Mark {
	copy(d.ecg.Extend(condition.FrameLen), f.ECG[:])
	d.energies.push(f)
	d.marks = d.marks[:0]
	if frames := d.energies.frames.End(); frames >= startFrames {
		for ; d.proposed < frames-lookAhead; d.proposed++ {
			d.propose(d.proposed)
		}
		d.decide()
		if frames%5 == 0 && float64(frames)*condition.FrameS-d.last.T > 2*longestRRS {
			d.rhythm.fade()
		}
	}
	return d.marks
}

// Levels describe the energy in each band. They are valid until the next Push.
type Levels struct {
	// Typical is its mean binary logarithm in the latest frame, and Peak the
	// energy itself in the loudest 40 ms of that frame.
	Typical, Peak *condition.Sample
	// Beats is its binary logarithm in recent beats, or NaN before any.
	Beats *condition.Sample
}

// Levels returns those of the latest frame.
func (d *Detector) Levels() Levels {
	latest := d.energies.frames.End() - 1
	return Levels{&d.energies.frames.At(latest).meanLog, d.energies.peaks.At(latest), &d.logBeat}
}

// decide settles the candidates that have been followed for long enough.
func (d *Detector) decide() {
	due := (d.proposed - decisionLag) * condition.FrameLen
	nodes := d.lattice.nodes.Slice(d.undecided, d.lattice.nodes.End())
	if len(nodes) == 0 || nodes[0].at >= due {
		return
	}
	d.lattice.weigh(d.undecided, float64(d.proposed)*condition.FrameS, &d.rhythm)
	for ; len(nodes) > 0 && nodes[0].at < due; nodes = nodes[1:] {
		d.undecided++
		n, p := &nodes[0], nodes[0].p+d.carried
		d.carried = 0
		if len(nodes) > 1 && nodes[1].t-n.t < sameBeatS {
			if nodes[1].p > n.p {
				d.carried = p
				continue
			}
			p += nodes[1].p
		}
		since := n.t - d.last.T
		if since < sameBeatS {
			continue
		}
		m := d.mark(&n.candidate, dsp.Min(p, 1))
		m.Beat = p > 0.5 && since >= refractoryS
		if m.Beat {
			m.Run = d.inRun(&n.candidate, nodes[1:])
			m.Surprise = -math.Log(d.link(&d.lastBeat, &n.candidate))
			d.learn(&n.candidate, &m)
		}
		d.marks = append(d.marks, m)
	}
}

func (d *Detector) mark(c *candidate, p float64) Mark {
	m := Mark{
		T: c.t, P: p, LogOdds: c.logOdds, Loudness: c.loudness, Clarity: c.clarity, Height: c.height,
		Likeness: c.dominant.corr, Distance: c.dominant.distance, Familiarity: dsp.Max(c.dominant.corr, c.echo),
	}
	for _, f := range d.energies.frames.Slice(max(c.at-paceReach, 0)/condition.FrameLen, (c.at+coreReach)/condition.FrameLen+1) {
		m.Paced = m.Paced || f.spike
	}
	if c.dominant.id == 0 {
		m.Likeness = math.NaN()
	}
	if t := d.templates.byID(c.other.id); t != nil && t.beats > establishedBeats {
		m.Familiarity = dsp.Max(m.Familiarity, c.other.corr)
	}
	return m
}

// learn updates what is known of the person from a beat, as far as the signal
// alone vouches for it: a rhythm must not confirm itself.
func (d *Detector) learn(c *candidate, m *Mark) {
	rrS := m.T - d.last.T
	d.rhythm.learn(rrS, m.P*d.last.P*sureness(dsp.Min(m.LogOdds, d.last.LogOdds)))
	premature := rrS < 0.87*dsp.Clamp(d.lastRRS, d.rhythm.meanS, 1.5*d.rhythm.meanS)
	d.last, d.lastBeat, d.lastRRS = *m, *c, rrS
	if m.P < 0.9 || m.LogOdds < 1.5 {
		return
	}
	clean := dsp.Clamp((c.clarity-1)/3, 0.05, 1)
	d.learned++
	d.learnedT = m.T
	if d.learned == 1 {
		d.logBeat = c.logEnergy
	}
	rate := dsp.Max(0.15*clean, 1/float64(d.learned))
	for b := range bands {
		d.logBeat[b] += rate * (c.logEnergy[b] - d.logBeat[b])
	}
	d.logSharpness += rate * (c.logSharpness - d.logSharpness)
	d.likeness += 0.1 * (dsp.Max(c.dominant.corr, c.other.corr) - d.likeness)
	d.learnShape(c, clean, premature)
}

func sureness(logOdds float64) float64 { return dsp.Clamp(logOdds/4, 0.1, 1) }

func (d *Detector) learnShape(c *candidate, clean float64, premature bool) {
	const markLoyalty = 1.5
	x, best := &d.energies.samples, &c.dominant
	// Noise lowers the correlation of any beat, so less is asked of a noisy one:
	// about 0.85 of what a true beat of that clarity is left with.
	least := sameShape - 0.35*(1-clean)
	if best.corr < least && c.other.corr > best.corr {
		best = &c.other
	}
	t := d.templates.byID(best.id)
	switch {
	case t != nil && best.corr > least:
		t.absorb(x, best.centre, clean*dsp.Max(0.08, 1/(t.beats+1)))
	case clean > 0.4 || d.templates.dominant().beats < establishedBeats:
		t = d.templates.start(x, float64(c.at), dsp.Clamp(c.t*condition.RateHz-float64(c.at), -coreReach, coreReach))
	default:
		return
	}
	t.remark(markLoyalty)
	d.templates.count(t, premature)
}
