package store

import (
	"errors"
	"fmt"
	"os"

	bolt "go.etcd.io/bbolt"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// pageBytes is fixed because a commit writes whole pages, and some boards'
	// kernels have pages of 16 KiB.
	pageBytes = 4096
	// growBytes is the step in which a file grows. Each costs a further fsync.
	growBytes = 1 << 20
)

// Options changes how a flight is written. The zero value is the safe one.
type Options struct {
	// NoSync waits for the disk only in Close. A power cut before then can
	// lose the whole flight, so it suits only data that can be made again.
	NoSync bool
}

// A Writer records one flight. It is for one goroutine at a time.
type Writer struct {
	id      int
	path    string
	db      *bolt.DB
	samples *sampleBuffer
	events  eventBuffer
	tally   pipeline.Tally
	summary *pipeline.Summary // the Summary event, once it has come
	tail    logTail
}

// Create starts a new flight in dir, which it creates if need be. Only the user
// can read the file and a folder made for it.
func Create(dir string, h Header, opts Options) (*Writer, error) {
	if len(h.Info.ECG) == 0 || !(h.Info.RateHz > 0) {
		return nil, errors.New("a flight needs an ECG lead and a sample rate above 0")
	}
	w, err := create(dir, h)
	if err != nil {
		return nil, fmt.Errorf("create a flight in %s: %w; check that the folder can be written and has room", dir, err)
	}
	w.db.NoSync, w.db.NoGrowSync = opts.NoSync, opts.NoSync
	return w, nil
}

// create gives the file its name only when the header is on the disk: bbolt
// cannot open a file whose creation was cut off.
func create(dir string, h Header) (*Writer, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	id, err := reserveID(dir)
	if err != nil {
		return nil, err
	}
	temp, path := flightPath(dir, id, newSuffix), flightPath(dir, id, flightSuffix)
	// Nothing writes to a flight again, so the list of free pages need not be
	// stored. That saves a page in every commit.
	db, err := bolt.Open(temp, 0o600, &bolt.Options{Timeout: lockTimeout, PageSize: pageBytes, NoFreelistSync: true})
	if err != nil {
		return nil, errors.Join(err, os.Remove(temp))
	}
	db.AllocSize = growBytes
	if err = db.Update(func(tx *bolt.Tx) error { return writeHeader(tx, h) }); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close(), os.Remove(temp))
	}
	if err := syncDir(dir); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Writer{id: id, path: path, db: db, samples: newSampleBuffer(h.Info)}, nil
}

func writeHeader(tx *bolt.Tx, h Header) error {
	for _, name := range [][]byte{bucketHeader, bucketState, bucketLog} {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	return errors.Join(
		putCBOR(tx.Bucket(bucketHeader), keyVersion, formatVersion),
		putCBOR(tx.Bucket(bucketHeader), keyHeader, h),
		putCBOR(tx.Bucket(bucketState), keyState, state{}),
	)
}

// ID returns the flight's number in its folder.
func (w *Writer) ID() int { return w.id }

// Path returns the name of the flight's file.
func (w *Writer) Path() string { return w.path }

// AddSamples copies c into the next commit. Chunks come in order of time.
func (w *Writer) AddSamples(c *sensors.Chunk) error {
	return inFlight(w.path, w.samples.add(c))
}

// AddEvent copies e into the next commit. A Summary completes the flight.
func (w *Writer) AddEvent(e pipeline.Event) error {
	if err := w.events.add(e); err != nil {
		return inFlight(w.path, err)
	}
	w.tally.Add(e)
	if s, ok := e.(pipeline.Summary); ok {
		w.summary = &s
	}
	return nil
}

// Commit writes what has been added and waits for the disk, which can take
// seconds. If it fails, the same data is kept for the next commit.
func (w *Writer) Commit() error {
	w.samples.closeSegment()
	if len(w.samples.coded) == 0 && w.events.plain.Len() == 0 {
		return nil
	}
	events, err := w.events.record()
	if err != nil {
		return inFlight(w.path, err)
	}
	next := state{Samples: w.samples.end, Summary: w.tally.Summary()}
	if w.summary != nil {
		next.Summary, next.Complete = *w.summary, true
	}
	tail := w.tail
	err = w.db.Update(func(tx *bolt.Tx) error {
		log := tx.Bucket(bucketLog)
		err := errors.Join(tail.append(log, kindSamples, w.samples.coded), tail.append(log, kindEvents, events))
		next.Slabs = tail.slabs
		return errors.Join(err, putCBOR(tx.Bucket(bucketState), keyState, next))
	})
	if err != nil {
		return inFlight(w.path, fmt.Errorf("commit: %w; check that the disk can be written and has room", err))
	}
	w.tail = tail
	w.samples.coded = w.samples.coded[:0]
	w.events.plain.Reset()
	return nil
}

// Close commits what is left and releases the file.
func (w *Writer) Close() error {
	commitErr := w.Commit()
	var usedBytes int64
	err := w.db.View(func(tx *bolt.Tx) error {
		usedBytes = tx.Size()
		return nil
	})
	if err == nil {
		err = w.db.Sync()
	}
	if err = errors.Join(err, w.db.Close()); err == nil && commitErr == nil {
		err = os.Truncate(w.path, usedBytes) // give back the room kept for growing
	}
	return errors.Join(commitErr, inFlight(w.path, err))
}
