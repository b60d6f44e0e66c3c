package pipeline

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/sensors"
)

// sameBeatS is the most by which two leads place one beat apart.
const sameBeatS = 0.15

// loyalty is how much likelier to be right another lead must be to take over.
const loyalty = 0.02

// loneWariness multiplies the odds that a lead is wrong when it alone passes,
// and another is disturbed. Movement reaches all electrodes at once, and the best
// of several tries is often a lucky one: such steps hold most of the wrong beats.
const loneWariness = 2

// A chooser takes each step from one usable lead, and keeps to that lead for as
// long as no other is clearly better. Each lead has its R wave at another moment of the beat,
// so the chooser learns by how much, and a change of lead moves no beat.
type chooser struct {
	leads  []leadChoice
	chosen int
	beats  []appraisal.Beat
	lastT  float64
	linked bool // the step before was usable
}

type leadChoice struct {
	name    string
	verdict Quality
	// offsetS is how much later than the common time line it has a beat, from
	// that many beats which it shared with the chosen lead.
	offsetS float64
	shared  int
	before  []appraisal.Beat // of the step before
}

// newChooser returns nil if there is only one lead to choose.
func newChooser(signals []sensors.Signal) *chooser {
	if len(signals) == 1 {
		return nil
	}
	c := &chooser{lastT: math.Inf(-1)}
	for _, s := range signals {
		c.leads = append(c.leads, leadChoice{name: s.Name})
	}
	return c
}

// choose returns the verdict on a step, and its beats, which are valid until the
// next call. The first lead has been judged already.
func (c *chooser) choose(steps []*appraisal.Step, first Quality, g gate) (Quality, []appraisal.Beat) {
	if c == nil {
		return first, steps[0].Beats
	}
	usable := c.judge(steps, first, g)
	best := 0
	for i := range c.leads {
		if c.leads[i].rank() > c.leads[best].rank() {
			best = i
		}
	}
	before := c.chosen
	if l := &c.leads[c.chosen]; !l.verdict.Usable || c.leads[best].rank() > l.rank()+loyalty {
		c.chosen = best
	}
	// An electrode that has just lifted looks like a pause, until it is a long one.
	for i := range c.leads {
		if c.leads[i].verdict.Usable && len(steps[c.chosen].Beats) == 0 && c.hasNewBeat(&c.leads[i], steps[i]) {
			c.chosen = i
		}
	}
	l := &c.leads[c.chosen]
	c.take(l, steps[c.chosen])
	if c.chosen != before && l.shared == 0 && len(c.beats) > 0 {
		c.beats[0].Kind = qrs.Unknown // its interval is off by an unknown offset
	}
	for i := range c.leads {
		other := &c.leads[i]
		if other.verdict.Usable {
			c.learnOffset(other, steps[i])
		}
		other.before = append(other.before[:0], steps[i].Beats...)
	}
	q := l.verdict
	q.Lead, q.UsableLeads, c.linked = l.name, usable, q.Usable
	return q, c.beats
}

// lead returns the lead of the latest step, and how much later it has each beat
// than the common time line.
func (c *chooser) lead() (index int, offsetS float64) {
	if c == nil {
		return 0, 0
	}
	return c.chosen, c.leads[c.chosen].offsetS
}

// judge gives each lead its verdict, and returns how many are usable.
func (c *chooser) judge(steps []*appraisal.Step, first Quality, g gate) (usable int) {
	c.leads[0].verdict = first
	passed, disturbed := 0, false
	for i := range c.leads {
		q := &c.leads[i].verdict
		if i > 0 {
			*q = g.judge(steps[i])
		}
		if q.Usable {
			usable++
			passed = i
		}
		disturbed = disturbed || q.Reason == ReasonNoise || q.Reason == ReasonSaturated
	}
	if usable != 1 || !disturbed {
		return usable
	}
	lone := &c.leads[passed]
	lone.verdict = g.quality(steps[passed], g.verdict(steps[passed], loneWariness))
	if !lone.verdict.Usable {
		return 0
	}
	return 1
}

// rank prefers a usable lead whose offset is known, and among unusable ones a
// lead that has a signal at all, whose reason says the most.
func (l *leadChoice) rank() float64 {
	switch {
	case l.verdict.Usable && l.shared > 0:
		return 2 + l.verdict.P
	case l.verdict.Usable:
		return 1 + l.verdict.P
	case l.verdict.Reason == ReasonGap:
		return -1
	}
	return l.verdict.P
}

// hasNewBeat reports whether a lead has a beat that no other can place outside the step.
func (c *chooser) hasNewBeat(l *leadChoice, s *appraisal.Step) bool {
	isNew := func(b appraisal.Beat) bool {
		t := b.T - l.offsetS
		return b.Kind == qrs.Normal && t > max(c.lastT+sameBeatS, s.Start-sameBeatS/2) && t < s.End-sameBeatS/2
	}
	return slices.ContainsFunc(l.before, isNew) || slices.ContainsFunc(s.Beats, isNew)
}

// take puts a lead's beats on the common time line, which can carry one across
// the edge of its step.
func (c *chooser) take(l *leadChoice, s *appraisal.Step) {
	from := s.Start
	if c.linked || !l.verdict.Usable {
		from -= sameBeatS
	}
	c.beats = c.beats[:0]
	for _, beats := range [...][]appraisal.Beat{l.before, s.Beats} {
		for _, b := range beats {
			b.T -= l.offsetS
			if b.T >= max(from, 0) && b.T < s.End && b.T > c.lastT+sameBeatS {
				c.beats, c.lastT = append(c.beats, b), b.T
			}
		}
	}
}

func (c *chooser) learnOffset(l *leadChoice, s *appraisal.Step) {
	const memoryBeats = 10
	for _, own := range s.Beats {
		for _, common := range c.beats {
			if offsetS := own.T - common.T; math.Abs(offsetS) < sameBeatS && own.Kind == qrs.Normal && common.Kind == qrs.Normal {
				l.shared++
				l.offsetS += (offsetS - l.offsetS) / float64(min(l.shared, memoryBeats))
			}
		}
	}
}
