package appraisal

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/format/modelfile"
)

var files = modelfile.Kind[Model]{Name: "quality", Format: "seatecg quality model", Version: 1, MaxMiB: 1}

// A Model gives the log-odds that the beats of a step are right, as its
// intercept plus the weighted sum of some features.
type Model struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// FittedOn says what data the model has seen.
	FittedOn string `json:"fitted_on"`
	// FittedWith names the beat detector that its features came from. It is empty
	// in a model from before that was recorded.
	FittedWith string `json:"fitted_with,omitempty"`
	// Threshold is the probability from which a step is usable.
	Threshold float64 `json:"threshold"`
	Intercept float64 `json:"intercept"`
	Terms     []Term  `json:"terms"`
}

// A Term is one feature's part in a model.
type Term struct {
	Feature string  `json:"feature"`
	Weight  float64 `json:"weight"`
	// Typical is the feature's mean over good steps. It serves only to explain
	// a verdict.
	Typical float64 `json:"typical"`
}

// New returns a model in the current format, for the features of this release.
func New(fittedOn string, threshold, intercept float64, terms []Term) *Model {
	return &Model{
		Format: files.Format, Version: files.Version, FittedOn: fittedOn, FittedWith: qrs.Fingerprint(),
		Threshold: threshold, Intercept: intercept, Terms: terms,
	}
}

// Load reads a model from a file.
func Load(path string) (*Model, error) { return files.Load(path, decode) }

func decode(text []byte) (*Model, error) {
	var m Model
	if err := modelfile.Strict(text).Decode(&m); err != nil {
		return nil, fmt.Errorf("%w; correct or remove it", err)
	}
	return &m, m.Check()
}

// Check reports whether this version of the pipeline can use the model.
func (m *Model) Check() error {
	if err := files.Check(m.Format, m.Version); err != nil {
		return err
	}
	if !(m.Threshold > 0 && m.Threshold < 1) {
		return fmt.Errorf(`its "threshold" is %g; give a probability between 0 and 1`, m.Threshold)
	}
	if len(m.Terms) == 0 {
		return errors.New(`it has no "terms"; fit the model again`)
	}
	sum := m.Intercept
	for _, t := range m.Terms {
		if FeatureIndex(t.Feature) < 0 {
			return fmt.Errorf("there is no feature %q; correct the name, or upgrade seatecg", t.Feature)
		}
		sum += t.Weight + t.Typical
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		return errors.New("a weight is not finite; fit the model again")
	}
	return nil
}

// UsesPressure reports whether the model needs the force sensors.
func (m *Model) UsesPressure() bool { return m.uses(func(f Feature) bool { return f.Pressure }) }

// Warning says that the model has gone stale, and what to do, or is empty. Most
// features come from the beat detector, so their weights suit only the one that
// they were fitted with.
func (m *Model) Warning() string {
	if m.FittedWith == qrs.Fingerprint() || !m.uses(func(f Feature) bool { return f.Group != Paper && !f.Pressure }) {
		return ""
	}
	return `the quality model was fitted with another beat detector than this release has, and may pass wrong beats or drop good ones; fit it again with "seatecg train quality"`
}

func (m *Model) uses(such func(Feature) bool) bool {
	return slices.ContainsFunc(m.Terms, func(t Term) bool {
		i := FeatureIndex(t.Feature)
		return i >= 0 && such(features[i])
	})
}
