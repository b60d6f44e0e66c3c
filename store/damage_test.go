package store

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
)

// alter changes flight 1 behind the store's back.
func alter(t *testing.T, dir string, change func(*bolt.Tx) error) {
	db, err := bolt.Open(flightPath(dir, 1, flightSuffix), 0o600, nil)
	check(t, err)
	check(t, errors.Join(db.Update(change), db.Close()))
}

func TestDamagedValueIsReported(t *testing.T) {
	damages := map[string]func(b *bolt.Bucket, key []byte) error{
		"missing": (*bolt.Bucket).Delete,
		"flipped": func(b *bolt.Bucket, key []byte) error {
			value := slices.Clone(b.Get(key))
			value[(len(value)-4)/2] ^= 1
			return b.Put(key, value)
		},
	}
	for name, damage := range damages {
		for _, at := range [][2][]byte{
			{bucketHeader, keyVersion}, {bucketHeader, keyHeader}, {bucketState, keyState},
			{bucketLog, slabKey(0)},
		} {
			dir := t.TempDir()
			writeExample(t, dir, nil)
			alter(t, dir, func(tx *bolt.Tx) error { return damage(tx.Bucket(at[0]), at[1]) })
			if _, err := readAll(t, dir, 1); !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "flight-000001.db") {
				t.Errorf("%s %q: got %v", name, at, err)
			}
		}
	}
}

func TestDamagedPageIsNeverMisread(t *testing.T) {
	dir := t.TempDir()
	want := writeExample(t, dir, nil)
	path := flightPath(dir, 1, flightSuffix)
	image, err := os.ReadFile(path)
	check(t, err)
	reported := 0
	// Damage to the first two pages makes bbolt fall back on the commit before.
	for page := 2 * pageBytes; page < len(image); page += pageBytes {
		// Odd bytes would make lengths of a gigabyte, which the race detector walks.
		for at := page; at < page+64; at += 2 {
			broken := slices.Clone(image)
			broken[at] ^= 0x41
			check(t, os.WriteFile(path, broken, 0o600))
			if got, err := readAll(t, dir, 1); errors.Is(err, ErrDamaged) {
				reported++
			} else {
				check(t, err)
				same(t, want, got)
			}
		}
	}
	if reported == 0 {
		t.Error("no damage was reported")
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	writeExample(t, dir, nil)
	alter(t, dir, func(tx *bolt.Tx) error { return putCBOR(tx.Bucket(bucketHeader), keyVersion, 99) })
	if _, err := Open(dir, 1); err == nil || !strings.Contains(err.Error(), "format version 99") {
		t.Errorf("got %v", err)
	}
}

func TestUnreadableFlightsDoNotHideOthers(t *testing.T) {
	dir := t.TempDir()
	if _, err := OpenLatest(dir); !errors.Is(err, ErrNotFound) {
		t.Errorf("empty folder: got %v", err)
	}
	for range 5 {
		writeExample(t, dir, nil)
	}
	check(t, os.Truncate(flightPath(dir, 1, flightSuffix), 0))
	check(t, os.Truncate(flightPath(dir, 2, flightSuffix), 3*pageBytes))
	check(t, os.WriteFile(flightPath(dir, 3, flightSuffix), make([]byte, 8*pageBytes), 0o600))
	check(t, os.Rename(flightPath(dir, 4, flightSuffix), filepath.Join(dir, "flight-4.db.bak")))
	w, err := Create(dir, exampleHeader, Options{})
	check(t, err)
	defer func() { check(t, w.Close()) }()

	list, err := List(dir)
	check(t, err)
	want := map[int]error{1: ErrDamaged, 2: ErrDamaged, 3: ErrDamaged, 5: nil, 6: ErrInUse}
	same(t, len(want), len(list))
	for _, e := range list {
		if !errors.Is(e.Err, want[e.ID]) || (e.SizeBytes == 0) != (e.ID == 1) {
			t.Errorf("flight %d of %d bytes: got %v, want %v", e.ID, e.SizeBytes, e.Err, want[e.ID])
		}
	}
	if _, err := Open(dir, 4); !errors.Is(err, ErrNotFound) {
		t.Errorf("missing flight: got %v", err)
	}
}
