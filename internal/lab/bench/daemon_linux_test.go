//nolint:thelper // these are the bodies of benchmarks, and a failure should name its own line
package bench

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/seatecg/seatecg/hal"
	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/crewtest"
	crewseat "github.com/seatecg/seatecg/internal/crew/seat"
	"github.com/seatecg/seatecg/internal/lab/rig"
	"github.com/seatecg/seatecg/internal/seat/control"
	"github.com/seatecg/seatecg/internal/seat/daemon"
	"github.com/seatecg/seatecg/internal/seat/realtime"
)

const (
	realTime   = 25 * time.Second
	longFlight = 12 * time.Hour
)

var (
	rateHz    = flag.Int("rate", hal.DefaultRateHz, "the ECG chip's rate in Hz, where a benchmark wakes for each sample")
	periphPin = flag.Bool("periph", false, "estimate lost samples, as on a pin whose edges the kernel does not count")
)

func reportPriority(b *testing.B, granted bool) {
	priority := 0.0
	if granted {
		priority = realtime.Priority
	}
	b.ReportMetric(priority, "rtprio")
}

func forLeads(b *testing.B, run func(b *testing.B, leads int)) {
	for _, leads := range []int{1, rig.StandardLeads} {
		b.Run(fmt.Sprintf("leads=%d", leads), func(b *testing.B) {
			for b.Loop() {
				run(b, leads)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkDaemon runs the service in real time. It wakes for each chunk of 0.2 s,
// as in "demo --speed 1", or for each sample, as on a board.
func BenchmarkDaemon(b *testing.B) {
	b.Run("per_chunk", func(b *testing.B) {
		forLeads(b, func(b *testing.B, leads int) { serve(b, rig.Options{Leads: leads, Speed: 1}) })
	})
	b.Run("per_sample", func(b *testing.B) {
		forLeads(b, func(b *testing.B, leads int) {
			serve(b, rig.Options{Leads: leads, RealClock: true, RateHz: *rateHz, PeriphPin: *periphPin})
		})
	})
}

// BenchmarkWaking is what a Go program pays just to wake for each sample.
func BenchmarkWaking(b *testing.B) {
	for b.Loop() {
		wake(b)
	}
}

// wake does nothing else, on a thread like the sampler's, and counts the periods that it slept through.
func wake(b *testing.B) {
	period := time.Second / time.Duration(*rateHz)
	missed := realTime / period
	reportCPU(b, realTime, func() {
		<-realtime.Go(func(granted bool) {
			reportPriority(b, granted)
			for began := time.Now(); time.Since(began) < realTime; missed-- {
				realtime.Sleep(period - time.Since(began)%period)
			}
		})
	})
	b.ReportMetric(float64(missed), "lost")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkEmulators is the share of the simulated passenger and the emulated
// chips, with the drivers that read them, and without any wait.
func BenchmarkEmulators(b *testing.B) {
	forLeads(b, func(b *testing.B, leads int) {
		seat := newSeat(b, signalLength, rig.Options{Leads: leads})
		reportCPU(b, signalLength, func() { drain(b, seat) })
	})
}

// BenchmarkBusyMachine wakes for each sample beside one process that spins and one
// that writes and syncs as fast as the disk allows.
func BenchmarkBusyMachine(b *testing.B) {
	forLeads(b, func(b *testing.B, leads int) {
		besideHogs(b, func(b *testing.B) {
			serve(b, rig.Options{Leads: leads, RealClock: true, RateHz: *rateHz, PeriphPin: *periphPin})
		})
	})
	b.Run("waking", func(b *testing.B) {
		for b.Loop() {
			besideHogs(b, wake)
		}
	})
}

func besideHogs(b *testing.B, run func(*testing.B)) {
	for _, file := range []string{"", filepath.Join(b.TempDir(), "ballast")} {
		hog := exec.Command(os.Args[0])
		hog.Env = append(os.Environ(), hogVariable+"="+file)
		check(b, hog.Start())
		defer func() { check(b, hog.Wait()) }()
	}
	run(b)
}

// hogVariable makes this program a hog: of the file that it names, or else of a core.
const hogVariable = "SEATECG_BENCH_HOG"

func TestMain(m *testing.M) {
	if file, ok := os.LookupEnv(hogVariable); !ok {
		m.Run()
	} else if err := hog(file); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func hog(file string) error {
	// A hog has the usual priority, even if the benchmark was given the service's.
	runtime.LockOSThread()
	_ = syscall.Setpriority(syscall.PRIO_PROCESS, 0, 0) // fails only if it was lower still
	block := make([]byte, 16<<20)
	for began := time.Now(); time.Since(began) < realTime+time.Second; {
		if file == "" {
			continue
		}
		f, err := os.Create(file)
		if err != nil {
			return err
		}
		_, err = f.Write(block)
		if err = errors.Join(err, f.Sync(), f.Close()); err != nil {
			return err
		}
	}
	return nil
}

// serve records one flight with every stage, a socket and a broker.
func serve(b *testing.B, chips rig.Options) {
	dir := b.TempDir()
	id, err := crew.ParseSeat("12A")
	check(b, err)
	reporter, err := crewseat.Dial(crewseat.Options{Seat: id, Dir: dir}, crew.Options{URL: crewtest.Start(b, crewtest.Options{}).URL})
	check(b, err)
	defer func() { check(b, reporter.Close()) }()
	service, err := daemon.NewService(newSeat(b, realTime, chips), daemon.ServiceOptions{
		Flight: daemon.Options{DataDir: dir, Pipeline: everything}, Cabin: reporter, OnePassenger: true, EmptyAfter: time.Hour,
	})
	check(b, err)
	socket, err := control.Listen(control.SocketIn(dir))
	check(b, err)
	defer control.Serve(socket, control.Commands(service))()

	reportCPU(b, realTime, func() { check(b, service.Run(b.Context())) })
	status := service.Status()
	if status.Broker != daemon.BrokerConnected {
		b.Fatal("the broker was not reached")
	}
	reportPriority(b, status.Sensors.Sampler.RealTime)
	b.ReportMetric(float64(status.Sensors.Restarts), "restarts")
	b.ReportMetric(float64(status.Samples), "samples")
	b.ReportMetric(float64(status.LostSamples), "lost")
	b.ReportMetric(float64(status.Storage.UnstoredSamples), "unstored")
}

// reportCPU reports the process's time in run, in user and kernel, as a share of the signal's.
func reportCPU(b *testing.B, signal time.Duration, run func()) {
	before := usedCPU(b)
	run()
	b.ReportMetric(100*float64(usedCPU(b)-before)/float64(signal), "%core")
}

func usedCPU(b *testing.B) time.Duration {
	var u syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &u))
	return time.Duration(u.Utime.Nano() + u.Stime.Nano())
}

// BenchmarkResident gives the peak resident memory of the program itself, with a
// socket and a broker, in real time and in two hastened flights. The second is
// so fast that the queues fill, as they would if the machine and its disk stalled.
func BenchmarkResident(b *testing.B) {
	program := filepath.Join(b.TempDir(), "seatecg")
	b.Setenv("CGO_ENABLED", "0") // as the package is built
	if out, err := exec.Command("go", "build", "-o", program, "../../../cmd/seatecg").CombinedOutput(); err != nil {
		b.Fatalf("go build: %v\n%s", err, out)
	}
	for _, c := range []struct {
		length time.Duration
		speed  string
	}{{realTime, "1"}, {20 * time.Minute, "20"}, {longFlight, "300"}} {
		b.Run(c.length.String(), func(b *testing.B) {
			forLeads(b, func(b *testing.B, leads int) {
				dir := b.TempDir()
				uncache(b, program)
				demo := exec.Command(program, "demo", "--data-dir", dir, "--duration", "24h", "--speed", c.speed,
					"--leads", strconv.Itoa(leads), "--broker", crewtest.Start(b, crewtest.Options{}).URL)
				check(b, demo.Start())
				defer func() { _, _ = demo.Process.Kill(), demo.Wait() }() // before it draws its report
				for client, doneS := (control.Client{Socket: control.SocketIn(dir)}), 0.0; doneS < c.length.Seconds(); {
					time.Sleep(2 * time.Second)
					status, err := client.Status(b.Context())
					check(b, err)
					doneS = status.Flight.DurationS
				}
				status := fmt.Sprintf("/proc/%d/status", demo.Process.Pid)
				b.ReportMetric(procField(b, status, "VmHWM:")/1024, "MiB-peak")
				b.ReportMetric(procField(b, status, "RssFile:")/1024, "MiB-of-files")
			})
		})
	}
}

// uncache makes the kernel read a file from the disk again, as after a boot. One that
// has just been written is cached in pieces of up to 2 MiB, which are mapped whole.
func uncache(b *testing.B, path string) {
	f, err := os.Open(path)
	check(b, err)
	check(b, errors.Join(f.Sync(), unix.Fadvise(int(f.Fd()), 0, 0, unix.FADV_DONTNEED), f.Close()))
}

// BenchmarkFlight gives the size of 12 h with all events, and what was passed to write calls for it.
func BenchmarkFlight(b *testing.B) {
	forLeads(b, func(b *testing.B, leads int) {
		before := procField(b, "/proc/self/io", "wchar:")
		seat := newSeat(b, longFlight, rig.Options{Leads: leads})
		result, err := daemon.Run(b.Context(), seat, daemon.Options{DataDir: b.TempDir(), Pipeline: everything, Unpaced: true})
		check(b, err)
		file, err := os.Stat(result.Path)
		check(b, err)
		b.ReportMetric(float64(file.Size())/1e6, "MB-stored")
		b.ReportMetric((procField(b, "/proc/self/io", "wchar:")-before)/1e6/longFlight.Hours(), "MB-written/h")
	})
}

func procField(b *testing.B, file, name string) (value float64) {
	text, err := os.ReadFile(file)
	check(b, err)
	_, rest, _ := strings.Cut(string(text), name)
	_, err = fmt.Sscan(rest, &value)
	check(b, err)
	return value
}
