package store

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

func writeWithAccel(t *testing.T, dir string) content {
	want := content{Header: Header{Info: sensors.Info{
		RateHz: 100,
		ECG:    []sensors.Signal{{Name: "I", Unit: "mV", Resolution: 0.25}, {Name: "II", Unit: "mV", Resolution: 0.25}},
		Force:  slices.Repeat([]sensors.Signal{exampleForce}, sensors.ForceSensors),
		Accel:  []sensors.Signal{{Name: "AX", Unit: "g"}, {Name: "AY", Unit: "g"}, {Name: "AZ", Unit: "g"}},
	}}}
	w, err := Create(dir, want.Header, Options{NoSync: true})
	testenv.Must(t, err)
	for _, start := range []int64{0, 80} {
		c := &sensors.Chunk{Start: start}
		c.Resize(want.Header.Info, 50)
		for k, x := range slices.Concat(c.ECG, c.Force, c.Accel) {
			for i := range x {
				x[i] = float64(k+i/10) / 4
			}
		}
		testenv.Must(t, w.AddSamples(c))
		want.add(c)
	}
	testenv.Must(t, w.Close())
	return want
}

func TestFixtureWithAcceleration(t *testing.T) {
	fresh, fixture := t.TempDir(), filepath.Join("testdata", "v2")
	want := writeWithAccel(t, fresh)
	if _, err := os.Stat(fixture); *update && err != nil {
		writeWithAccel(t, fixture)
		testenv.Must(t, os.Remove(filepath.Join(fixture, counterName)))
	}
	for _, dir := range []string{fresh, fixture} {
		got, err := readAll(t, dir, 1)
		testenv.Must(t, err)
		same(t, want, got)
		same(t, 9, len(got.Signals))
	}
}

func TestOnlyAccelerationRaisesTheVersion(t *testing.T) {
	plain, accel := t.TempDir(), t.TempDir()
	writeExample(t, plain, nil)
	writeWithAccel(t, accel)
	for dir, version := range map[string]byte{plain: 1, accel: 2} {
		file, err := os.ReadFile(filepath.Join(dir, "flight-000001.db"))
		testenv.Must(t, err)
		same(t, true, bytes.Contains(file, append([]byte("version"), version)))
	}
}
