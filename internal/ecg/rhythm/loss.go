package rhythm

import "math"

const (
	// The beats have faded when one is under fadedShare of the usual height, and
	// the one before it under fadingShare. Breathing alone takes a capacitive beat
	// down to about 0.6.
	fadedShare, fadingShare = 0.45, 0.8
	// upsetFactor times the usual height is more than any heart gives.
	upsetFactor = 6
	// Beats were hard to read if under readableShare of the trustS before the last
	// one lay between trusted beats, or none came in the obscuredS before a sign.
	readableShare, trustS, obscuredS = 0.5, 10, 3
	// The heartbeat is back when that share of the last regainedS was trusted.
	regainedS = 5
)

// A loss gathers what has happened to a lead since its heartbeat was last trusted.
type loss struct{ heard testimony }

// follow takes the frames whose beats have just been decided.
func (l *loss) follow(frames []frame, u *usual) {
	for i := range frames {
		f := &frames[i]
		l.heard.add(moved, f.moved)
		l.heard.add(upset, f.obstacle == Saturated || f.obstacle == SensorFault)
		if u.known() {
			l.heard.add(upset, f.height > upsetFactor*u.size.height)
			l.heard.add(crept, math.Abs(f.baseline-u.baseline) > u.restingSwing())
		}
	}
}

// noteTrusted takes a trusted beat. What was held against the electrode is dropped
// once the heartbeat is back, which a few chance hits in noise do not show.
func (l *lead) noteTrusted(b *beat) {
	if l.pulse.share(b.T-regainedS, b.T, (*beat).isTrusted) > readableShare {
		if l.loss.heard.has(moved) || l.loss.heard.has(upset) {
			l.usual.settle(b, &l.trace)
		}
		l.loss.heard = 0
	}
	share, shareBefore := b.Height/l.usual.height, l.pulse.last(2)[0].Height/l.usual.height
	shrinking := shareBefore < fadedShare || shareBefore < fadingShare && b.Likeness > usualLikeness
	l.loss.heard.add(faded, share < fadedShare && shrinking)
}

// witnessLoss returns how the heartbeat was lost, for a sign that began at onsetS.
func (l *lead) witnessLoss(onsetS float64) testimony {
	heard := l.loss.heard
	if !l.pulse.seen {
		return heard&(1<<moved|1<<upset) | 1<<neverBeat
	}
	lastS := l.pulse.trustedS
	heard.add(obscured, onsetS-lastS > obscuredS || l.pulse.share(lastS-trustS, lastS, (*beat).isTrusted) < readableShare)
	return heard
}
