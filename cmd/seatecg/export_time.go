package main

import (
	"errors"
	"regexp"
	"strconv"
	"time"
)

// flightTime is a flag's value in seconds from the start of a flight.
type flightTime float64

var clockTime = regexp.MustCompile(`^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$`)

func (t *flightTime) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	// 1:30 is refused: it could be minutes or hours.
	d, err := time.ParseDuration(clockTime.ReplaceAllString(text, "${1}h${2}m${3}s"))
	if err != nil || d < 0 {
		return errors.New("want a time from the start of the flight, such as 5400, 1h30m or 1:30:00")
	}
	*t = flightTime(d.Seconds())
	return nil
}

func (t *flightTime) String() string { return strconv.FormatFloat(float64(*t), 'f', -1, 64) }

func (*flightTime) Type() string { return "time" }
