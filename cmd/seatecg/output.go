package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// A draft holds files under other names until all are whole, so that a failure
// leaves no half file and harms no old one.
type draft []draftFile

type draftFile struct {
	*os.File
	output
	path string // the name that it is to have
}

// An output says how a command writes. Every file that a command writes goes
// through one, and so past its guard.
type output struct {
	// flag names the file on the command line; by default it is --out.
	flag string
	// inputs are the files that the command reads. Empty paths are passed over.
	inputs []string
	// force lets other files be replaced.
	force bool
	// private is for health data, which only the user may read.
	private bool
}

func (o output) flagName() string { return cmp.Or(o.flag, "--out") }

// draft opens one file for each path, in order.
func (o output) draft(paths ...string) (draft, error) {
	mode := fs.FileMode(0o666)
	if o.private {
		mode = 0o600
	}
	var d draft
	for _, path := range paths {
		f := draftFile{output: o, path: path}
		err := f.checkPath()
		if err == nil {
			f.File, err = os.OpenFile(path+"."+rand.Text()[:6]+".part", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
			err = f.explain(err)
		}
		if err != nil {
			d.discard()
			return nil, err
		}
		d = append(d, f)
	}
	return d, nil
}

func (f draftFile) checkPath() error {
	if err := f.guard(f.path); err != nil {
		return err
	}
	switch info, err := os.Lstat(f.path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return f.explain(err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder; %s must name a file", f.path, f.flagName())
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is a link, pipe or device; %s must name a file", f.path, f.flagName())
	case !f.force:
		return fmt.Errorf("%s exists; choose another %s, or replace it with --force", f.path, f.flagName())
	}
	return nil
}

// explain names the file as the user knows it, in an error from package os.
func (f draftFile) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", f.path, errors.Unwrap(err))
}

func (f draftFile) Write(b []byte) (int, error) {
	n, err := f.File.Write(b)
	return n, f.explain(err)
}

// publish gives the files their names, the first one last: a header that comes
// first then never appears without the files that it describes.
func (d draft) publish() error {
	for _, f := range d {
		// The path is checked again, since writing may have taken minutes.
		if err := errors.Join(f.explain(f.Sync()), f.explain(f.Close()), f.checkPath()); err != nil {
			return err
		}
	}
	if len(d) > 1 {
		// Nor may an old header describe new files.
		if err := os.Remove(d[0].path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return d[0].explain(err)
		}
	}
	for i, f := range slices.Backward(d) {
		if err := os.Rename(f.Name(), f.path); err != nil {
			for _, published := range d[i+1:] {
				_ = os.Remove(published.path)
			}
			return f.explain(err)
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
