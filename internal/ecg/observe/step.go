package observe

import (
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	framesPerStep = 4
	// StepS is the duration of every step but the last.
	StepS = framesPerStep * condition.FrameS
	// context is the number of steps to each side that bear on a step.
	context   = 2
	keepMarks = 64
	// markLagFrames is how long after a frame its last beat may be decided.
	markLagFrames = qrs.DelayFrames
	// shortestStepS is the precision of the times that are reported.
	shortestStepS = 1e-4
	// longestClipS lets the tips of tall R waves touch a rail.
	longestClipS = 0.075
	// longestPauseS is the longest time without a beat that counts as a rhythm.
	longestPauseS = 3
)

// A Step is what was observed of 0.8 s.
type Step struct {
	Start, End float64
	Beats      []Beat
	Features   [NumFeatures]float32

	// HasPressure says that the pressure features hold something.
	HasPressure bool
	Lost        bool // an ECG sample was
	NoContact   bool // at some time
	Saturated   bool // in it or just beside it
	NoBeats     bool // it lies in a pause too long for a rhythm, or no beat near it recurs
}

// A Beat is one detected heartbeat.
type Beat struct {
	T     float64
	Kind  qrs.Kind
	Paced bool
}

// A stepper gathers frames and marks into steps. It measures a step once its
// beats are decided, and gives it out once the steps after it are measured too.
type stepper struct {
	ecg      dsp.History[ecgFrame]
	pressure dsp.History[pressureFrame]
	marks    dsp.History[qrs.Mark]
	beats    dsp.History[qrs.Mark]
	measured dsp.History[measures]
	lastECG  float64

	plausibility plausibility
	classifier   qrs.Classifier
	nextMark     int64 // to be measured
	nextBeat     int64 // to be given out
	given        int64 // steps
	endS         float64
	step         Step
}

type ecgFrame struct {
	moments
	level     condition.Sample
	saturated float64
	lost      bool
}

func newStepper() stepper {
	const keepFrames = 64 // the paper's 5 s, and the lag of a step
	return stepper{
		ecg:        dsp.NewHistory[ecgFrame](keepFrames),
		pressure:   dsp.NewHistory[pressureFrame](keepFrames),
		marks:      dsp.NewHistory[qrs.Mark](keepMarks),
		beats:      dsp.NewHistory[qrs.Mark](keepMarks),
		measured:   dsp.NewHistory[measures](2*context + 1),
		classifier: qrs.NewClassifier(),
		step:       Step{Beats: make([]Beat, 0, 8)},
	}
}

func stepStart(step int64) float64 {
	return float64(step*framesPerStep*condition.FrameLen) / condition.RateHz
}

// reached reports whether the steps up to t have been given.
func (s *stepper) reached(t float64) bool { return stepStart(s.given) >= t-shortestStepS }

// addECG reports whether the frame completed s.step. The end of the recording
// is infinite until it is known.
func (s *stepper) addECG(f *condition.Frame, levels *qrs.Levels, marks []qrs.Mark, endS float64) bool {
	s.endS = endS
	next := s.ecg.Next()
	next.mean, next.square, next.gradient = momentsOf(f.ECG[:], s.lastECG)
	next.level, next.saturated, next.lost = *levels.Typical, f.Saturated, f.Lost > 0
	s.lastECG = f.ECG[condition.FrameLen-1]
	for _, m := range marks {
		if m.T >= s.endS {
			continue
		}
		s.marks.Append(m)
		if m.Beat {
			s.beats.Append(m)
		}
	}
	if step := s.measured.End(); s.ecg.End() >= (step+1)*framesPerStep+markLagFrames {
		s.measure(step, levels.Beats)
		if step >= context && !s.reached(endS) {
			s.give(step - context)
			return true
		}
	}
	return false
}

func (s *stepper) measure(step int64, beatLevel *condition.Sample) {
	if stepStart(step) >= s.endS {
		s.measured.Append(*s.measured.At(step - 1))
		return
	}
	first := s.nextMark
	for s.nextMark < s.marks.End() && s.marks.At(s.nextMark).T < stepStart(step+1) {
		s.nextMark++
	}
	frames := s.ecg.Slice(step*framesPerStep, s.framesTo(step))
	s.measured.Append(s.plausibility.measure(frames, s.marks.Slice(first, s.nextMark), beatLevel, min(stepStart(step+1), s.endS)))
}

// framesTo returns the first frame after a step.
func (s *stepper) framesTo(step int64) int64 {
	to := (step + 1) * framesPerStep
	for to > step*framesPerStep+1 && float64((to-1)*condition.FrameLen)/condition.RateHz >= s.endS {
		to--
	}
	return to
}

func (s *stepper) give(step int64) {
	st := &s.step
	*st = Step{Start: stepStart(step), End: min(stepStart(step+1), s.endS), Beats: st.Beats[:0], HasPressure: true}
	from, to := step*framesPerStep, s.framesTo(step)
	for _, f := range s.ecg.Slice(from, to) {
		st.Lost = st.Lost || f.lost
	}
	for _, f := range s.pressure.Slice(from, to) {
		st.HasPressure = st.HasPressure && f.Known
		st.NoContact = st.NoContact || f.Known && !f.Contact
	}
	// The filters carry what happens at a rail as far as they reach.
	onRailS := 0.0
	for _, f := range s.ecg.Slice(from-condition.Delay, to+condition.Delay) {
		onRailS += f.saturated * condition.FrameS
	}
	st.Saturated = onRailS > longestClipS
	s.takeBeats(st)
	s.describeWindows(&st.Features, to)
	describeContext(&st.Features, s.measured.Slice(max(step-context, 0), step+context+1), int(min(step, context)))
	s.given++
}

func (s *stepper) takeBeats(st *Step) {
	tallest := 0.0
	for ; s.nextBeat < s.beats.End() && s.beats.At(s.nextBeat).T < st.End; s.nextBeat++ {
		ahead := s.beats.Slice(s.nextBeat, s.beats.End())
		st.Beats = append(st.Beats, Beat{ahead[0].T, s.classifier.Classify(ahead), ahead[0].Paced})
		tallest = dsp.Max(tallest, ahead[0].Height)
	}
	st.NoBeats = !s.heartNear(st.Start, tallest) || len(st.Beats) == 0 && s.pauseS() > longestPauseS
}

// pauseS returns the time from the last beat given to the next, as far as known.
func (s *stepper) pauseS() float64 {
	after := min(stepStart(s.measured.End()), s.endS)
	if s.nextBeat < s.beats.End() {
		after = s.beats.At(s.nextBeat).T
	}
	return after - s.beats.At(s.nextBeat-1).T
}

// heartNear reports whether a clear beat has recurred near t, at something like
// the given height. Without one there is nothing to hold a beat plausible against.
func (s *stepper) heartNear(t, height float64) bool {
	const withinS, heightFactor = 8, 8
	for i := s.beats.End() - 1; i >= max(s.beats.End()-keepMarks, 0) && s.beats.At(i).T > t-withinS; i-- {
		if b := s.beats.At(i); b.LogOdds > 2 && b.Clarity > 1.5 && b.Familiarity > 0.8 && b.Height*heightFactor > height {
			return true
		}
	}
	return false
}
