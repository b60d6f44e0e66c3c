// Package appraisal holds the models that judge whether 0.8 s of ECG can be
// trusted.
//
// A model is a logistic regression on named features, after Schumm, Axmann,
// Arnrich and Tröster, "Automatic Signal Appraisal for Unobtrusive ECG
// Measurements". It is stored as JSON that a person can read, and fitted by
// "seatecg train quality".
package appraisal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/seatecg/seatecg/internal/ecg/observe"
)

// Version is the format of the models that this package writes.
const Version = 1

const (
	// format tells a quality model from other JSON.
	format      = "seatecg quality model"
	maxFileSize = 1 << 20
)

// A Model gives the log-odds that the beats of a step are right, as its
// intercept plus the weighted sum of some features.
type Model struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// FittedOn says what data the model has seen.
	FittedOn string `json:"fitted_on"`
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

// New returns a model in the current format.
func New(fittedOn string, threshold, intercept float64, terms []Term) *Model {
	return &Model{Format: format, Version: Version, FittedOn: fittedOn, Threshold: threshold, Intercept: intercept, Terms: terms}
}

// Load reads a model from a file.
func Load(path string) (*Model, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("quality model: %w", err)
	}
	defer func() { _ = f.Close() }() // only read
	m, err := read(f)
	if err != nil {
		return nil, fmt.Errorf("quality model %s: %w", path, err)
	}
	return m, nil
}

func read(r io.Reader) (*Model, error) {
	// An editor may have saved it with a byte-order mark, or as UTF-16.
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, errors.New(`larger than the limit of 1 MiB; give a file that "seatecg train quality" wrote`)
	}
	// The kind first, so that a later version is refused as that.
	var kind struct {
		Format  string
		Version int
	}
	if err := json.Unmarshal(text, &kind); err != nil {
		return nil, fmt.Errorf(`%w; give a file that "seatecg train quality" wrote`, err)
	}
	if err := checkKind(kind.Format, kind.Version); err != nil {
		return nil, err
	}
	var m Model
	strict := json.NewDecoder(bytes.NewReader(text))
	strict.DisallowUnknownFields()
	if err := strict.Decode(&m); err != nil {
		return nil, fmt.Errorf("%w; correct or remove it", err)
	}
	return &m, m.Check()
}

func checkKind(name string, version int) error {
	if name != format {
		return fmt.Errorf(`its "format" is not %q; give a file that "seatecg train quality" wrote`, format)
	}
	if version < 1 || version > Version {
		return fmt.Errorf("it has version %d, and this seatecg reads version %d; upgrade seatecg, or fit the model again", version, Version)
	}
	return nil
}

// Check reports whether this version of the pipeline can use the model.
func (m *Model) Check() error {
	if err := checkKind(m.Format, m.Version); err != nil {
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
		if observe.FeatureIndex(t.Feature) < 0 {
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
func (m *Model) UsesPressure() bool {
	for _, t := range m.Terms {
		if i := observe.FeatureIndex(t.Feature); i >= 0 && observe.Features[i].Pressure {
			return true
		}
	}
	return false
}
