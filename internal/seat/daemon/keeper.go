package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/bell"
	"github.com/seatecg/seatecg/internal/format/safefile"
	"github.com/seatecg/seatecg/internal/seat/courier"
	"github.com/seatecg/seatecg/store"
)

const (
	// retryEvery is the pause after the disk has refused something.
	retryEvery = 10 * time.Second
	// tidyEvery holds the folder to its limits while one flight grows.
	tidyEvery = 10 * time.Minute
)

// keeper does the service's work on the disk, other than recording. The loop
// calls only those methods that change its memory, which never wait for the disk.
type keeper struct {
	dir            string
	diskless       bool             // it only remembers, and leaves dir alone
	archive        *store.Keeper    // nil if flights are neither pruned nor sealed
	courier        *courier.Courier // nil if they are not sent
	log            *slog.Logger
	toSave, toTidy bell.Bell
	// Saving has a lock of its own, so that a refusal does not wait for a seal.
	saving, tidying sync.Mutex

	mu      sync.Mutex
	memory  memory
	unsaved bool
	sitting *sitting
	open    []int // flights that are being written
}

// A sitting is a time in which the seat has no reason to think that its passenger
// changed, and so is as far as a decline reaches. None outlasts a restart. A
// flight keeps hold of its own, since a slow disk may give the flight its id only
// after the passenger has declined or left.
type sitting struct {
	flights  []int
	declined bool
}

func newKeeper(opts ServiceOptions, log *slog.Logger) *keeper {
	k := &keeper{
		dir: opts.Flight.DataDir, diskless: opts.StoreNothing, archive: opts.Archive, courier: opts.Courier, log: log,
		memory: newMemory(), sitting: new(sitting),
		toSave: bell.New(), toTidy: bell.New(),
	}
	if k.diskless {
		return k
	}
	if k.archive != nil && k.courier != nil {
		k.archive.HasCopy = k.courier.Arrived
	}
	var err error
	if k.memory, err = loadMemory(k.dir); err != nil {
		log.Warn("the passenger's answer cannot be read, so it counts as declined until the next passenger or 'seatecg consent give'", "err", err)
	}
	k.change((*memory).restart)
	return k
}

// passenger returns what is known of the present one.
func (k *keeper) passenger() (s *sitting, consent Consent, ended bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.sitting, k.memory.Consent, k.memory.Ended
}

func (k *keeper) change(edit func(*memory)) {
	k.mu.Lock()
	defer k.mu.Unlock()
	before := k.memory.clone()
	edit(&k.memory)
	if !k.memory.equal(before) {
		k.unsaved = true
		k.toSave.Ring()
	}
}

func (k *keeper) nextPassenger() {
	k.change(func(m *memory) {
		m.nextPassenger()
		k.sitting = new(sitting)
	})
}

// doubt puts the flights so far beyond the reach of a decline, which may be a stranger's from now on.
func (k *keeper) doubt() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if len(k.sitting.flights) > 0 {
		k.sitting = new(sitting)
	}
}

// spared returns the flights that the decline in force has left, though they may be its passenger's.
func (k *keeper) spared() []int {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.memory.Consent != ConsentDeclined {
		return nil
	}
	return slices.Clone(k.memory.Flights)
}

func (k *keeper) decline() {
	k.change(func(m *memory) {
		for _, id := range k.sitting.flights {
			m.Erase, m.Flights = append(m.Erase, id), without(m.Flights, id)
		}
		k.sitting.declined = true
		m.Consent, m.Ended, k.sitting = ConsentDeclined, false, new(sitting)
	})
	k.toTidy.Ring()
}

func (k *keeper) opened(id int, s *sitting) {
	k.change(func(m *memory) {
		k.open = append(k.open, id)
		if s.declined {
			m.Erase = append(m.Erase, id)
		} else if s == k.sitting {
			m.Flights, s.flights = append(m.Flights, id), append(s.flights, id)
		}
	})
}

// renumber replaces the id that was foreseen for a flight by the one that it got.
func (k *keeper) renumber(from, to int, s *sitting) {
	k.change(func(m *memory) {
		k.open = without(k.open, from)
		if s.declined {
			m.Erase = without(m.Erase, from)
		} else if s == k.sitting {
			m.Flights, s.flights = without(m.Flights, from), without(s.flights, from)
		}
	})
	k.opened(to, s)
}

