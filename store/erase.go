package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/seatecg/seatecg/internal/format/safefile"
)

// Erase removes a flight and everything named after it in dir: its report, and
// its sealed and temporary files. It refuses with [ErrRecording] while the flight
// is being written. The id is not given out again.
func Erase(dir string, id int) error { return eraseAll(dir, []int{id})[id] }

// eraseAll erases flights in the given order, and returns the outcome for each. It
// reads the folder only a few times, however many they are.
func eraseAll(dir string, ids []int) map[int]error {
	outcomes := map[int]error{}
	settle := func(id int, err error) { outcomes[id] = inFlight(flightPath(dir, id, flightSuffix), err) }
	for _, id := range ids {
		if isRecording(dir, id) {
			settle(id, ErrRecording)
		}
	}
	syncDir := sync.OnceValue(func() error { return safefile.SyncDir(dir) })
	found := map[int]bool{}
	// Seal may rename a file meanwhile, so look until nothing is left.
	for again := len(outcomes) < len(ids); again; {
		again = false
		all, err := listFiles(dir)
		for _, id := range ids {
			switch {
			case outcomes[id] != nil:
			case err != nil:
				outcomes[id] = err
			case len(all[id]) > 0:
				found[id], again = true, true
				settle(id, removeFlight(dir, id, all[id]))
			case !found[id]:
				settle(id, ErrNotFound)
			}
		}
	}
	for _, id := range ids {
		if outcomes[id] == nil {
			settle(id, syncDir())
		}
	}
	return outcomes
}

func removeFlight(dir string, id int, files []fs.DirEntry) error {
	err := removeFiles(dir, files)
	if err == nil && id > lastID(dir) {
		_ = writeLastID(dir, id) // a full disk must not stop the erasing
	}
	return err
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
