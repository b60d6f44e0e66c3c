// Package safefile writes small private files that a power cut leaves whole or
// as they were.
package safefile

import (
	"errors"
	"os"
	"path/filepath"
)

// Write replaces the file at path, and returns when the disk has it. Calls for
// one path must not overlap.
func Write(path string, content []byte) error {
	f, err := os.OpenFile(path+".part", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
