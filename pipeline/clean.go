package pipeline

import (
	"fmt"

	"github.com/seatecg/seatecg/internal/ecg/clean"
)

// Cleaning names a way to take motion artifact out of normal beats before their
// waves are measured. It changes nothing but those measures, which are then marked.
type Cleaning string

// The cleanings. The empty one is CleanNone.
const (
	CleanNone Cleaning = "none"
	CleanPCA  Cleaning = "pca" // class-specific principal components
	CleanARF  Cleaning = "arf" // the adaptive recurrent filter
)

// Validate reports whether c names a cleaning.
func (c Cleaning) Validate() error {
	switch c {
	case "", CleanNone, CleanPCA, CleanARF:
		return nil
	}
	return fmt.Errorf("%q is no way of cleaning beats; use %s, %s or %s", string(c), CleanNone, CleanPCA, CleanARF)
}

// newCleaner returns nil for no cleaning.
func (c Cleaning) newCleaner() *clean.Cleaner {
	switch c {
	case CleanPCA:
		return clean.NewPCA(clean.Shipped())
	case CleanARF:
		return clean.NewRecurrent()
	}
	return nil
}
