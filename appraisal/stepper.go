package appraisal

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/beatclass"
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	framesPerStep = 4
	// contextSteps is the number of steps to each side that bear on a step.
	contextSteps = 2
	keepMarks    = 64
	// markLagFrames is how long after a frame its last beat may be decided.
	markLagFrames = qrs.DelayFrames
	// shortestStepS is the precision of the times that are reported.
	shortestStepS = 1e-4
	// longestClipS lets the tips of tall R waves touch a rail.
	longestClipS = 0.075
	// A beat that is less like the dominant shape than minLikeness cannot be timed. From
	// 0.7 to 0.8, the HRV of people left out of the classes' net is as often right.
	minLikeness = 0.8
)

// A Stepper gathers the frames of one lead into steps, for package pipeline; other
// programs call [Steps]. It measures a step once its beats are decided, and gives
// it out once the steps after it are measured too.
type Stepper struct {
	ecg        dsp.History[ecgFrame]
	excursions dsp.History[condition.Excursion]
	pressure   dsp.History[pressureFrame]
	marks      dsp.History[qrs.Mark]
	beats      dsp.History[qrs.Mark]
	measured   dsp.History[sqis]
	lastECG    float64
	// beatLevel is the energy of recent beats, as qrs.Levels gives it.
	beatLevel condition.Sample
	// lastForceN is the last summed force, or NaN if it was lost.
	lastForceN float64
	// ventricularT is the time of the last ventricular beat given out.
	ventricularT float64

	sqiMeter sqiMeter
	classes  *beatclass.Classifier
	nextMark int64 // to be measured
	nextBeat int64 // to be given out
	endS     float64
	step     Step
	features [numFeatures]float32
}

type ecgFrame struct {
	moments
	level         condition.Sample
	peak          float64 // the energy of the loudest 40 ms, in 4–31 Hz
	baseline, hum float64
	saturated     float64
	lost          bool
}

type pressureFrame struct {
	moments
	known, contact bool
}

// NewStepper returns a stepper that has seen nothing.
func NewStepper() *Stepper {
	const keepFrames = 72 // the longest pause with the frames before it, and the lag of a step
	return &Stepper{
		lastForceN: math.NaN(),
		ecg:        dsp.NewHistory[ecgFrame](keepFrames),
		excursions: dsp.NewHistory[condition.Excursion](keepFrames * condition.ExcursionsPerFrame),
		pressure:   dsp.NewHistory[pressureFrame](keepFrames),
		marks:      dsp.NewHistory[qrs.Mark](keepMarks),
		beats:      dsp.NewHistory[qrs.Mark](keepMarks),
		measured:   dsp.NewHistory[sqis](2*contextSteps + 1),
		classes:    beatclass.New(),
		step:       Step{Beats: make([]Beat, 0, 8)},
	}
}

func stepStart(step int64) float64 {
	return float64(step*framesPerStep*condition.FrameLen) / condition.RateHz
}

// Push takes the next frame. It returns the step that the frame completes, which
// is valid until the next call, or nil.
func (s *Stepper) Push(f *frontend.Frame) *Step {
	s.endS = f.EndS
	s.addECG(f)
	s.addPressure(f.Pressure)
	step := s.measured.End()
	if s.ecg.End() < (step+1)*framesPerStep+markLagFrames {
		return nil
	}
	s.beatLevel = *f.Levels.Beats
	s.measure(step)
	due := step - contextSteps
	if due < 0 || stepStart(due) >= s.endS-shortestStepS {
		return nil
	}
	s.give(due)
	return &s.step
}

func (s *Stepper) addECG(f *frontend.Frame) {
	s.classes.AddFrame(f.ECG)
	copy(s.excursions.Extend(condition.ExcursionsPerFrame), f.ECG.Excursions[:])
	next := s.ecg.Next()
	next.mean, next.square, next.gradient = momentsOf(f.ECG.ECG[:], s.lastECG)
	next.level, next.saturated, next.lost = *f.Levels.Typical, f.ECG.Saturated, f.ECG.Lost > 0
	next.peak = f.Levels.Peak[1] + f.Levels.Peak[2] + f.Levels.Peak[3]
	next.baseline, next.hum = f.ECG.Baseline, f.ECG.Hum
	s.lastECG = f.ECG.ECG[condition.FrameLen-1]
	for _, m := range f.Marks {
		if m.T >= s.endS {
			continue
		}
		s.marks.Append(m)
		if m.Beat {
			s.beats.Append(m)
		}
	}
}

func (s *Stepper) addPressure(p *frontend.Pressure) {
	next := s.pressure.Next()
	*next = pressureFrame{known: p.Known, contact: p.Contact}
	if !p.Known {
		s.lastForceN = math.NaN()
		return
	}
	if math.IsNaN(s.lastForceN) {
		s.lastForceN = p.SumN[0]
	}
	next.mean, next.square, next.gradient = momentsOf(p.SumN[:], s.lastForceN)
	s.lastForceN = p.SumN[len(p.SumN)-1]
}

