package pipeline

import (
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/movement"
	"github.com/seatecg/seatecg/internal/num/dsp"
	"github.com/seatecg/seatecg/sensors"
)

// Movement is a stretch in which the body does one thing, by a model's
// judgement. Such stretches tile the recording. One also ends where the gate's
// verdict changes, and after half a minute, so the next may have the same class.
type Movement struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	// Class is one of the model's names, or MovementUnknown.
	Class string `json:"class"`
	// Usable is the verdict on every step of the stretch.
	Usable bool `json:"usable"`
	// SimulatedModel says that the model was fitted on the simulator.
	SimulatedModel bool `json:"simulated_model,omitempty"`
}

// Type returns "movement".
func (Movement) Type() string { return "movement" }

// Two classes mean the same in every model.
const (
	MovementRest    = "rest"    // the person is still
	MovementUnknown = "unknown" // the model cannot tell, as in a gap
)

// A MovementModel tells movements apart. Pipelines may share one.
type MovementModel struct{ model *movement.Model }

// LoadMovementModel reads a file that "seatecg train movement" wrote.
func LoadMovementModel(path string) (*MovementModel, error) {
	m, err := movement.Load(path)
	if err != nil {
		return nil, err
	}
	return &MovementModel{m}, nil
}

// longestMovementS bounds what a power cut leaves without a class.
const longestMovementS = 30

// A mover joins the classes of the steps into Movement events.
type mover struct {
	cutter     *movement.Cutter
	classifier *movement.Classifier
	// usable holds the verdicts, each of which comes before its step's class.
	usable  dsp.History[bool]
	classed int64
	open    Movement
	emit    func(Event)
}

// newMover returns nil if there is no model to use.
func newMover(info sensors.Info, opts Options, emit func(Event)) (*mover, error) {
	var model *movement.Model
	switch {
	case opts.Movement != nil:
		model = opts.Movement.model
	case opts.SeatMovement && len(info.Force) > 0:
		model = movement.Seat()
	}
	if model == nil {
		return nil, nil
	}
	if err := model.Suits(info); err != nil {
		return nil, err
	}
	const keepSteps = 16 // more than the classifier's lag
	m := &mover{usable: dsp.NewHistory[bool](keepSteps), open: Movement{SimulatedModel: model.Simulated}, emit: emit}
	m.classifier = model.NewClassifier(m.add)
	m.cutter = model.NewCutter(info.RateHz, m.classifier.Push)
	return m, nil
}

func (m *mover) addRaw(raw *frontend.Raw) {
	if m != nil {
		m.cutter.Raw(raw.ECG[0])
	}
}

func (m *mover) addFrame(f *frontend.Frame) {
	if m != nil {
		m.cutter.Frame(f)
	}
}

func (m *mover) judged(q Quality) {
	if m != nil {
		m.usable.Append(q.Usable)
	}
}

func (m *mover) add(start, end float64, class string) {
	usable := *m.usable.At(m.classed)
	m.classed++
	if class != m.open.Class || usable != m.open.Usable || end-m.open.Start > longestMovementS {
		m.flush()
		m.open.Start, m.open.Class, m.open.Usable = round(start, 4), class, usable
	}
	m.open.End = round(end, 4)
}

func (m *mover) flush() {
	if m.open.Class != "" {
		m.emit(m.open)
	}
}

// close gives the last events. The frame cutter must have been closed.
func (m *mover) close() {
	if m != nil {
		m.cutter.Close()
		m.classifier.Close()
		m.flush()
	}
}
