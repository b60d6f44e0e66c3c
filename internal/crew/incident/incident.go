// Package incident keeps a console's record of alerts: when each was raised,
// shown and acknowledged, what the crew did, and what it turned out to be.
// It holds no waveform, rate or evidence.
package incident

import (
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

// A Step is something that happened to an incident.
type Step string

// The steps of an alert.
const (
	Raised       Step = "raised"
	Shown        Step = "shown"
	Called       Step = "called"
	Acknowledged Step = "acknowledged"
	Cleared      Step = "cleared"
	Interrupted  Step = "interrupted"
)

// The steps that the crew notes.
var (
	Actions  = []Step{"cpr", "aed", "shock", "oxygen", "doctor"}
	Outcomes = []Step{"fine", "medical"}
)

// A Moment is a Step with its time, by the console's clock.
type Moment struct {
	Step Step      `json:"step"`
	At   time.Time `json:"at"`
}

// Subject is the alert that an incident is about.
type Subject struct {
	Seat     crew.Seat          `json:"seat"`
	Kind     pipeline.AlertKind `json:"kind"`
	Priority pipeline.Priority  `json:"priority"`
	Flight   int                `json:"flight"`
	T        float64            `json:"t"`
	// Simulated says that the passenger is known to be no real person.
	Simulated bool `json:"simulated,omitempty"`
}

// An Incident is one alert, from its raising to its outcome.
type Incident struct {
	ID string
	Subject
	// RaisedAt is only the latest that it can have been, unless it is Dated.
	RaisedAt time.Time
	Dated    bool
	// Moments are those after the raising, the oldest first.
	Moments []Moment

	messages []crew.ID
}

// First returns the time of the first of a step, or zero if there was none.
func (in *Incident) First(step Step) time.Time {
	for _, m := range in.Moments {
		if m.Step == step {
			return m.At
		}
	}
	return time.Time{}
}

// Has reports whether a step has happened.
func (in *Incident) Has(step Step) bool { return !in.First(step).IsZero() }

// Among returns the moments whose step is one of steps.
func (in *Incident) Among(steps ...Step) []Moment {
	return slices.DeleteFunc(slices.Clone(in.Moments), func(m Moment) bool { return !slices.Contains(steps, m.Step) })
}

// Outcome is the crew's last word on it, or empty.
func (in *Incident) Outcome() Step {
	for _, m := range slices.Backward(in.Moments) {
		if slices.Contains(Outcomes, m.Step) {
			return m.Step
		}
	}
	return ""
}

// LastActive is the last time at which the alert is known to have stood, or the
// crew to have been at work on it.
func (in *Incident) LastActive() time.Time {
	last := in.RaisedAt
	for _, m := range in.Moments {
		if m.Step == Cleared || slices.Contains(Actions, m.Step) {
			last = m.At
		}
	}
	return last
}

// continuedBy reports whether m is about the same alert. An ID alone is not
// enough for a raising, since a copy of a seat's folder could once repeat it.
func (in *Incident) continuedBy(m crew.Alert) bool {
	sameOnset := m.Flight == in.Flight && m.T == in.T
	switch m.State {
	case pipeline.AlertRaised:
		return sameOnset && slices.Contains(in.messages, m.ID)
	case crew.AlertInterrupted:
		return sameOnset
	}
	return slices.Contains(in.messages, m.ID) || slices.Contains(in.messages, m.Clears)
}

// episodeGap is shorter than a turnaround, so that an episode has one passenger.
const episodeGap = 15 * time.Minute

// leadsTo reports whether a later incident of the same seat is part of the same emergency.
func (in *Incident) leadsTo(next *Incident) bool {
	standing := !in.Has(Cleared) && !in.Has(Interrupted) && in.Flight == next.Flight
	return standing || in.Dated && next.RaisedAt.Sub(in.LastActive()) < episodeGap
}

// followsAny tries the latest first, which in a long emergency is the one that leads on.
func (in *Incident) followsAny(episode []*Incident) bool {
	for _, earlier := range slices.Backward(episode) {
		if earlier.leadsTo(in) {
			return true
		}
	}
	return false
}
