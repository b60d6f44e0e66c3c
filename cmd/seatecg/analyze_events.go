package main

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

// A spool holds the events of a recording until it is their turn, so that memory
// does not grow with its length.
type spool struct{ *os.File }

// newSpool makes a file with no name: it is health data, and must not outlive the process.
func newSpool() (*spool, error) {
	f, err := os.CreateTemp("", "seatecg-")
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a folder that can hold the events until their turn", err)
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &spool{f}, nil
}

func (s *spool) close() {
	if s != nil {
		_ = s.Close() // nothing of it is kept
	}
}

// A failureEvent stands for all events of a recording that could not be analysed.
type failureEvent struct {
	File  string `json:"file"`
	Error string `json:"error"`
}

func (failureEvent) Type() string { return "failure" }

// An eventListing prints each recording's events, with its path after their type.
type eventListing struct {
	stdout *bufio.Writer
	stderr io.Writer
}

func (l eventListing) add(a *analysis) error {
	if a.err != nil {
		return cmp.Or(printEvents(l.stdout, failureEvent{a.path, a.err.Error()}), l.stdout.Flush())
	}
	fmt.Fprintf(l.stderr, "%s: read as %s.\n", a.name(), a.read)
	path, err := json.Marshal(a.path)
	if err != nil {
		return err
	}
	field := fmt.Appendf(nil, `,"file":%s,`, path)
	lines := bufio.NewScanner(io.NewSectionReader(a.events, 0, math.MaxInt64))
	lines.Buffer(nil, math.MaxInt)
	for lines.Scan() {
		kind, rest, _ := bytes.Cut(lines.Bytes(), []byte(","))
		line := append(append(append(l.stdout.AvailableBuffer(), kind...), field...), rest...)
		if _, err := l.stdout.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return cmp.Or(lines.Err(), l.stdout.Flush())
}

func (eventListing) finish() error { return nil }
