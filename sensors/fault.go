package sensors

import "errors"

// Fault returns a driver's error, marked with the state of the chip that it shows.
func Fault(state State, err error) error { return fault{err, state} }

// ConditionOf names the condition that a driver's error shows, or its absence.
func ConditionOf(err error) Condition {
	if err == nil {
		return Condition{State: StateOK}
	}
	state := StateFaulty
	if f, ok := errors.AsType[fault](err); ok {
		state = f.state
	}
	return Condition{State: state, Detail: err.Error()}
}

type fault struct {
	error
	state State
}

func (f fault) Unwrap() error { return f.error }
