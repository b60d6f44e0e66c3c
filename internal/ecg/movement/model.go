package movement

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/seatecg/seatecg/internal/format/modelfile"
	"github.com/seatecg/seatecg/sensors"
)

const (
	format = "seatecg-movement"
	// Version is that of the model files which this release writes.
	Version = 2

	// Unknown is the class of time in which a model cannot tell.
	Unknown = "unknown"
	// MaxClasses is the most that a model tells apart.
	MaxClasses = 16

	maxNameBytes = 64
)

var files = modelfile.Kind[Model]{Name: "movement", Format: format, Version: Version, MaxMiB: 8}

// A Model tells movements apart. It is not changed by use, so goroutines may share it.
type Model struct {
	Description
	fitted method
}

// A Description is what a model file says of itself.
type Description struct {
	Format   string `json:"format"`
	Version  int    `json:"version"`
	Method   string `json:"method"`
	FittedOn string `json:"fitted_on"`
	// Simulated marks a model that was fitted on the simulator.
	Simulated bool `json:"simulated"`
	// Unit is that of the ECG that it was fitted on, if that was known.
	Unit    string   `json:"unit"`
	Classes []string `json:"classes"`
}

type modelFile struct {
	Description
	Parameters json.RawMessage `json:"parameters"`
}

// Write writes the model's file.
func (m *Model) Write(w io.Writer) error {
	parameters, err := json.Marshal(m.fitted)
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(modelFile{m.Description, parameters})
}

// Load reads a model's file, and checks it.
func Load(path string) (*Model, error) { return files.Load(path, decode) }

func decode(text []byte) (_ *Model, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%w; fit the model again", err)
		}
	}()
	var file modelFile
	if err := modelfile.Strict(text).Decode(&file); err != nil {
		return nil, err
	}
	r, ok := recipeOf(file.Method, file.Version)
	if !ok {
		return nil, fmt.Errorf("there is no method %q", file.Method)
	}
	if err := checkClasses(file.Classes); err != nil {
		return nil, err
	}
	m := &Model{file.Description, r.blank()}
	if err := modelfile.Strict(file.Parameters).Decode(m.fitted); err != nil {
		return nil, fmt.Errorf(`its "parameters" cannot be read: %w`, err)
	}
	return m, m.fitted.check(len(m.Classes))
}

func checkClasses(classes []string) error {
	if len(classes) < 2 || len(classes) > MaxClasses {
		return fmt.Errorf("a model needs 2 to %d classes, not %d", MaxClasses, len(classes))
	}
	for i, name := range classes {
		if err := CheckName(name); err != nil {
			return err
		}
		if slices.Contains(classes[:i], name) {
			return fmt.Errorf("the class %q is there twice", name)
		}
	}
	return nil
}

// CheckName reports whether a class may have that name.
func CheckName(name string) error {
	switch {
	case name == "":
		return errors.New("a class has no name")
	case len(name) > maxNameBytes:
		return fmt.Errorf("the name of a class is longer than the limit of %d bytes", maxNameBytes)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the class %q has a line break or a control character in its name", name)
	case strings.EqualFold(name, Unknown):
		return fmt.Errorf("the name %q is kept for time in which the model cannot tell", Unknown)
	}
	return nil
}

// Suits reports whether the model can be used on the signals that info describes.
func (m *Model) Suits(info sensors.Info) error {
	const unknown = "no known unit"
	switch unit := info.ECG[0].Unit; {
	case m.Method == forestOnPressure && len(info.Force) == 0:
		return errors.New("the movement model needs the forces P1 to P4, and there are none; fit one on recordings without them")
	case recipes[m.Method].inUnits && unit != m.Unit:
		return fmt.Errorf("the movement model was fitted on an ECG in %s, and this one is in %s; give --unit, or fit it on recordings like this one", cmp.Or(m.Unit, unknown), cmp.Or(unit, unknown))
	}
	return nil
}
