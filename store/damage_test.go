package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// rewrite changes the bytes of flight 1.
func rewrite(t *testing.T, dir string, change func(image []byte) []byte) {
	path := flightPath(dir, 1, flightSuffix)
	image, err := os.ReadFile(path)
	testenv.Must(t, err)
	testenv.Must(t, os.WriteFile(path, change(image), 0o600))
}

func TestDamageCostsOnlyItsOwnSeconds(t *testing.T) {
	const chunks = 200 // of about a quarter of a page
	for name, c := range map[string]struct {
		damage   func(image []byte) []byte
		least    int64
		reported bool
	}{
		"a flipped bit":   {func(b []byte) []byte { b[len(b)/2/pageBytes*pageBytes+500] ^= 4; return b }, chunks - 4, true},
		"zeroed pages":    {func(b []byte) []byte { clear(b[20*pageBytes : 23*pageBytes]); return b }, chunks - 20, true},
		"cut in half":     {func(b []byte) []byte { return b[:len(b)/2] }, chunks * 4 / 10, true},
		"both meta pages": {func(b []byte) []byte { clear(b[:2*pageBytes]); return b }, chunks, true},
		"every branch page": {func(b []byte) []byte {
			for at := 2 * pageBytes; at < len(b); at += pageBytes {
				if b[at+8] == 0x01 && b[at+9] == 0 && int(native.Uint64(b[at:])) == at/pageBytes {
					clear(b[at : at+pageBytes])
				}
			}
			return b
		}, chunks, false},
	} {
		dir := t.TempDir()
		w, err := Create(dir, Header{Info: noiseInfo}, Options{NoSync: true})
		testenv.Must(t, err)
		for i := range int64(chunks) {
			testenv.Must(t, errors.Join(w.AddSamples(noise(i)), w.Commit()))
		}
		testenv.Must(t, w.Close())
		rewrite(t, dir, c.damage)
		f, err := Open(dir, 1)
		testenv.Must(t, err)
		got, err := readNoise(t, f)
		if got < c.least || errors.Is(err, ErrDamaged) != c.reported || c.reported && !strings.Contains(err.Error(), "flight-000001.db") {
			t.Errorf("%s: read %d chunks, want %d or more; then %v", name, got, c.least, err)
		}
		testenv.Must(t, f.Close())
	}
}

func TestDamagedPageIsNeverMisread(t *testing.T) {
	dir := t.TempDir()
	want := writeExample(t, dir, nil)
	path := flightPath(dir, 1, flightSuffix)
	image, err := os.ReadFile(path)
	testenv.Must(t, err)
	reported := 0
	// Damage to the first two pages makes the reader fall back on the commit before.
	for page := 2 * pageBytes; page < len(image); page += pageBytes {
		for at := page; at < page+64; at++ {
			broken := slices.Clone(image)
			broken[at] ^= 0x41
			testenv.Must(t, os.WriteFile(path, broken, 0o600))
			if got, err := readAll(t, dir, 1); errors.Is(err, ErrDamaged) {
				reported++
			} else {
				testenv.Must(t, err)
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
	value := func(version byte) []byte {
		return binary.BigEndian.AppendUint32(append(slices.Clone(keyVersion), version), checksum(keyVersion, []byte{version}))
	}
	rewrite(t, dir, func(image []byte) []byte { return bytes.ReplaceAll(image, value(1), value(23)) })
	if _, err := Open(dir, 1); err == nil || !strings.Contains(err.Error(), "format version 23") {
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
	testenv.Must(t, os.Truncate(flightPath(dir, 1, flightSuffix), 0))
	testenv.Must(t, os.Truncate(flightPath(dir, 2, flightSuffix), 2*pageBytes))
	testenv.Must(t, os.WriteFile(flightPath(dir, 3, flightSuffix), make([]byte, 8*pageBytes), 0o600))
	testenv.Must(t, os.Rename(flightPath(dir, 4, flightSuffix), filepath.Join(dir, "flight-4.db.bak")))
	w, err := Create(dir, exampleHeader, Options{})
	testenv.Must(t, err)
	defer func() { testenv.Must(t, w.Close()) }()

	list, err := List(dir)
	testenv.Must(t, err)
	want := map[int]error{1: ErrDamaged, 2: ErrDamaged, 3: ErrDamaged, 5: nil, 6: nil}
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
