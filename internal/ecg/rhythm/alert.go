package rhythm

import (
	"github.com/seatecg/seatecg/internal/ecg/lifesigns"
	"github.com/seatecg/seatecg/sensors"
)

// A Kind is a finding that raises an alert.
type Kind uint8

// The kinds.
const (
	Asystole Kind = iota
	Fibrillation
	VentricularTachycardia
	Collapse
	Bradycardia
	Tachycardia
	Irregular
	// Kinds is their number.
	Kinds
)

// MaxAsystoleS is the longest pause that Options can ask for.
const MaxAsystoleS = 10

// An Alert is the start or the end of a finding.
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
	Leads                                     []sensors.Signal
	AsystoleS, BradycardiaBPM, TachycardiaBPM float64
	// Scorer, if not nil, judges ventricular waves in place of the shipped net.
	Scorer Scorer

	OnAlert     func(Alert)
	OnState     func(t float64, s State)
	OnBreathing func(lifesigns.Rate)
}
