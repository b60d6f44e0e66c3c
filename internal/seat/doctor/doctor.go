// Package doctor checks a seat's installation part by part, and says what to do
// about each failure. A part that fails hides only those that depend on it.
//
// [Hardware] resets the chips, so it must not run beside a daemon.
package doctor

import (
	"fmt"
	"strings"
)

// A Verdict is the outcome of a check.
type Verdict string

// The verdicts. A warning is a doubt that does not stop the seat from working.
const (
	OK      Verdict = "ok"
	Warning Verdict = "warning"
	Failed  Verdict = "failed"
	Skipped Verdict = "skipped"
)

// A Check is the result for one part.
type Check struct {
	Name    string  `json:"name"`
	Verdict Verdict `json:"verdict"`
	// Detail is what was found, and Remedy what to do about it.
	Detail string `json:"detail"`
	Remedy string `json:"remedy,omitempty"`
}

// Type is the name of a check in JSON output.
func (Check) Type() string { return "check" }

func passed(name, format string, args ...any) Check {
	return Check{Name: name, Verdict: OK, Detail: fmt.Sprintf(format, args...)}
}

// Failure makes a check of an error of the form "cause; remedy", as the drivers
// give them. The fallback serves an error that has no remedy.
func Failure(name string, err error, fallback string) Check {
	if cause, remedy, ok := strings.Cut(err.Error(), "; "); ok {
		return Check{name, Failed, cause, remedy}
	}
	return Check{name, Failed, err.Error(), fallback}
}

// skipped lists checks that cannot be made, for one reason.
func skipped(reason string, names ...string) []Check {
	checks := make([]Check, len(names))
	for i, name := range names {
		checks[i] = Check{Name: name, Verdict: Skipped, Detail: reason}
	}
	return checks
}
