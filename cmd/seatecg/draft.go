package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

const draftSuffix = ".part"

// A draft holds files under other names until all are whole, so that a failure
// leaves no half file and harms no old one.
type draft []*os.File

// newDraft opens one file for each path, in order. Only with force may a path exist.
func newDraft(force bool, paths ...string) (draft, error) {
	for _, path := range paths {
		switch info, err := os.Lstat(path); {
		case err != nil: // creating it will say what is wrong, if anything
		case info.IsDir():
			return nil, fmt.Errorf("%s is a folder; --out must name a file", path)
		case !force:
			return nil, fmt.Errorf("%s exists; choose another --out, or replace it with --force", path)
		}
	}
	var d draft
	for _, path := range paths {
		f, err := os.Create(path + draftSuffix)
		if err != nil {
			d.discard()
			return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
		}
		d = append(d, f)
	}
	return d, nil
}

// publish gives the files their names, the first one last: a header that comes
// first then never appears without the files that it describes.
func (d draft) publish() error {
	for _, f := range d {
		if err := errors.Join(f.Sync(), f.Close()); err != nil {
			return err
		}
	}
	for _, f := range slices.Backward(d) {
		if err := os.Rename(f.Name(), strings.TrimSuffix(f.Name(), draftSuffix)); err != nil {
			return err
		}
	}
	return nil
}

// discard removes whatever has not been published.
func (d draft) discard() {
	for _, f := range d {
		_, _ = f.Close(), os.Remove(f.Name())
	}
}
