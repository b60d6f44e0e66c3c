package recording

import (
	"slices"
	"strings"

	"github.com/seatecg/seatecg/store"
)

// SimulatedComment begins the comment that marks a WFDB record as simulated.
const SimulatedComment = "Simulated by seatecg"

// Simulated reports whether the file is a WFDB record that says it is simulated.
func (r *Recording) Simulated() bool {
	f, ok := r.file.(wfdbFile)
	return ok && slices.ContainsFunc(f.Comments, func(c string) bool { return strings.HasPrefix(c, SimulatedComment) })
}

// Flight returns the stored flight that the file is, or nil.
func (r *Recording) Flight() *store.Flight {
	if f, ok := r.file.(*flightFile); ok {
		return f.Flight
	}
	return nil
}
