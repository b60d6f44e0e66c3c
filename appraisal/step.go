package appraisal

import (
	"context"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/beatclass"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/sensors"
)

// StepS is the duration of every step but the last.
const StepS = 0.8

// A Step is the stretch of one lead that gets one verdict.
type Step struct {
	Start, End float64
	Beats      []Beat
	// Features holds a value for each of [Features].
	Features []float32
	// HasPressure says that the pressure features hold something.
	HasPressure bool
	// RuledOut names what makes the step unusable whatever a model says, if anything does.
	RuledOut Reason
	// NoBeats says that it lies in a pause too long for a rhythm, or that no beat near it recurs.
	NoBeats bool
}

// A Beat is one detected heartbeat.
type Beat struct {
	T     float64
	Kind  qrs.Kind
	Class beatclass.Class
	// Family is shared by the beats of one shape. It is 0 for a beat like no other.
	Family int
	// Blunt says that it is too rounded for a QRS complex.
	Blunt bool
	// Doubtful says that it may well be ectopic or noise, whatever its class.
	Doubtful bool
}

// Steps reads a source to its end, and returns the steps of its first lead.
func Steps(ctx context.Context, src sensors.Source) (steps []Step, err error) {
	stepper := NewStepper()
	err = frontend.Read(ctx, src, func(_ *frontend.Raw, frames []frontend.Frame) bool {
		if frames == nil {
			return true
		}
		if s := stepper.Push(&frames[0]); s != nil {
			kept := *s
			kept.Beats, kept.Features = slices.Clone(s.Beats), slices.Clone(s.Features)
			steps = append(steps, kept)
		}
		return true
	})
	return steps, err
}
