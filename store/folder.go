package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/seatecg/seatecg/pipeline"
)

const (
	flightSuffix = ".db"
	// newSuffix marks a file until it has its header.
	newSuffix = ".new"
	// counterName holds the last id given out, so that deleting a flight does
	// not hand its id to another.
	counterName = "last-id"
)

// Entry describes a stored flight.
type Entry struct {
	ID        int
	Path      string
	SizeBytes int64
	// Err says why the file cannot be read. The fields below are then zero.
	Err error

	// Started is the label of [Header.Started].
	Started time.Time
	// Damaged says that the last commit cannot be read, so that the totals are
	// those of an earlier one. Other damage shows only when the flight is read.
	Damaged bool
	// Recording says that the flight is still being written.
	Recording bool
	// Complete is false until its Summary event, and stays so if it was cut off.
	Complete bool
	// Summary is that event, or else the totals up to the last commit.
	Summary pipeline.Summary
}

// List describes the flights in dir, the oldest first. A flight that cannot be
// read is listed with its Err. The error is for the folder itself.
func List(dir string) ([]Entry, error) {
	ids, err := listIDs(dir, flightSuffix)
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, len(ids))
	for i, id := range ids {
		f, err := Open(dir, id)
		if err == nil {
			entries[i], err = f.Entry(), f.Close()
		}
		if err != nil {
			path := flightPath(dir, id, flightSuffix)
			entries[i] = Entry{ID: id, Path: path, Err: err}
			if info, err := os.Stat(path); err == nil {
				entries[i].SizeBytes = info.Size()
			}
		}
	}
	return entries, nil
}

// OpenLatest opens the flight in dir that was created last.
func OpenLatest(dir string) (*Flight, error) {
	ids, err := listIDs(dir, flightSuffix)
	if err != nil {
		return nil, err
	}
	if len(ids) == 0 {
		return nil, fmt.Errorf("data folder %s: %w: none has been recorded there", dir, ErrNotFound)
	}
	return Open(dir, ids[len(ids)-1])
}

func flightPath(dir string, id int, suffix string) string {
	return filepath.Join(dir, fmt.Sprintf("flight-%06d%s", id, suffix))
}

// listIDs returns the ids of the files with the given suffix, in order.
func listIDs(dir, suffix string) ([]int, error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("read the data folder: %w", err)
	}
	var ids []int
	for _, f := range files {
		id, ok := parseID(strings.TrimSuffix(strings.TrimPrefix(f.Name(), "flight-"), suffix))
		if ok && f.Name() == flightPath("", id, suffix) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids, nil
}

func parseID(s string) (int, bool) {
	id, err := strconv.ParseUint(s, 10, 30)
	return int(id), err == nil && id > 0
}

// reserveID takes the next id by creating its empty temporary file, which only
// one process can do.
func reserveID(dir string) (int, error) {
	ids, err := listIDs(dir, flightSuffix)
	if err != nil {
		return 0, err
	}
	// Where the counter is missing or torn, the names stand in for it.
	counter := filepath.Join(dir, counterName)
	text, _ := os.ReadFile(counter)
	if last, ok := parseID(strings.TrimSpace(string(text))); ok {
		ids = append(ids, last)
	}
	for id := slices.Max(append(ids, 0)) + 1; ; id++ {
		temp := flightPath(dir, id, newSuffix)
		f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return 0, err
		}
		err = f.Close()
		if _, taken := os.Lstat(flightPath(dir, id, flightSuffix)); taken == nil {
			// Another process has finished creating it since the listing.
			if err := os.Remove(temp); err != nil {
				return 0, err
			}
			continue
		}
		if err = errors.Join(err, os.WriteFile(counter, fmt.Appendln(nil, id), 0o600)); err != nil {
			return 0, errors.Join(err, os.Remove(temp))
		}
		return id, nil
	}
}

// syncDir makes the names in dir survive a power cut.
func syncDir(dir string) error {
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(d.Sync(), d.Close())
}