func (k *keeper) closed(id int) {
	k.change(func(*memory) { k.open = without(k.open, id) })
	k.toTidy.Ring()
}

// closing counts the flights other than the present one that are still being written.
func (k *keeper) closing(present int) int {
	k.mu.Lock()
	defer k.mu.Unlock()
	return len(without(slices.Clone(k.open), present))
}

// without removes id once, since two flights may have been foreseen the same.
func without(ids []int, id int) []int {
	if i := slices.Index(ids, id); i >= 0 {
		return slices.Delete(ids, i, i+1)
	}
	return ids
}

// save returns when the memory as it is now has reached the disk.
func (k *keeper) save() error {
	k.saving.Lock()
	defer k.saving.Unlock()
	k.mu.Lock()
	m, unsaved := k.memory.clone(), k.unsaved
	k.unsaved = false
	k.mu.Unlock()
	if !unsaved || k.diskless {
		return nil
	}
	text, err := json.Marshal(m)
	if err == nil {
		err = safefile.Write(filepath.Join(k.dir, memoryName), text)
	}
	if err != nil {
		k.mu.Lock()
		defer k.mu.Unlock()
		k.unsaved = true
		return fmt.Errorf("a restart would forget what was said in this seat: %w", err)
	}
	return nil
}

// erase removes the declined flights, but for one that is still being closed.
func (k *keeper) erase() error {
	if k.diskless {
		return nil
	}
	k.tidying.Lock()
	defer k.tidying.Unlock()
	k.mu.Lock()
	ids := slices.DeleteFunc(slices.Clone(k.memory.Erase), func(id int) bool { return slices.Contains(k.open, id) })
	k.mu.Unlock()
	var errs []error
	for _, id := range ids {
		if err := k.eraseEverywhere(id); err != nil {
			errs = append(errs, fmt.Errorf("a declined flight is not erased yet: %w", err))
			continue
		}
		k.change(func(m *memory) { m.Erase = without(m.Erase, id) })
		k.log.Info("flight erased", "id", id)
	}
	return errors.Join(errs...)
}

// eraseEverywhere erases the seat's own copy even if the withdrawal cannot be noted yet.
func (k *keeper) eraseEverywhere(id int) (err error) {
	if k.courier != nil {
		err = k.courier.Withdraw(id)
	}
	if eraseErr := store.Erase(k.dir, id); !errors.Is(eraseErr, store.ErrNotFound) {
		err = errors.Join(err, eraseErr)
	}
	return err
}

func (k *keeper) tidy() error {
	err := k.erase()
	k.tidying.Lock()
	defer k.tidying.Unlock()
	// A flight counts as undelivered while it is being sealed, and can leave afterwards.
	err = errors.Join(err, k.survey())
	if k.archive == nil {
		return err
	}
	pruned, archiveErr := k.archive.Tidy()
	for _, id := range pruned {
		k.log.Info("flight removed, to keep within the limits of storage", "id", id)
	}
	err = errors.Join(err, archiveErr)
	// A survey opens every flight, so it is repeated only if one that matters may have changed.
	mayHaveSealed := len(k.archive.Recipients) > 0 && k.courier != nil && k.courier.HoldsUnsealed()
	if len(pruned) > 0 || mayHaveSealed {
		err = errors.Join(err, k.survey())
	}
	return err
}

func (k *keeper) survey() error {
	if k.courier == nil {
		return nil
	}
	k.mu.Lock()
	declined := slices.Clone(k.memory.Erase)
	k.mu.Unlock()
	return k.courier.Survey(declined)
}

// repeat does a job at once, whenever it is woken, and from time to time. It
// tries a failed one again sooner, and logs only the first failure of a row.
func (k *keeper) repeat(ctx context.Context, wake bell.Bell, job func() error) {
	for failing := false; ctx.Err() == nil; {
		pause, err := tidyEvery, job()
		if err != nil {
			pause = retryEvery
			if !failing {
				k.log.Warn("the data folder cannot be kept in order; the seat keeps trying", "err", err)
			}
		}
		failing = err != nil
		select {
		case <-ctx.Done():
		case <-wake:
		case <-time.After(pause):
		}
	}
}
