package rhythm

const (
	// shownS of silence is longer than the pause after an ectopic beat. From
	// there on, the ECG has shown an arrest whatever happens to the electrode.
	shownS = 2.5
	// Silence gains strength for overtimeS after it has become certain by itself.
	overtimeS = 6
	// A silence is forgotten once a still body has not shown it for lapseS.
	lapseS = 15
	// togetherS is how far apart two leads may place the last beat of all.
	togetherS = 1.5
)

// silence is a quiet line where beats should be.
type silence struct {
	showing
	// afterT is the time of the beat that it follows.
	afterT float64
}

// measureSilence takes the strength of the silence that reaches up to time t.
// A movement only hides a silence, which keeps its witnesses for when it shows again.
func (l *lead) measureSilence(t float64) {
	s, lastT, limitS := &l.silence, l.pulse.lastT(), l.opts.AsystoleS
	leastS := min(shownS, limitS)
	if !l.pulse.seen || t-lastT < leastS || l.waves.likely() {
		return
	}
	quietS := l.trace.quietFor(t, lastT, &l.pulse.size)
	if quietS < leastS {
		return
	}
	if s.strength == 0 || l.pulse.believedS > s.afterT {
		s.afterT = lastT
		s.loss = l.witnessLoss(t - quietS)
		s.loss.add(pickupChanged, l.pickupChanged(l.trace.between(t-quietS, t-beforeBeatS)))
	}
	s.strength = certain*min(quietS/limitS, 1) + min(max(quietS-limitS, 0), overtimeS)
	s.seenS = t
}

// expireSilence forgets a silence that a beat has ended, or that has lapsed.
func (l *lead) expireSilence(t float64) {
	s := &l.silence
	if s.strength == 0 {
		return
	}
	lapsed := t-s.seenS > lapseS && l.trace.worst(t-lapseS, t) == Watching
	if lapsed || l.pulse.believedS > s.afterT {
		*s = silence{}
	}
}

// doubted reports whether a flat line on this lead would be put down to the electrode.
func (l *lead) doubted() bool {
	if l.silence.strength > 0 {
		return l.silence.loss&doubts != 0
	}
	return l.loss.heard&doubts != 0
}

// beatDuring reports whether the lead had a trusted beat during another's
// silence, other than the beat that ended it on both.
func (l *lead) beatDuring(s *silence) bool {
	last := &l.pulse.last(1)[0]
	endedBoth := last.trusted && last.T-last.rrS < s.afterT+togetherS && last.T > s.seenS-togetherS/3
	return l.pulse.trustedS > s.afterT+togetherS && !endedBoth
}
