package rhythm

import (
	"math"

	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	keepBeats = 64
	// seenBeats sure beats in a row show that there is a heart.
	seenBeats = 4
	// likelyBeats in a row, of the person's own shape, show that it still beats.
	likelyBeats = 3
	// A beat of the dominant shape correlates with it by usualLikeness, and by
	// ownLikeness even in noise.
	usualLikeness, ownLikeness = 0.85, 0.7
	// stepShare is how far from the usual interval a beat still keeps in step.
	stepShare = 0.15
	// sameLikeness is more than a ventricular beat has with a normal one.
	sameLikeness = 0.95
	// The forces tell of a movement up to movementLagS after its first artifact.
	movementLagS = 0.6
	longAgoS     = -100
)

// A pulse holds the recent beats, and how far each can be trusted.
type pulse struct {
	beats  dsp.History[beat]
	finest float64 // the least height of a sure beat
	// seen says that a heart has beaten in this sitting, and size how large its
	// smaller beats are.
	seen bool
	size size

	sureRun, likelyRun int
	// These are the times of the last beat that was sure, that was trusted, that
	// ended a run of likely ones, and that was no artifact of a movement.
	lastSureT, trustedS, heartbeatS, believedS float64
}

type beat struct {
	qrs.Mark
	size size
	// sure says that the signal alone vouches for the beat, and trusted that the
	// one before it was sure too.
	sure, trusted bool
	// inStep says that it has the person's shape, and came at their usual interval.
	inStep bool
	// Of the interval that the beat ends: its length, its gravest obstacle, whether
	// the lead was blind in it, and whether it was too quiet to hide another beat.
	rrS          float64
	obstacle     State
	blind, quiet bool
}

func newPulse(finest float64) pulse {
	p := pulse{beats: dsp.NewHistory[beat](keepBeats), finest: finest}
	p.beats.Append(beat{Mark: qrs.Mark{T: longAgoS}, obstacle: SensorFault})
	p.forget()
	return p
}

// forget starts a new sitting.
func (p *pulse) forget() {
	p.seen, p.sureRun, p.likelyRun = false, 0, 0
	p.lastSureT, p.trustedS, p.heartbeatS = longAgoS, longAgoS, longAgoS
}

// counts reports whether a candidate is a beat to the watch. The detector has no
// scale, so in a long pause it may take up a P wave, or noise. And it goes by
// the rhythm so far, so it may drop a plain beat where the rate doubles at once.
func (p *pulse) counts(m *qrs.Mark) bool {
	const faintest, faint, refractoryS = 0.06, 0.2, 0.25
	plain := m.LogOdds > 4 && m.Likeness > usualLikeness && m.T-p.lastT() > refractoryS
	if !m.Beat && !plain {
		return false
	}
	return !p.seen || m.Height > faint*p.size.height || m.Height > faintest*p.size.height && (m.LogOdds > 2 || m.Likeness > 0.8)
}

// add takes a beat. The result is valid until the next call.
func (p *pulse) add(m *qrs.Mark, t *trace, u *usual) *beat {
	lastT := p.lastT()
	b := p.beats.Next()
	*b = beat{
		Mark:     *m,
		size:     t.largest(m.T-0.06, m.T+0.06),
		rrS:      m.T - lastT,
		obstacle: t.worst(lastT, m.T),
		blind:    t.blind(lastT, m.T),
	}
	from, to := lastT+afterBeatS, m.T-beforeBeatS
	b.quiet = b.rrS < MaxAsystoleS && t.quiet(from, to, &p.size) && t.quiet(from, to, &b.size) && !t.creeps(from, to, u.restingSwing())
	moving := t.moved(m.T-movementLagS, m.T+movementLagS)
	if moving {
		b.obstacle = max(b.obstacle, Moving)
	}
	visible := m.Height > p.finest && !t.blind(m.T, m.T)
	b.sure = visible && m.Sure()
	likely := visible && m.LogOdds > 0 && m.Likeness > ownLikeness
	b.inStep = likely && math.Abs(b.rrS-u.rrS) < stepShare*u.rrS

	if likely || !moving {
		p.believedS = m.T
	}
	p.likelyRun = extend(p.likelyRun, likely || b.sure, b.rrS < longestRRS)
	if p.likelyRun >= likelyBeats {
		p.heartbeatS = m.T
	}
	p.sureRun = extend(p.sureRun, b.sure, !b.blind)
	if !b.sure {
		return b
	}
	p.learnSize(b.size)
	p.seen, p.lastSureT = p.seen || p.sureRun >= seenBeats, m.T
	b.trusted = p.seen && p.sureRun >= 2
	if b.trusted {
		p.trustedS = m.T
	}
	return b
}

// extend returns the length of a run after one more beat.
func extend(run int, belongs, follows bool) int {
	switch {
	case !belongs:
		return 0
	case !follows:
		return 1
	}
	return run + 1
}

// learnSize follows small beats quickly and large ones slowly, because it is the
// small ones that noise could hide.
func (p *pulse) learnSize(s size) {
	if !p.seen && p.sureRun == 1 {
		p.size = s
	}
	follow := func(old, v float64) float64 {
		if v < old {
			return old + 0.3*(v-old)
		}
		return old + 0.1*(dsp.Min(v, 2*old)-old)
	}
	p.size = size{follow(p.size.sharp, s.sharp), follow(p.size.whole, s.whole), follow(p.size.height, s.height)}
}

func (p *pulse) lastT() float64 { return p.beats.At(p.beats.End() - 1).T }

// last returns the latest n beats. Those from before the recording are zero.
func (p *pulse) last(n int) []beat { return p.beats.Slice(p.beats.End()-int64(n), p.beats.End()) }

// since returns the remembered beats after t.
func (p *pulse) since(t float64) []beat {
	n := 0
	for n < int(min(p.beats.End()-1, keepBeats)) && p.beats.At(p.beats.End()-1-int64(n)).T > t {
		n++
	}
	return p.last(n)
}

func (b *beat) isTrusted() bool { return b.trusted }
func (b *beat) keptStep() bool  { return b.inStep }

// own reports whether a beat is the person's usual one, by its timing or by its
// very shape, as in a tachycardia from above the ventricles.
func (b *beat) own() bool { return b.inStep || b.sure && b.Likeness > sameLikeness }

// share returns how much of a stretch lay in intervals that ended in such beats.
func (p *pulse) share(fromS, toS float64, such func(*beat) bool) float64 {
	var sumS float64
	beats := p.since(fromS)
	for i := range beats {
		if b := &beats[i]; such(b) {
			sumS += min(b.rrS, b.T-fromS)
		}
	}
	return sumS / (toS - fromS)
}

// steadyFor reports whether the heart has beaten for that long with no pause,
// on the word of mostly sure beats. Those in a movement do not count, because the
// jerks of a fit are sharp and alike, and soon pass for the person's own beats.
func (p *pulse) steadyFor(seconds, pauseS float64) bool {
	beats, sure := p.since(p.lastT()-seconds), 0
	for i := range beats {
		if beats[i].rrS >= pauseS || beats[i].blind {
			return false
		}
		if beats[i].sure && beats[i].obstacle < Moving {
			sure++
		}
	}
	return 2*sure > len(beats)
}