func (s *Stepper) measure(step int64) {
	if stepStart(step) >= s.endS {
		s.measured.Append(*s.measured.At(step - 1))
		return
	}
	first := s.nextMark
	for s.nextMark < s.marks.End() && s.marks.At(s.nextMark).T < stepStart(step+1) {
		s.nextMark++
	}
	frames := s.ecg.Slice(step*framesPerStep, s.framesTo(step))
	s.measured.Append(s.sqiMeter.measure(frames, s.marks.Slice(first, s.nextMark), &s.beatLevel, min(stepStart(step+1), s.endS), s.isPause))
}

// framesTo returns the first frame after a step.
func (s *Stepper) framesTo(step int64) int64 {
	to := (step + 1) * framesPerStep
	for to > step*framesPerStep+1 && float64((to-1)*condition.FrameLen)/condition.RateHz >= s.endS {
		to--
	}
	return to
}

func (s *Stepper) give(step int64) {
	st := &s.step
	*st = Step{Start: stepStart(step), End: min(stepStart(step+1), s.endS), Beats: st.Beats[:0], Features: s.features[:]}
	from, to := step*framesPerStep, s.framesTo(step)
	st.HasPressure = !slices.ContainsFunc(s.pressure.Slice(from, to), func(f pressureFrame) bool { return !f.known })
	s.takeBeats(st)
	st.RuledOut = s.ruleOut(step, st.NoBeats)
	s.describeWindows(&s.features, to)
	describeContext(&s.features, s.measured.Slice(max(step-contextSteps, 0), step+contextSteps+1), int(min(step, contextSteps)))
}

// ruleOut names what makes a step unusable whatever a model says.
func (s *Stepper) ruleOut(step int64, noBeats bool) Reason {
	from, to := step*framesPerStep, s.framesTo(step)
	// The filters carry what happens at a rail into the frames beside it.
	onRailS := 0.0
	for _, f := range s.ecg.Slice(from-1, to+1) {
		onRailS += f.saturated * condition.FrameS
	}
	switch {
	case slices.ContainsFunc(s.ecg.Slice(from, to), func(f ecgFrame) bool { return f.lost }):
		return Gap
	case slices.ContainsFunc(s.pressure.Slice(from, to), func(f pressureFrame) bool { return f.known && !f.contact }):
		return NoContact
	case onRailS > longestClipS:
		return Saturated
	case noBeats:
		return NoBeats
	case s.swamped(from, to, s.measured.At(step)[noiseLower]):
		return Noise
	}
	return ""
}

func (s *Stepper) takeBeats(st *Step) {
	tallest := 0.0
	for ; s.nextBeat < s.beats.End() && s.beats.At(s.nextBeat).T < st.End; s.nextBeat++ {
		ahead := s.beats.Slice(s.nextBeat, s.beats.End())
		b := s.classify(ahead)
		if b.Class == beatclass.V {
			s.ventricularT = b.T
		}
		st.Beats = append(st.Beats, b)
		tallest = dsp.Max(tallest, ahead[0].Height)
	}
	st.NoBeats = !s.heartNear(st.Start, tallest) || len(st.Beats) == 0 && s.heartLost()
}

// classify judges beats[0], which the others follow.
func (s *Stepper) classify(beats []qrs.Mark) Beat {
	v := s.classes.Classify(beats)
	b := Beat{T: beats[0].T, Class: v.Class, Family: v.Family, Blunt: v.Blunt, Doubtful: v.Doubtful}
	switch {
	case b.Class == beatclass.S, b.Class == beatclass.V:
		b.Kind = qrs.Ectopic
	case b.Class != beatclass.Q && (v.Plain || beats[0].Likeness >= minLikeness):
		b.Kind = qrs.Normal
	}
	return b
}

// heartLost reports whether the time from the last beat given to the next, as far
// as it is known, is too long for a rhythm and is no pause either.
func (s *Stepper) heartLost() bool {
	last := s.beats.At(s.nextBeat - 1)
	nextS := min(stepStart(s.measured.End()), s.endS)
	if s.nextBeat < s.beats.End() {
		nextS = s.beats.At(s.nextBeat).T
	}
	return nextS-last.T > longestIntervalS && !s.isPause(last, nextS)
}

// heartNear reports whether a clear beat has recurred near t, at something like
// the given height. Without one there is nothing to hold a beat plausible against.
func (s *Stepper) heartNear(t, height float64) bool {
	const withinS, heightFactor = 8, 8
	for i := s.beats.End() - 1; i >= max(s.beats.End()-keepMarks, 0) && s.beats.At(i).T > t-withinS; i-- {
		if b := s.beats.At(i); b.Sure() && b.Height*heightFactor > height {
			return true
		}
	}
	return false
}
