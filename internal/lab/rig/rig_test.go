package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"periph.io/x/conn/v3/gpio/gpioreg"
	"periph.io/x/conn/v3/i2c/i2creg"
	"periph.io/x/conn/v3/spi/spireg"

	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/sensors"
)

// world is a Source of known functions of time: the ECG, its negative as the
// reference, and force.
type world struct {
	info sensors.Info
	ecg  func(s float64) float64
	skip func(s float64) bool // chunks to leave out
	end  error
	next int64
}

// spikes has an R wave of 1 mV each 0.81 s, on an offset.
func spikes(s float64) float64 {
	x := (math.Mod(s, 0.81) - 0.4) / 0.012
	return 20 + math.Exp(-x*x/2)
}

func force(sensor int, s float64) float64 { return 2 + 4*float64(sensor) + math.Mod(s, 100)/10 }

func newWorld(rateHz, seconds float64, full bool) *world {
	w := &world{ecg: spikes, info: sensors.Info{RateHz: rateHz, Samples: int64(rateHz * seconds), ECG: []sensors.Signal{{Unit: "mV"}}}}
	if full {
		w.info.Ref, w.info.Force = &sensors.Signal{Unit: "mV"}, make([]sensors.Signal, 4)
	}
	return w
}

func (w *world) Info() sensors.Info { return w.info }

func (w *world) Read(_ context.Context, c *sensors.Chunk) error {
	for w.skip != nil && w.skip(float64(w.next)/w.info.RateHz) {
		w.next++
	}
	if w.next >= w.info.Samples {
		return cmp.Or(w.end, io.EOF)
	}
	c.Start = w.next
	c.Resize(w.info, int(min(90, w.info.Samples-w.next)))
	for i := range c.Len() {
		s := float64(w.next) / w.info.RateHz
		c.ECG[0][i] = w.ecg(s)
		if w.info.Ref != nil {
			c.Ref[i] = -c.ECG[0][i]
		}
		for sensor := range c.Force {
			c.Force[sensor][i] = force(sensor, s)
		}
		w.next++
	}
	return nil
}

func open(tb testing.TB, w *world, o Options) *Rig {
	tb.Helper()
	r, err := New(w, o)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := r.Close(); err != nil {
			tb.Error(err)
		}
	})
	return r
}

// play visits each sample and returns their number and the error that ended them.
func play(r *Rig, visit func(s float64, c *sensors.Chunk, i int)) (n int64, err error) {
	var c sensors.Chunk
	for {
		if err := r.Read(context.Background(), &c); err != nil {
			return n, err
		}
		for i := 0; visit != nil && i < c.Len(); i++ {
			visit(float64(c.Start+int64(i))/r.Info().RateHz, &c, i)
		}
		n += int64(c.Len())
	}
}

func TestWorldComesThroughOnItsOwnTimeLine(t *testing.T) {
	for _, tc := range []struct {
		worldHz float64
		opts    Options
	}{
		{100, Options{}},
		{250, Options{}},
		{360, Options{ClockError: 0.015}},
		{360, Options{RateHz: 125, ClockError: -0.015}},
		{500, Options{RateHz: 500, ForceChip: hal.ForceMCP3208}},
		{128, Options{RateHz: 1000, ClockError: 0.004}},
		{2000, Options{ClockError: -0.007, ForceChip: hal.ForceMCP3208}},
	} {
		t.Run(fmt.Sprintf("%g Hz %+v", tc.worldHz, tc.opts), func(t *testing.T) {
			t.Parallel()
			r := open(t, newWorld(tc.worldHz, 60, true), tc.opts)
			info := r.Info()
			trueHz := float64(cmp.Or(tc.opts.RateHz, 250)) * (1 + tc.opts.ClockError)
			if math.Abs(info.RateHz/trueHz-1) > 1e-8 {
				t.Errorf("rate %v Hz, want %v", info.RateHz, trueHz)
			}
			whole := func(v float64, s sensors.Signal) bool { return math.Round(v/s.Resolution)*s.Resolution == v }
			n, err := play(r, func(s float64, c *sensors.Chunk, i int) {
				// On the R wave's flank, 0.02 mV is 0.4 ms.
				if v := c.ECG[0][i]; !(math.Abs(v-spikes(s)) < 0.02) || c.Ref[i] != -v || !whole(v, info.ECG[0]) {
					t.Fatalf("at %.3f s: ECG %v and REF %v, want ±%v", s, v, c.Ref[i], spikes(s))
				}
				for sensor, f := range c.Force {
					if !(math.Abs(f[i]-force(sensor, s)) < 0.15) || !whole(f[i], info.Force[sensor]) {
						t.Fatalf("at %.3f s: force %d is %v, want %v", s, sensor, f[i], force(sensor, s))
					}
				}
			})
			if !errors.Is(err, io.EOF) || n != info.Samples || math.Abs(float64(n)-60*trueHz) > 1 {
				t.Errorf("%d samples of %d and %v, want 60 s and EOF", n, info.Samples, err)
			}
		})
	}
}

func TestBareWorldNeedsNoForceChip(t *testing.T) {
	r := open(t, newWorld(360, 1, false), Options{})
	if info := r.Info(); info.Ref != nil || info.Force != nil || len(i2creg.All()) != 0 {
		t.Errorf("info %+v, and %d I2C buses", info, len(i2creg.All()))
	}
	if err := r.Close(); err != nil || len(spireg.All())+len(gpioreg.All()) != 0 {
		t.Errorf("Close: %v, and it left %v and %v", err, spireg.All(), gpioreg.All())
	}
}

