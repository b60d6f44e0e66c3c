package frontend

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/sensors"
)

// OpeningS is the start of a recording whose beats may be decided in hindsight.
// By its end a detector knows the person about as well as it ever will.
const OpeningS = 20

// An Opening holds what is decided of each lead's first frames, once all of them
// have been heard. The zero value holds nothing.
type Opening struct{ leads [][]decisions }

// decisions are those that one frame completed.
type decisions struct {
	marks []qrs.Mark
	beats condition.Sample // qrs.Levels.Beats
	// lastBeatT is the time of the latest beat, in this frame or before.
	lastBeatT float64
}

// NewOpening takes the first chunks of a recording: those of OpeningS, or all
// that there are.
func NewOpening(info sensors.Info, chunks []*sensors.Chunk) Opening {
	leads, whole := conditionOpening(info, chunks)
	var o Opening
	for _, frames := range leads {
		revised := decide(qrs.InHindsight(frames), frames)
		if !whole {
			revised = revised[:agreeAt(revised, decide(qrs.New(), frames))]
		}
		o.leads = append(o.leads, revised)
	}
	return o
}

// conditionOpening returns the frames of each lead, and whether they are the whole recording.
func conditionOpening(info sensors.Info, chunks []*sensors.Chunk) (leads [][]condition.Frame, whole bool) {
	leads = make([][]condition.Frame, len(info.ECG))
	cutter, conditioners := NewCutter(info, Contact{}), newConditioners(info)
	conditionUntil := func(endS float64) {
		for raw := cutter.Next(); raw != nil && raw.StartS < endS; raw = cutter.Next() {
			for i, c := range conditioners {
				if f := c.Push(raw.ECG[i]); f != nil {
					leads[i] = append(leads[i], *f)
				}
			}
		}
	}
	for _, c := range chunks {
		if cutter.Load(c) != nil {
			return nil, false // the pipeline meets this error too, and tells it
		}
		conditionUntil(OpeningS)
		if float64(c.End()) >= OpeningS*info.RateHz {
			return leads, false
		}
	}
	cutter.Close()
	conditionUntil(math.Inf(1))
	return leads, true
}

func decide(d *qrs.Detector, frames []condition.Frame) []decisions {
	all, lastBeatT := make([]decisions, len(frames)), 0.0
	for i := range frames {
		marks := slices.Clone(d.Push(&frames[i]))
		for _, m := range marks {
			if m.Beat {
				lastBeatT = m.T
			}
		}
		all[i] = decisions{marks, *d.Levels().Beats, lastBeatT}
	}
	return all
}

// agreeAt returns the most frames after which two detectors have the same latest
// beat. There one can take over from the other, with no beat lost or told twice.
func agreeAt(a, b []decisions) int {
	const sameS = 0.05
	n := len(a)
	for n > 0 && math.Abs(a[n-1].lastBeatT-b[n-1].lastBeatT) > sameS {
		n--
	}
	return n
}

// Revise puts the decisions of hindsight into frames of the opening.
func (o *Opening) Revise(frames []Frame) {
	for i, revised := range o.leads {
		if f := &frames[i]; f.Index < int64(len(revised)) {
			f.Marks, f.Levels.Beats = revised[f.Index].marks, &revised[f.Index].beats
		}
	}
}

// EndS returns the time from which no lead's beats are revised.
func (o *Opening) EndS() float64 {
	frames := 0
	for _, revised := range o.leads {
		frames = max(frames, len(revised)-qrs.DelayFrames)
	}
	return float64(frames) * condition.FrameS
}
