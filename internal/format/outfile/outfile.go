// Package outfile writes the files that a user asks a command for. They appear whole
// or not at all, and never replace an input, a stored flight, a key or the daemon's state.
package outfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// A Draft holds files under other names until all are whole, so that a failure
// leaves no half file and harms no old one.
type Draft []File

// A File is one file of a Draft.
type File struct {
	temp *os.File
	opts Options
	// Path is the name that the file gets when it is published.
	Path string
}

// Options says how a command writes. Every file that a command writes goes
// through [Options.Draft], and so past its guard.
type Options struct {
	// Flag names the file on the command line; by default it is --out.
	Flag string
	// Inputs are the files that the command reads. Empty paths are passed over.
	Inputs []string
	// Force lets other files be replaced.
	Force bool
	// Private is for health data, which only the user may read.
	Private bool
}

func (o Options) flagName() string { return cmp.Or(o.Flag, "--out") }

// Draft opens one file for each path, in order.
func (o Options) Draft(paths ...string) (Draft, error) {
	mode := fs.FileMode(0o666)
	if o.Private {
		mode = 0o600
	}
	var d Draft
	for _, path := range paths {
		f := File{opts: o, Path: path}
		err := f.checkPath()
		if err == nil {
			f.temp, err = os.OpenFile(path+"."+rand.Text()[:6]+".part", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
			err = f.explain(err)
		}
		if err != nil {
			d.Discard()
			return nil, err
		}
		d = append(d, f)
	}
	return d, nil
}

func (f File) checkPath() error {
	if err := f.opts.guard(f.Path); err != nil {
		return err
	}
	switch info, err := os.Lstat(f.Path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return f.explain(err)
	case info.IsDir():
		return fmt.Errorf("%s is a folder; %s must name a file", f.Path, f.opts.flagName())
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is a link, pipe or device; %s must name a file", f.Path, f.opts.flagName())
	case !f.opts.Force:
		return fmt.Errorf("%s exists; choose another %s, or replace it with --force", f.Path, f.opts.flagName())
	}
	return nil
}

// explain names the file as the user knows it, in an error from package os.
func (f File) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", f.Path, errors.Unwrap(err))
}

// Write names the file by its Path in an error.
func (f File) Write(b []byte) (int, error) {
	n, err := f.temp.Write(b)
	return n, f.explain(err)
}

// Publish gives the files their names, the first one last: a header that comes
// first then never appears without the files that it describes.
func (d Draft) Publish() error {
	for _, f := range d {
		// The path is checked again, since writing may have taken minutes.
		if err := errors.Join(f.explain(f.temp.Sync()), f.explain(f.temp.Close()), f.checkPath()); err != nil {
			return err
		}
	}
	if len(d) > 1 {
		// Nor may an old header describe new files.
		if err := os.Remove(d[0].Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return d[0].explain(err)
		}
	}
	for i, f := range slices.Backward(d) {
		if err := os.Rename(f.temp.Name(), f.Path); err != nil {
			for _, published := range d[i+1:] {
				_ = os.Remove(published.Path)
			}
			return f.explain(err)
		}
	}
	return nil
}

// Discard removes whatever has not been published.
func (d Draft) Discard() {
	for _, f := range d {
		_, _ = f.temp.Close(), os.Remove(f.temp.Name())
	}
}
