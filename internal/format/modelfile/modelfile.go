// Package modelfile reads the JSON files of the models that users fit.
package modelfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Kind describes the files of one sort of model, M.
type Kind[M any] struct {
	// Name is the word after "seatecg train".
	Name string
	// Format is the field that tells these files from other JSON.
	Format string
	// Version is the latest. All from 1 on are read.
	Version int
	MaxMiB  int
}

// Load opens a file and reads it as Read does. Its errors name the file.
func (k Kind[M]) Load(path string, decode func(text []byte) (*M, error)) (*M, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s model: %w", k.Name, err)
	}
	defer func() { _ = f.Close() }() // closing a file that was only read loses nothing
	m, err := k.Read(f, decode)
	if err != nil {
		return nil, fmt.Errorf("%s model %s: %w", k.Name, path, err)
	}
	return m, nil
}

// Read gives decode the text of a model, if that is of this kind.
func (k Kind[M]) Read(r io.Reader, decode func(text []byte) (*M, error)) (*M, error) {
	// An editor may have saved it with a byte-order mark, or as UTF-16.
	r = transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	text, err := io.ReadAll(io.LimitReader(r, int64(k.MaxMiB)<<20+1))
	if err != nil {
		return nil, err
	}
	if len(text) > k.MaxMiB<<20 {
		return nil, fmt.Errorf("larger than the limit of %d MiB; %s", k.MaxMiB, k.remedy())
	}
	// The kind first, so that a later version is refused as that.
	var head struct {
		Format  string
		Version int
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return nil, fmt.Errorf("%w; %s", err, k.remedy())
	}
	if err := k.Check(head.Format, head.Version); err != nil {
		return nil, err
	}
	return decode(text)
}

// Check refuses another format, or a version that this release cannot read.
func (k Kind[M]) Check(format string, version int) error {
	if format != k.Format {
		return fmt.Errorf(`its "format" is not %q; %s`, k.Format, k.remedy())
	}
	if version < 1 || version > k.Version {
		return fmt.Errorf("it has version %d, and this seatecg reads version %d; upgrade seatecg, or fit the model again", version, k.Version)
	}
	return nil
}

func (k Kind[M]) remedy() string {
	return fmt.Sprintf(`give a file that "seatecg train %s" wrote`, k.Name)
}

// Strict returns a decoder that refuses unknown fields.
func Strict(text []byte) *json.Decoder {
	d := json.NewDecoder(bytes.NewReader(text))
	d.DisallowUnknownFields()
	return d
}
