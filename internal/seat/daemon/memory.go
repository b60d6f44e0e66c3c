package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/seatecg/seatecg/internal/format/safefile"
)

const (
	memoryName    = "passenger.json"
	memoryVersion = 1
)

// Consent is what the present passenger has said.
type Consent string

// The answers. With Options.OptIn only ConsentGiven allows a flight, and
// otherwise all but ConsentDeclined do.
const (
	ConsentUnasked  Consent = "unasked"
	ConsentGiven    Consent = "given"
	ConsentDeclined Consent = "declined"
)

// memory is what outlasts a restart, in the form in which it is stored.
type memory struct {
	Version int     `json:"version"`
	Consent Consent `json:"consent"`
	// Ended says that a command ended this passenger's flight, so that their
	// back must not begin another.
	Ended bool `json:"ended"`
	// Flights are this passenger's: one, and one more for each restart.
	Flights []int `json:"flights"`
	// Erase lists the declined flights that may still be on the disk.
	Erase []int `json:"erase"`
}

func newMemory() memory { return memory{Version: memoryVersion, Consent: ConsentUnasked} }

func (m memory) clone() memory {
	m.Flights, m.Erase = slices.Clone(m.Flights), slices.Clone(m.Erase)
	return m
}

// loadMemory returns a usable memory even with an error. A file that cannot be
// read may have held a refusal, so it counts as one.
func loadMemory(dir string) (memory, error) {
	path := filepath.Join(dir, memoryName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return newMemory(), nil
	}
	var m memory
	if err == nil {
		err = m.decode(text)
	}
	if err != nil {
		m = newMemory()
		m.Consent = ConsentDeclined
		return m, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Declined reports whether the passenger that a data folder remembers counts as having declined.
func Declined(dir string) bool {
	m, _ := loadMemory(dir)
	return m.Consent == ConsentDeclined
}

func (m *memory) decode(text []byte) error {
	if err := safefile.Decode(text, m, &m.Version, memoryVersion); err != nil {
		return err
	}
	if !slices.Contains([]Consent{ConsentUnasked, ConsentGiven, ConsentDeclined}, m.Consent) {
		return fmt.Errorf("the consent %.20q is unknown", m.Consent)
	}
	return nil
}

func (m memory) equal(other memory) bool {
	return m.Consent == other.Consent && m.Ended == other.Ended && slices.Equal(m.Flights, other.Flights) && slices.Equal(m.Erase, other.Erase)
}
