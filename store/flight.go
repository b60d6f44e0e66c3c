package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// lockTimeout is short because a writer keeps its lock for the whole flight.
const lockTimeout = 200 * time.Millisecond

// A Flight is a stored flight, open for reading. It reads a few seconds at a time,
// so its memory does not grow with the flight's length.
type Flight struct {
	id        int
	path      string
	sizeBytes int64
	db        *bolt.DB
	header    Header
	state     state
}

// Open opens the flight with the given id in dir. It never changes the file.
func Open(dir string, id int) (*Flight, error) {
	f := &Flight{id: id, path: flightPath(dir, id, flightSuffix)}
	if err := f.open(); err != nil {
		return nil, inFlight(f.path, err)
	}
	return f, nil
}

func (f *Flight) open() error {
	info, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return ErrNotFound
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("not a regular file")
	case info.Size() < 2*pageBytes:
		return fmt.Errorf("%w: cut short at %d bytes", ErrDamaged, info.Size())
	}

	f.db, err = bolt.Open(f.path, 0o600, &bolt.Options{ReadOnly: true, Timeout: lockTimeout, PageSize: pageBytes})
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%w; it can be read once the daemon has stopped", ErrInUse)
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum), errors.Is(err, bolterrors.ErrVersionMismatch):
		return damaged(err)
	case err != nil:
		return err
	}
	if err := f.view(f.readHeader); err != nil {
		return errors.Join(err, f.db.Close())
	}
	return nil
}

func (f *Flight) readHeader(tx *bolt.Tx) error {
	// The size is taken again: a writer may have held the lock until just now.
	info, err := os.Stat(f.path)
	if err != nil {
		return err
	}
	if f.sizeBytes = info.Size(); f.sizeBytes < tx.Size() {
		return fmt.Errorf("%w: cut short at %d of %d bytes", ErrDamaged, f.sizeBytes, tx.Size())
	}
	var version int
	if err := getCBOR(tx, bucketHeader, keyVersion, &version); err != nil {
		return err
	}
	if version != formatVersion {
		return fmt.Errorf("has format version %d, and this release reads version %d; use a newer seatecg", version, formatVersion)
	}
	if err := getCBOR(tx, bucketHeader, keyHeader, &f.header); err != nil {
		return err
	}
	return getCBOR(tx, bucketState, keyState, &f.state)
}

// view runs a read transaction. bbolt trusts its pages, so a damaged one makes
// it panic or read outside the file; both become errors.
func (f *Flight) view(read func(*bolt.Tx) error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: unreadable page: %v", ErrDamaged, r)
		}
	}()
	return f.db.View(read)
}

// Header returns what the flight was created with.
func (f *Flight) Header() Header { return f.header }

// Entry describes the flight as [List] does.
func (f *Flight) Entry() Entry {
	return Entry{
		ID: f.id, Path: f.path, SizeBytes: f.sizeBytes,
		Started: f.header.Started, Complete: f.state.Complete, Summary: f.state.Summary,
	}
}

// Close releases the file.
func (f *Flight) Close() error { return inFlight(f.path, f.db.Close()) }
