package pipeline

import (
	"errors"
	"fmt"

	"github.com/seatecg/seatecg/internal/ecg/clean"
	"github.com/seatecg/seatecg/internal/ecg/waves"
	"github.com/seatecg/seatecg/sensors"
)

// Cleaning names a way to take motion artifact out of normal beats before their
// waves are measured. It changes nothing but those measures, which are then marked.
type Cleaning string

// The cleanings. The empty one is CleanNone.
const (
	CleanNone Cleaning = "none"
	CleanPCA  Cleaning = "pca" // class-specific principal components
	CleanARF  Cleaning = "arf" // the adaptive recurrent filter
	// CleanReference is an adaptive filter that is fed the forces and the
	// accelerometer. New refuses it where there is neither.
	CleanReference Cleaning = "reference"
)

// Validate reports whether c names a cleaning.
func (c Cleaning) Validate() error {
	switch c {
	case "", CleanNone, CleanPCA, CleanARF, CleanReference:
		return nil
	}
	return fmt.Errorf("%q is no way of cleaning beats; use %s, %s, %s or %s", string(c), CleanNone, CleanPCA, CleanARF, CleanReference)
}

// newReferences returns nil for a cleaning that needs none.
func (c Cleaning) newReferences(info sensors.Info) (*clean.References, error) {
	if c != CleanReference {
		return nil, nil
	}
	references := clean.NewReferences(info)
	if references == nil {
		return nil, errors.New("cleaning by reference needs the forces P1 to P4 or the accelerations AX, AY and AZ, and there are none; clean by arf or pca, which need only the ECG")
	}
	return references, nil
}

// A cleaner cleans the normal beats of one lead.
type cleaner interface {
	Clean(b *waves.Beat)
	Reset()
}

// newCleaner returns nil for no cleaning.
func (c Cleaning) newCleaner(references *clean.References) cleaner {
	switch c {
	case CleanPCA:
		return clean.NewPCA(clean.Shipped())
	case CleanARF:
		return clean.NewRecurrent()
	case CleanReference:
		return clean.NewCanceller(references)
	}
	return nil
}
