package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"filippo.io/age"

	"github.com/seatecg/seatecg/internal/format/safefile"
)

// A Keeper holds a folder of flights to its limits, and seals those that are
// finished. It is for one goroutine at a time.
type Keeper struct {
	Dir string
	// MaxBytes caps the flights with the files beside them. 0 is no cap.
	MaxBytes int64
	// MaxAge limits how long a finished flight is kept. 0 is no limit. Only the
	// time between calls of Tidy counts, by the monotonic clock: a board without
	// a battery cannot tell how long it was off, and a guess could erase a
	// flight that is new.
	MaxAge time.Duration
	// Recipients, if there are any, are those for whom flights are sealed.
	Recipients []age.Recipient
	// HasCopy, if set, reports whether a flight is safe elsewhere. To make room,
	// those that are go before any that is not.
	HasCopy func(id int) bool

	ages    map[int]time.Duration
	counted time.Time
}

// Tidy erases the flights beyond the limits, the oldest first, and returns
// their ids. Then it seals the rest. It leaves a flight that is being recorded
// alone. Call it at the start, after each flight, and every few minutes.
func (k *Keeper) Tidy() (erased []int, err error) {
	files, err := listFiles(k.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	finished := slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(id int) bool { return isRecording(k.Dir, id) })
	var errs []error
	if k.MaxAge > 0 {
		errs = append(errs, k.countAges(finished))
	}
	note := func(err error) {
		if !errors.Is(err, ErrNotFound) && !errors.Is(err, ErrRecording) {
			errs = append(errs, err)
		}
	}
	beyond, within := k.applyLimits(finished, files)
	outcomes := eraseAll(k.Dir, beyond)
	for _, id := range beyond {
		note(outcomes[id])
		if outcomes[id] == nil {
			erased = append(erased, id)
		}
	}
	if len(k.Recipients) > 0 {
		for _, id := range within {
			note(Seal(k.Dir, id, k.Recipients...))
		}
	}
	return erased, errors.Join(errs...)
}

// applyLimits parts the flights that must go from those that stay. It counts on the
// former to go, since a newer flight must not take the place of one that will not.
func (k *Keeper) applyLimits(finished []int, files map[int][]fs.DirEntry) (beyond, within []int) {
	var totalBytes int64
	for _, f := range files {
		totalBytes += sizeOf(f)
	}
	for _, id := range k.inOrderOfPruning(finished) {
		if k.MaxBytes > 0 && totalBytes > k.MaxBytes || k.MaxAge > 0 && k.ages[id] > k.MaxAge {
			totalBytes -= sizeOf(files[id])
			beyond = append(beyond, id)
		} else {
			within = append(within, id)
		}
	}
	return beyond, within
}

func (k *Keeper) inOrderOfPruning(ids []int) []int {
	var copied, others []int
	for _, id := range ids {
		if k.HasCopy != nil && k.HasCopy(id) {
			copied = append(copied, id)
		} else {
			others = append(others, id)
		}
	}
	return append(copied, others...)
}

func sizeOf(files []fs.DirEntry) (bytes int64) {
	for _, f := range files {
		if info, err := f.Info(); err == nil {
			bytes += info.Size()
		}
	}
	return bytes
}

const (
	agesName    = "ages.json"
	agesVersion = 1
)

// agesFile carries the flights' ages over a restart.
type agesFile struct {
	Version int           `json:"version"`
	Seconds map[int]int64 `json:"seconds"`
}

// countAges adds the time since the last call to the flights that were finished then.
func (k *Keeper) countAges(finished []int) error {
	path, now := filepath.Join(k.Dir, agesName), time.Now()
	if k.ages == nil {
		k.ages, k.counted = readAges(path), now
	}
	ages, file := map[int]time.Duration{}, agesFile{Version: agesVersion, Seconds: map[int]int64{}}
	for _, id := range finished {
		if before, known := k.ages[id]; known {
			ages[id] = before + now.Sub(k.counted)
		} else {
			ages[id] = 0
		}
		file.Seconds[id] = int64(ages[id] / time.Second)
	}
	k.ages, k.counted = ages, now
	if err := safefile.Stream(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(file) }); err != nil {
		return fmt.Errorf("note the flights' ages: %w", err)
	}
	return nil
}

// readAges counts from 0 where the file cannot be read, which erases nothing early.
func readAges(path string) map[int]time.Duration {
	ages := map[int]time.Duration{}
	var file agesFile
	if text, err := os.ReadFile(path); err == nil && json.Unmarshal(text, &file) == nil && file.Version == agesVersion {
		for id, s := range file.Seconds {
			ages[id] = time.Duration(s) * time.Second
		}
	}
	return ages
}
