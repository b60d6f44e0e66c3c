package daemon

import (
	"cmp"
	"context"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// A scene is what the sensors show: the ECG at each of its samples, and the forces.
type scene struct {
	ecg    func(n int64) float64 // nil for a flat line
	forceN [sensors.ForceSensors]float64
}

var (
	nan      = math.NaN()
	leaning  = [4]float64{8, 8, 8, 8}
	empty    = scene{}
	seated   = scene{pulse, leaning}
	arrested = scene{func(n int64) float64 { return float64(n*n%3) / 200 }, leaning}
)

// bench is a Service on synctest's clock, with the test as its Seat and its Cabin.
type bench struct {
	*Service
	t    *testing.T
	dir  string
	stop func()

	fills chan func(*sensors.Chunk)
	end   int64

	acknowledgements chan pipeline.Acknowledgement
	alerts           []pipeline.Alert
	told             crew.Status
}

func startBench(t *testing.T, opts ServiceOptions) *bench {
	b := &bench{t: t, fills: make(chan func(*sensors.Chunk)), acknowledgements: make(chan pipeline.Acknowledgement, 1)}
	if opts.Flight.DataDir == "" {
		opts.Flight.DataDir = t.TempDir()
	}
	b.dir, opts.Cabin, opts.EmptyAfter = opts.Flight.DataDir, b, cmp.Or(opts.EmptyAfter, 10*time.Minute)
	var err error
	b.Service, err = NewService(b, opts)
	testenv.Must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := b.Run(ctx); err != nil {
			t.Error(err)
		}
	}()
	b.stop = func() { cancel(); <-done }
	t.Cleanup(b.stop)
	synctest.Wait()
	return b
}

// onBench runs a test on a Service that does not wait for the disk to sync.
func onBench(t *testing.T, opts ServiceOptions, test func(*testing.T, *bench)) {
	opts.Flight.Unpaced = true
	synctest.Test(t, func(t *testing.T) { test(t, startBench(t, opts)) })
}

func (b *bench) restart() *bench {
	b.stop()
	return startBench(b.t, b.opts)
}

// play returns when the service has dealt with a scene of some whole seconds.
func (b *bench) play(s scene, d time.Duration) {
	step := time.Second
	if d >= time.Hour {
		step = time.Minute
	}
	n := int64(step.Seconds() * rateHz)
	for i := range int64(d / step) {
		time.Sleep(step)
		start := b.end
		b.end += n
		b.fills <- func(c *sensors.Chunk) {
			c.Start = start
			c.Resize(b.Info(), int(n))
			clear(c.ECG[0])
			for k := 0; s.ecg != nil && k < c.Len(); k++ {
				c.ECG[0][k] = s.ecg(i*n + int64(k))
			}
			for k, force := range c.Force {
				clear(force)
				for j := 0; s.forceN[k] != 0 && j < len(force); j++ {
					force[j] = s.forceN[k]
				}
			}
		}
	}
	synctest.Wait()
}

func (b *bench) do(commands ...Command) {
	b.t.Helper()
	for _, c := range commands {
		testenv.Must(b.t, b.Do(b.t.Context(), c))
	}
}

// expect checks the phase, and the flights on the disk.
func (b *bench) expect(phase Phase, ids ...int) []store.Entry {
	b.t.Helper()
	entries, err := store.List(b.dir)
	testenv.Must(b.t, err)
	var got []int
	for _, e := range entries {
		got = append(got, e.ID)
	}
	same(b.t, "phase", phase, b.Status().Phase)
	same(b.t, "flights", ids, got)
	if b.t.Failed() {
		b.t.FailNow()
	}
	return entries
}

func (b *bench) Info() sensors.Info {
	info, force := new(source).Info(), sensors.Signal{Name: "P", Unit: "N", Resolution: 0.5}
	info.Force = []sensors.Signal{force, force, force, force}
	return info
}

func (b *bench) Read(ctx context.Context, c *sensors.Chunk) error {
	select {
	case fill := <-b.fills:
		fill(c)
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (*bench) Health() sensors.Health {
	return sensors.Health{ECG: sensors.ConditionOf(nil), Force: sensors.ConditionOf(nil)}
}

func (*bench) Begin(int)                                           {}
func (*bench) End()                                                {}
func (*bench) Connected() bool                                     { return true }
func (b *bench) SetStatus(s crew.Status)                           { b.told = s }
func (b *bench) Acknowledgements() <-chan pipeline.Acknowledgement { return b.acknowledgements }

func (b *bench) Observe(e pipeline.Event) {
	if a, ok := e.(pipeline.Alert); ok {
		b.alerts = append(b.alerts, a)
	}
}
