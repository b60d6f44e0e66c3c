package rhythm

import "github.com/seatecg/seatecg/internal/ecg/lifesigns"

// A State says whether the rhythm can be watched, and if not, why.
type State uint8

// The states. Where several hold on one lead, the last of them is named.
const (
	Watching State = iota
	Noisy
	Searching
	Saturated
	// BreathingNoECG takes the place of the three before it, once the ECG has been
	// lost for a while and breathing goes on.
	BreathingNoECG
	Moving
	Turbulence
	NoContact
	SensorFault
)

const (
	// stateFrames is how long a state must be over before another is named.
	stateFrames = 10
	// Breathing still goes on for sighS after it was last regular, as it does after a sigh.
	sighS = 15
)

var stanceStates = [...]State{lifesigns.Moving: Moving, lifesigns.Turbulence: Turbulence, lifesigns.Away: NoContact}

// nameState names the state of the lead that sees best.
func (w *Watch) nameState() {
	state := SensorFault
	for _, l := range w.leads {
		state = min(state, w.stateOf(l))
	}
	blind := state > Watching && state < BreathingNoECG && w.decidedS-max(w.lastToBeat().pulse.heartbeatS, 0) >= pulselessS
	if blind && w.nowS-w.regularS < sighS && w.breathingGoesOn() {
		state = BreathingNoECG
	}

	w.otherFrames++
	if state == w.state {
		w.otherFrames = 0
	}
	if w.otherFrames >= stateFrames {
		w.state, w.otherFrames = state, 0
		w.opts.OnState(w.nowS, state)
	}
}

func (w *Watch) stateOf(l *lead) State {
	if obstacle := l.trace.latest().obstacle; obstacle != Watching {
		return obstacle
	}
	switch {
	case w.urgent() && l.waves.likely():
		return Watching
	case !l.pulse.seen:
		return Searching
	case w.decidedS-l.pulse.lastSureT < longestRRS:
		return Watching
	case !l.trace.quiet(w.decidedS-2, w.decidedS, &l.pulse.size):
		return Noisy
	case (l.doubted() || l.silence.loss.has(obscured)) && !w.raised[Asystole]:
		return Searching // a flat line that is the electrode's would hide an arrest
	}
	return Watching
}
