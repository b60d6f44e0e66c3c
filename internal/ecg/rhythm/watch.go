package rhythm

import (
	"fmt"

	"github.com/seatecg/seatecg/internal/dsp"
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

// A Kind is a rhythm that raises an alert.
type Kind uint8

// The kinds.
const (
	Asystole Kind = iota
	Fibrillation
	Bradycardia
	Tachycardia
	Irregular
	kinds
)

// A State says whether the rhythm can be watched, and if not, why.
type State uint8

// The states. Where several hold, the last of them is named.
const (
	Watching State = iota
	Noisy
	Searching
	Moving
	Turbulence
	Saturated
	NoContact
	SensorFault
)

// MaxAsystoleS is the longest pause that Options can ask for.
const MaxAsystoleS = 10

const (
	// stateFrames is how long a state must be over before another is named.
	stateFrames = 10
	// recoveryS is how long the heart must beat before asystole clears.
	recoveryS = 10
	stripS    = 10
)

// An Alert is the start or the end of a rhythm.
type Alert struct {
	// T is the time of the last sample that the decision used.
	T        float64
	Kind     Kind
	Raised   bool
	Evidence string
	// Lead is the one that the evidence is from.
	Lead int
}

// Options hold the limits, and name what is told of each result.
type Options struct {
	AsystoleS, BradycardiaBPM, TachycardiaBPM float64
	// Millivolts says that the ECG is calibrated.
	Millivolts bool
	// Scorer, if not nil, judges fibrillation in place of the shipped net.
	Scorer Scorer

	OnAlert func(Alert)
	OnState func(t float64, s State)
}

// A Watch watches one lead. It starts in the state Searching.
type Watch struct {
	opts  Options
	nowS  float64
	ecg   dsp.History[float64]
	trace trace
	seat  seat
	pulse pulse

	fibrillation fibrillation
	regularity   regularity
	raised       [kinds]bool
	// lastSeenS is when each kind was last seen, or could not be ruled out.
	lastSeenS [kinds]float64

	state       State
	otherFrames int
}

// New returns a watch that has seen nothing.
func New(opts Options) *Watch {
	return &Watch{
		opts: opts, ecg: dsp.NewHistory[float64](stripS * condition.RateHz),
		trace: newTrace(), pulse: newPulse(), fibrillation: newFibrillation(opts), state: Searching,
	}
}

// Push takes the next frame.
func (w *Watch) Push(f *observe.Frame) {
	w.nowS = f.NowS
	obstacle := w.seat.push(f.Pressure)
	if w.seat.left() {
		w.pulse.forget()
		w.regularity = regularity{}
	}
	w.trace.push(f, obstacle)
	for i := range f.Marks {
		if m := &f.Marks[i]; m.Beat && m.T < w.nowS {
			w.beat(m)
		}
	}
	decidedS := min(float64(f.Index+1-qrs.DelayFrames)*condition.FrameS, w.nowS)
	w.checkPause(decidedS)
	if float64(f.Index+1)*condition.FrameS <= w.nowS {
		copy(w.ecg.Extend(condition.FrameLen), f.ECG.ECG[:])
		w.checkFibrillation(decidedS)
		w.nameState(decidedS)
	}
}

// Strip returns the last 10 s of ECG, or what there is of them, and their start.
// The samples are valid until the next Push.
func (w *Watch) Strip() (startS float64, samples []float64) {
	from := max(w.ecg.End()-stripS*condition.RateHz, 0)
	return float64(from) / condition.RateHz, w.ecg.Slice(from, w.ecg.End())
}

func (w *Watch) beat(m *qrs.Mark) {
	if !w.pulse.counts(m) {
		return
	}
	w.checkPause(m.T)
	w.pulse.add(m, &w.trace)
	w.checkRate()
	w.checkRegularity()
	if w.raised[Asystole] && w.pulse.steadyFor(recoveryS, w.opts.AsystoleS) {
		w.clear(Asystole, "The heart has been beating again for 10 seconds.")
	}
}

// checkPause raises asystole if the time up to t was silent for long enough.
func (w *Watch) checkPause(t float64) {
	// The tail of an amplifier's recovery is flat, so its creep is sought earlier.
	const creepS = 2
	silenceS := w.opts.AsystoleS
	if w.unvouched() {
		silenceS = MaxAsystoleS
	}
	from, afterBeat := t-silenceS, w.pulse.lastT()+afterBeatS
	if w.raised[Asystole] || !w.pulse.seen || w.pulse.lastT() > from || w.fibrillation.likely() {
		return
	}
	if w.trace.worst(from, t) == Watching && w.trace.quiet(max(from, afterBeat), t-beforeBeatS, &w.pulse.size) &&
		!w.trace.creeps(max(from-creepS, afterBeat), t-beforeBeatS, &w.pulse.size) {
		w.raise(Asystole, fmt.Sprintf("No heartbeat for %.0f seconds, in a quiet signal%s.", t-w.pulse.lastT(), w.grounds()))
	}
}

// unvouched reports whether the signal was upset after the last sure beat, with
// no pressure to vouch for the contact. Silence may then be an electrode that came off.
func (w *Watch) unvouched() bool { return !w.seat.known && w.pulse.lastSureT < w.trace.lastUpsetS }

func (w *Watch) checkFibrillation(decidedS float64) {
	f := &w.fibrillation
	if !f.judge(&w.ecg, &w.trace, &w.pulse, decidedS) {
		return
	}
	switch {
	case !w.raised[Fibrillation]:
		if f.certain() && (w.pulse.seen || !w.seat.known) {
			w.raise(Fibrillation, fmt.Sprintf("Fast waves, about %.0f a minute, have taken the place of the heartbeat%s.", 10*float64(int(6*f.window.peakHz+0.5)), w.grounds()))
		}
	case f.over() && w.pulse.sureSince(decidedS-fibrillationOverS) >= 3:
		w.clear(Fibrillation, "Separate heartbeats are back.")
	}
}

func (w *Watch) grounds() string {
	if w.seat.known {
		return ", while the back lies still on the seat"
	}
	return ""
}

func (w *Watch) raise(k Kind, evidence string) {
	w.raised[k] = true
	w.opts.OnAlert(Alert{T: w.nowS, Kind: k, Raised: true, Evidence: evidence})
}

func (w *Watch) clear(k Kind, evidence string) {
	w.raised[k] = false
	w.opts.OnAlert(Alert{T: w.nowS, Kind: k, Evidence: evidence})
}

func (w *Watch) nameState(decidedS float64) {
	const longestRRS = 3
	state := w.trace.latest().obstacle
	switch {
	case state != Watching, w.raised[Fibrillation] && !w.fibrillation.over():
	case !w.pulse.seen:
		state = Searching
	case decidedS-w.pulse.lastSureT < longestRRS:
	case !w.trace.quiet(decidedS-2, decidedS, &w.pulse.size):
		state = Noisy
	}
	if w.otherFrames++; state == w.state {
		w.otherFrames = 0
	}
	if w.otherFrames >= stateFrames {
		w.state, w.otherFrames = state, 0
		w.opts.OnState(w.nowS, state)
	}
}
