package beatclass

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

// keepFrames covers the lag of a step's verdict, and the start of a wave before its first beat.
const keepFrames = 26

const (
	plainProbability = 0.9
	// runOdds favour a V for a beat that follows one fast. The net does not know
	// what it has said, and the beats of a run distort each other.
	runOdds = 3
	// bluntRoundness lies above the roundest ventricular waves of the public recordings,
	// at 1.5, and below made-up pulses of blood pressure, from 1.7.
	bluntRoundness = 1.6
	// unseenS without a beat is more likely a lost electrode than a pause.
	unseenS = 3
)

// A Classifier classes the beats of one lead.
type Classifier struct {
	scorer         Scorer
	ecg, sharpness dsp.History[float64]
	lost           dsp.History[bool] // by frame
	families       families
	timing         timing
	lastClass      Class
	beat, before   beat
	features       [Features]float32
}

// A beat is what is measured of one.
type beat struct {
	wave    wave
	outline outline
	habits
	mark   qrs.Mark
	family *family
	// The intervals around it, as binary logarithms of seconds.
	rr, nextRR, furtherRR float64
	// likeness is its correlation with the reference.
	likeness float64
}

// New returns a classifier that asks the shipped net.
func New() *Classifier { return NewWith(shippedScorer()) }

// NewWith returns a classifier with another scorer, such as one being fitted.
func NewWith(scorer Scorer) *Classifier {
	return &Classifier{
		scorer:    scorer,
		ecg:       dsp.NewHistory[float64](keepFrames * condition.FrameLen),
		sharpness: dsp.NewHistory[float64](keepFrames * condition.FrameLen),
		lost:      dsp.NewHistory[bool](2 * keepFrames),
		families:  families{usualDistance: 0.03},
		timing:    newTiming(),
		before:    beat{likeness: 1},
	}
}

// AddFrame takes the next frame of the lead.
func (c *Classifier) AddFrame(f *condition.Frame) {
	c.lost.Append(f.Lost > 0)
	copy(c.ecg.Extend(condition.FrameLen), f.ECG[:])
	copy(c.sharpness.Extend(condition.FrameLen), f.Sharpness[:])
}

// A Verdict is what a beat is taken for.
type Verdict struct {
	Class Class
	// Family counts from 1, and is 0 while the beat is like no other.
	Family int
	// Plain marks a beat that is surely normal, and so like the one before and its
	// family that the interval between the two can be trusted.
	Plain bool
	// Doubtful marks a beat that is not surely of the prevailing rhythm, whatever its class.
	Doubtful bool
	// Blunt marks a beat whose family has none of the sharp bends of a QRS complex.
	Blunt bool
}

// Classify judges beats[0], which the others follow. Each beat must be given in that
// place once, in order, from 3.2 to 4.6 s before the end of the latest frame.
func (c *Classifier) Classify(beats []qrs.Mark) Verdict {
	b, t := &c.beat, &c.timing
	b.mark = beats[0]
	b.wave.cut(&c.ecg, b.mark.T*condition.RateHz)
	b.outline.measure(&b.wave)
	if c.missedSince(t.lastT, b.mark.T) {
		t.forget()
	}
	b.rr, b.nextRR, b.furtherRR = t.around(beats)

	f, distance := c.families.find(&b.outline)
	sameFamily := f == c.families.last
	b.family, b.habits = f, c.habitsOf(b, f, distance)
	c.families.add(f, b)

	c.describe(beats[1:])
	t.add(b.mark.T, b.rr, sameFamily)
	t.weigh(b.mark.LogOdds > qrs.SureLogOdds)
	c.before = *b
	p := c.scorer(b.mark.T, c.features[:])
	f.vote(&p)
	if c.lastClass == V && b.rr < tachycardiaOctaves {
		p.favour(V, runOdds)
	}
	if b.ledBySinusNode() {
		p[N], p[S] = p[N]+p[S], 0
	}
	plain := p[N] > plainProbability && sameFamily && f.beats >= memoryBeats/2 && distance < minJoin
	c.lastClass = p.class()
	return Verdict{
		Class: c.lastClass, Family: f.id, Plain: plain,
		Doubtful: p[N]+p[P] <= plainProbability, Blunt: f.outline.roundness > bluntRoundness,
	}
}

// missedSince reports whether beats may have gone unseen between two, so that the
// rate may have changed by any amount.
func (c *Classifier) missedSince(lastT, t float64) bool {
	return t-lastT > unseenS || slices.Contains(c.lost.Slice(int64(lastT/condition.FrameS), int64(t/condition.FrameS)+1), true)
}

// ledBySinusNode reports whether a beat has the very P wave of its family, and is no
// earlier than a deep breath can make it. Then no timing can make it ectopic.
func (b *beat) ledBySinusNode() bool {
	const sameP, breathOctaves = 0.95, -0.32 // a fifth early
	return b.early > breathOctaves && b.family.pSteadiness > sameP && b.outline.pLikeness(&b.family.outline) > sameP
}

func (c *Classifier) habitsOf(b *beat, f *family, distance float64) habits {
	h := habits{
		early: dsp.Clamp(b.rr-c.timing.usual, -1.5, 1), wait: dsp.Clamp(b.nextRR-c.timing.usual, -1.5, 1),
		change: -3, pEnergy: b.outline.pEnergy, distance: dsp.Min(distance, maxJoin),
	}
	if f.beats > 0 {
		h.change = log2(math.Abs(b.rr-f.lastRR) + 0.004)
	}
	if f == c.families.last {
		h.repeats = 1
	}
	if b.mark.Paced {
		h.spike = 1
	}
	r := int64(math.Round(b.mark.T * condition.RateHz))
	bends := c.sharpness.Slice(r+wideFrom-rIndex, r+wideTo-rIndex)
	at := floats.MaxIdx(bends)
	h.tip = dsp.Clamp(log2(bends[at])/2-log2(b.outline.height), -7, 1)
	h.tipEarly = b.outline.centre - float64(at+wideFrom-rIndex)
	return h
}