func TestGapsInTheWorldStayGaps(t *testing.T) {
	missing := func(s float64) bool { return s < 1 || s >= 3 && s < 3.01 || s >= 5 && s < 25 || s >= 29 }
	w := newWorld(360, 30, true)
	w.skip = func(s float64) bool { return s < 1 || s >= 6 && s < 25 }
	w.ecg = func(s float64) float64 {
		if missing(s) {
			return sensors.Lost()
		}
		return spikes(s)
	}
	n, err := play(open(t, w, Options{ClockError: 0.01}), func(s float64, c *sensors.Chunk, i int) {
		if missing(s) || !(math.Abs(c.ECG[0][i]-spikes(s)) < 0.02) {
			t.Fatalf("at %.3f s: %v, want %v", s, c.ECG[0][i], w.ecg(s))
		}
	})
	if seconds := float64(n) / 252.5; !errors.Is(err, io.EOF) || seconds < 7.8 {
		t.Errorf("%.2f s and %v, want nearly 8 s and EOF", seconds, err)
	}
}

func TestSaturationInTheWorldStaysMarked(t *testing.T) {
	swing := func(s float64) float64 { return 12 * math.Sin(2*math.Pi*s) }
	w := newWorld(360, 3, false)
	w.info.ECG[0].Min, w.info.ECG[0].Max = -9, 5
	w.ecg = func(s float64) float64 { return max(-9, min(5, swing(s))) }
	r := open(t, w, Options{})
	n, _ := play(r, func(s float64, c *sensors.Chunk, i int) {
		beyond := max(swing(s)-5, -9-swing(s))
		if got := r.Info().ECG[0].Saturated(c.ECG[0][i]); math.Abs(beyond) > 0.3 && got != (beyond > 0) {
			t.Fatalf("at %.3f s: %v mV saturated: %v", s, swing(s), got)
		}
	})
	if n != 750 {
		t.Errorf("%d samples, want 750", n)
	}
}

func TestWorldsErrorFollowsItsSamples(t *testing.T) {
	for _, seconds := range []float64{0, 2} {
		w := newWorld(500, seconds, true)
		w.end = errors.New("file cut short")
		if n, err := play(open(t, w, Options{}), nil); n != int64(250*seconds) || !errors.Is(err, w.end) {
			t.Errorf("%g s gave %d samples and %v", seconds, n, err)
		}
	}
}

func TestBrokenRuleIsAnError(t *testing.T) {
	r, err := New(newWorld(250, 10, false), Options{})
	if err != nil {
		t.Fatal(err)
	}
	r.ecg.DRDY("").WaitForEdge(0)
	_, err = play(r, nil)
	for _, err := range []error{err, r.Close()} {
		if err == nil || !strings.Contains(err.Error(), "emulated ADS1292") {
			t.Errorf("got %v, want the emulator's complaint", err)
		}
	}
}

func TestRefusals(t *testing.T) {
	counts := newWorld(250, 1, false)
	counts.info.ECG[0].Unit = ""
	for want, tc := range map[string]struct {
		world *world
		opts  Options
	}{
		"calibrated": {counts, Options{}},
		"not 50 Hz":  {newWorld(50, 1, false), Options{}},
		"300 Hz":     {newWorld(250, 1, false), Options{RateHz: 300}},
		"speed":      {newWorld(250, 1, false), Options{Speed: -1}},
		`"hx711"`:    {newWorld(250, 1, true), Options{ForceChip: "hx711"}},
	} {
		if _, err := New(tc.world, tc.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if left := spireg.All(); len(left) != 0 {
		t.Errorf("left registered: %v", left)
	}
}

func TestSpeedPacesAndCancelInterrupts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		if _, err := play(open(t, newWorld(250, 20, false), Options{Speed: 4}), nil); !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
		if took := time.Since(began).Round(time.Millisecond); took != 5*time.Second {
			t.Errorf("20 s at speed 4 took %v", took)
		}

		began = time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		r := open(t, newWorld(250, 20, false), Options{Speed: 0.001})
		var c sensors.Chunk
		err := cmp.Or(r.Read(ctx, &c), r.Read(ctx, &c))
		if !errors.Is(err, context.DeadlineExceeded) || time.Since(began) != time.Second {
			t.Errorf("got %v after %v", err, time.Since(began))
		}
	})
}

func TestReadDoesNotAllocate(t *testing.T) {
	for _, chip := range []string{hal.ForceADS1115, hal.ForceMCP3208} {
		r := open(t, newWorld(360, 60, true), Options{ForceChip: chip})
		var c sensors.Chunk
		allocs := testing.AllocsPerRun(100, func() {
			if err := r.Read(context.Background(), &c); err != nil {
				t.Fatal(err)
			}
		})
		if allocs != 0 {
			t.Errorf("%s: %v allocations per chunk", chip, allocs)
		}
	}
}

// BenchmarkHour plays an hour at 360 Hz, with reference and forces.
func BenchmarkHour(b *testing.B) {
	for b.Loop() {
		if _, err := play(open(b, newWorld(360, 3600, true), Options{}), nil); !errors.Is(err, io.EOF) {
			b.Fatal(err)
		}
	}
}
