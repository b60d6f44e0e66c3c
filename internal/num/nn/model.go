package nn

import (
	"encoding/json"
	"errors"
	"os"
)

// A Model is a net as it is shipped, with where it came from.
type Model struct {
	FittedOn string `json:"fitted_on"`
	Net      *Net   `json:"net"`
}

// Save writes the model as a file to embed.
func (m Model) Save(path string) error {
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644) //nolint:gosec // a source file
}

// MustDecode returns the net of an embedded model, which takes that many inputs.
func MustDecode(text []byte, inputs int) *Net {
	m := Model{Net: &Net{}}
	if err := errors.Join(json.Unmarshal(text, &m), m.Net.Check(inputs)); err != nil {
		panic("nn: an embedded model does not fit this build: " + err.Error())
	}
	return m.Net
}
