package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"filippo.io/age"

	"github.com/seatecg/seatecg/internal/lab/testenv"
)

func names(t *testing.T, dir string) (all []string) {
	files, err := os.ReadDir(dir)
	testenv.Must(t, err)
	for _, f := range files {
		all = append(all, f.Name())
	}
	return all
}

func touch(t *testing.T, dir string, names ...string) {
	for _, name := range names {
		testenv.Must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
}

func tidy(t *testing.T, k *Keeper, want ...int) {
	t.Helper()
	erased, err := k.Tidy()
	testenv.Must(t, err)
	same(t, want, erased)
}

// startedIn creates a flight on a board whose clock says that year.
func startedIn(t *testing.T, dir string, year int) *Writer {
	h := exampleHeader
	h.Started = time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC)
	w, err := Create(dir, h, Options{})
	testenv.Must(t, err)
	return w
}

func finishedIn(t *testing.T, dir string, year int) (bytes int64) {
	w := startedIn(t, dir, year)
	testenv.Must(t, w.Close())
	label := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC)
	testenv.Must(t, os.Chtimes(w.Path(), label, label))
	info, err := os.Stat(w.Path())
	testenv.Must(t, err)
	return info.Size()
}

func TestEraseTakesEverythingOfOneFlight(t *testing.T) {
	dir := t.TempDir()
	writeExample(t, dir, nil)
	w := startedIn(t, dir, 2026)
	touch(t, dir, "flight-000002.html", "flight-000002.html.ABC.part", "flight-000002.db.age", "flight-000002.db.age.part", "flight-0000020.db")
	same(t, true, errors.Is(Erase(dir, 2), ErrRecording))
	testenv.Must(t, errors.Join(w.Close(), os.Remove(filepath.Join(dir, counterName))))
	testenv.Must(t, Erase(dir, 2))
	same(t, []string{"flight-000001.db", "flight-0000020.db", counterName}, names(t, dir))
	same(t, true, errors.Is(Erase(dir, 2), ErrNotFound))
	next, _ := Next(dir)
	same(t, 3, next)
}

func TestCapErasesByIDWhateverTheClockSaid(t *testing.T) {
	dir := t.TempDir()
	var each int64
	for _, year := range []int{2037, 2026, 1970, 2026} {
		each = finishedIn(t, dir, year)
	}
	tidy(t, &Keeper{Dir: dir, MaxBytes: 4 * each})
	tidy(t, &Keeper{Dir: dir, MaxBytes: 3*each - 1}, 1, 2)
	w := startedIn(t, dir, 1970)
	tidy(t, &Keeper{Dir: dir, MaxBytes: 1}, 3, 4)
	testenv.Must(t, w.Close())
	same(t, []string{"flight-000005.db", counterName}, names(t, dir))
}

func TestAgeIsRunningTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const day = 24 * time.Hour
		dir := t.TempDir()
		k := &Keeper{Dir: dir, MaxAge: 10 * day}
		finishedIn(t, dir, 2037)
		tidy(t, k)
		time.Sleep(6 * day)
		finishedIn(t, dir, 1970)
		w := startedIn(t, dir, 1970)
		tidy(t, k)

		time.Sleep(5000 * day) // the clock is years ahead after a restart
		k = &Keeper{Dir: dir, MaxAge: 10 * day}
		tidy(t, k)
		time.Sleep(5 * day)
		tidy(t, k, 1)
		time.Sleep(50 * day)
		tidy(t, k, 2)
		testenv.Must(t, w.Close())
		tidy(t, k)
	})
}

func TestAgesFixture(t *testing.T) {
	same(t, map[int]time.Duration{1: time.Hour}, readAges(filepath.Join("testdata", "sealed", agesName)))
}

func TestSealedFixture(t *testing.T) {
	want := writeExample(t, t.TempDir(), nil)
	dir := filepath.Join("testdata", "sealed")
	key, err := os.ReadFile(filepath.Join(dir, "identity.txt"))
	testenv.Must(t, err)
	identities, err := age.ParseIdentities(bytes.NewReader(key))
	testenv.Must(t, err)
	got, err := readAll(t, dir, 1, identities...)
	testenv.Must(t, err)
	same(t, want, got)
}

func newIdentity(t *testing.T) *age.X25519Identity {
	identity, err := age.GenerateX25519Identity()
	testenv.Must(t, err)
	return identity
}

func TestSealing(t *testing.T) {
	dir, ground := t.TempDir(), newIdentity(t)
	want := writeExample(t, dir, nil)
	if err := Seal(dir, 1); err == nil || !slices.Equal(names(t, dir), []string{"flight-000001.db", counterName}) {
		t.Fatalf("sealing for nobody gave %v, and left %v", err, names(t, dir))
	}
	// Power cuts left both of these; the flight itself still counts.
	touch(t, dir, "flight-000001.db.age.part", "flight-000001.db.age", "flight-000001.html")
	_, err := readAll(t, dir, 1)
	testenv.Must(t, err)

	w := startedIn(t, dir, 2026)
	k := &Keeper{Dir: dir, Recipients: []age.Recipient{ground.Recipient()}}
	tidy(t, k)
	tidy(t, k)
	testenv.Must(t, w.Close())
	same(t, []string{"flight-000001.db.age", "flight-000002.db", counterName}, names(t, dir))

	list, err := List(dir)
	testenv.Must(t, err)
	same(t, []bool{true, false}, []bool{list[0].Sealed, list[1].Sealed})
	info, err := os.Stat(list[0].Path)
	testenv.Must(t, err)
	same(t, 0o600, info.Mode().Perm())
	for _, identities := range [][]age.Identity{nil, {newIdentity(t)}} {
		if _, err := Open(dir, 1, identities...); !errors.Is(err, ErrSealed) {
			t.Errorf("with %d wrong identities: %v", len(identities), err)
		}
	}
	got, err := readAll(t, dir, 1, ground)
	testenv.Must(t, err)
	same(t, want, got)
}

func TestDamageToASealedFlightIsLocal(t *testing.T) {
	const chunks = 400 // about 60 fit one of age's blocks
	ground := newIdentity(t)
	for name, damage := range map[string]func([]byte) []byte{
		"a flipped bit": func(b []byte) []byte { b[len(b)/2] ^= 1; return b },
		"its end cut":   func(b []byte) []byte { return b[:len(b)-70_000] },
	} {
		dir := t.TempDir()
		w, err := Create(dir, Header{Info: noiseInfo}, Options{NoSync: true})
		testenv.Must(t, err)
		for i := range int64(chunks) {
			testenv.Must(t, errors.Join(w.AddSamples(noise(i)), w.Commit()))
		}
		testenv.Must(t, errors.Join(w.Close(), Seal(dir, 1, ground.Recipient())))
		path := flightPath(dir, 1, sealedSuffix)
		image, err := os.ReadFile(path)
		testenv.Must(t, errors.Join(err, os.WriteFile(path, damage(image), 0o600)))
		f, err := Open(dir, 1, ground)
		testenv.Must(t, err)
		if got, err := readNoise(t, f); got < chunks*2/3 || !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: read %d chunks, then %v", name, got, err)
		}
		testenv.Must(t, f.Close())
	}
}
