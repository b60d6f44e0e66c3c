// Package faults carries the state of a chip in the error of its driver.
package faults

import (
	"errors"

	"github.com/seatecg/seatecg/sensors"
)

// Mark returns err marked with the state that it shows.
func Mark(state sensors.State, err error) error { return marked{err, state} }

// Condition names the condition that an error shows, or its absence.
func Condition(err error) sensors.Condition {
	if err == nil {
		return sensors.Condition{State: sensors.StateOK}
	}
	state := sensors.StateFaulty
	if m, ok := errors.AsType[marked](err); ok {
		state = m.state
	}
	return sensors.Condition{State: state, Detail: err.Error()}
}

type marked struct {
	error
	state sensors.State
}

func (m marked) Unwrap() error { return m.error }
