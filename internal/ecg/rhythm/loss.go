package rhythm

import "math"

const (
	// The beats have faded when one is under fadedShare of the usual height, and
	// the one before it under fadingShare. Breathing alone takes a capacitive beat
	// down to about 0.6.
	fadedShare, fadingShare = 0.45, 0.8
	// upsetFactor times the usual height is more than any heart gives.
	upsetFactor = 6
	// The baseline has crept once it is further from the usual than creepShare of
	// that height, and swayFactor times its usual sway.
	swayFactor = 2
	// Beats were hard to read if under readableShare of the trustS before the last
	// one lay between trusted beats, or none came in the obscuredS before a sign.
	readableShare, trustS, obscuredS = 0.5, 10, 3
)

// A loss gathers what has happened to a lead since its last trusted beat.
type loss struct{ heard testimony }

// follow takes the frames whose beats have just been decided.
func (l *loss) follow(frames []frame, u *usual) {
	for i := range frames {
		f := &frames[i]
		l.heard.add(moved, f.moved)
		l.heard.add(upset, f.obstacle == Saturated || f.obstacle == SensorFault)
		if u.known() {
			l.heard.add(upset, f.height > upsetFactor*u.size.height)
			l.heard.add(crept, math.Abs(f.baseline-u.baseline) > creepShare*u.size.height+swayFactor*u.sway)
		}
	}
}

// restart takes a trusted beat, after which nothing has been lost unless the
// person's own beats are fading.
func (l *loss) restart(before, b *beat, u *usual) {
	shrinking := b.Height < fadedShare*u.height && before.Height < fadingShare*u.height
	l.heard = 0
	l.heard.add(faded, shrinking && b.Likeness > usualLikeness)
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
