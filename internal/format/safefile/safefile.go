// Package safefile writes private files that a power cut leaves whole or
// as they were, and decodes those that hold state.
package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Write replaces the file at path, and returns when the disk has it. Calls for
// one path must not overlap.
func Write(path string, content []byte) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Stream is Write for content that is too large to hold.
func Stream(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path+".part", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	if err = errors.Join(write(f), f.Sync(), f.Close()); err != nil {
		_ = os.Remove(f.Name()) // to give a full disk its room back
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return err
	}
	return SyncDir(filepath.Dir(path))
}

// SyncDir makes the names in a folder survive a power cut.
func SyncDir(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// Unnamed returns a temporary file that has lost its name already, so that the
// health data that it gets cannot outlive the process.
func Unnamed() (*os.File, error) {
	f, err := os.CreateTemp("", "seatecg-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}
