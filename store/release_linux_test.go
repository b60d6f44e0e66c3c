package store

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/sensors"
)

func TestAGrowingFlightDoesNotStayResident(t *testing.T) {
	info := sensors.Info{RateHz: 250, ECG: []sensors.Signal{{Resolution: 1}}}
	w, err := Create(t.TempDir(), Header{Info: info}, Options{NoSync: true})
	testenv.Must(t, err)
	defer func() { testenv.Must(t, w.Close()) }()
	noise := rand.New(rand.NewPCG(1, 1))
	for c := new(sensors.Chunk); c.Start < 500_000; c.Start = c.End() { // about 1.5 MB
		c.Resize(info, 1000)
		for i := range c.ECG[0] {
			c.ECG[0][i] = float64(noise.IntN(1 << 23))
		}
		testenv.Must(t, w.AddSamples(c))
		testenv.Must(t, w.Commit())
	}

	maps, err := os.ReadFile("/proc/self/smaps")
	testenv.Must(t, err)
	_, flight, _ := strings.Cut(string(maps), w.Path())
	_, resident, _ := strings.Cut(flight, "Rss:")
	var kiB int
	_, err = fmt.Sscan(resident, &kiB)
	testenv.Must(t, err)
	if kiB > 128 {
		t.Errorf("%d KiB of the flight are resident", kiB)
	}
}
