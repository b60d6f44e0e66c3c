package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/safefile"
)

// Erase removes a flight and everything named after it in dir: its report, and
// its sealed and temporary files. It refuses with [ErrRecording] while the flight
// is being written. The id is not given out again.
func Erase(dir string, id int) error {
	path := flightPath(dir, id, flightSuffix)
	if isRecording(dir, id) {
		return inFlight(path, ErrRecording)
	}
	// Seal may rename a file meanwhile, so look until nothing is left.
	for found := false; ; found = true {
		all, err := listFiles(dir)
		switch {
		case err != nil:
			return err
		case len(all[id]) == 0 && found:
			return inFlight(path, safefile.SyncDir(dir))
		case len(all[id]) == 0:
			return inFlight(path, ErrNotFound)
		}
		if err := removeFiles(dir, all[id]); err != nil {
			return inFlight(path, err)
		}
		if id > lastID(dir) {
			_ = writeLastID(dir, id) // a full disk must not stop the erasing
		}
	}
}

// listFiles returns the files in dir that are named after a flight, by its id.
func listFiles(dir string) (map[int][]fs.DirEntry, error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("read the data folder: %w", err)
	}
	all := map[int][]fs.DirEntry{}
	for _, f := range files {
		stem, _, _ := strings.Cut(f.Name(), ".")
		if id := parseID(strings.TrimPrefix(stem, "flight-")); id > 0 && stem == flightPath("", id, "") && !f.IsDir() {
			all[id] = append(all[id], f)
		}
	}
	return all, nil
}

// removeFiles goes from the last name to the first, so that a flight stays
// listed for as long as its report is there.
func removeFiles(dir string, files []fs.DirEntry) error {
	for _, f := range slices.Backward(files) {
		if err := os.Remove(filepath.Join(dir, f.Name())); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func isRecording(dir string, id int) bool {
	// In this order, since the first is renamed to the second.
	return slices.ContainsFunc([]string{newSuffix, flightSuffix}, func(suffix string) bool {
		f, err := os.Open(flightPath(dir, id, suffix))
		if err != nil {
			return false
		}
		defer func() { _ = f.Close() }() // nothing was written that closing could lose
		return isLocked(f)
	})
}
