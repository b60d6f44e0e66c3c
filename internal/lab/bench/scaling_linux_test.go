package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/rig"
	"github.com/seatecg/seatecg/internal/lab/testenv/scaling"
	"github.com/seatecg/seatecg/internal/seat/daemon"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/store"
)

// BenchmarkTenfoldFlight records 120 h, and compares the last 12 h with the first.
func BenchmarkTenfoldFlight(b *testing.B) {
	type mark struct {
		cpu     time.Duration
		liveMiB float64
	}
	for b.Loop() {
		marks := []mark{{cpu: usedCPU(b)}}
		note := func(e pipeline.Event) {
			if q, ok := e.(pipeline.Quality); ok && q.End >= float64(len(marks))*longFlight.Seconds() {
				var memory runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&memory)
				marks = append(marks, mark{usedCPU(b), float64(memory.HeapAlloc) / (1 << 20)})
			}
		}
		seat := newSeat(b, scaling.Factor*longFlight+time.Minute, rig.Options{})
		_, err := daemon.Run(b.Context(), seat, daemon.Options{DataDir: b.TempDir(), Pipeline: everything, Unpaced: true, OnEvent: note})
		check(b, err)
		for name, i := range map[string]int{"first": 1, "last": scaling.Factor} {
			b.ReportMetric((marks[i].cpu - marks[i-1].cpu).Seconds(), "cpu-s-"+name)
			b.ReportMetric(marks[i].liveMiB, "live-MiB-"+name)
		}
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkTenfoldFolder does a seat's chores on 100 stored flights, and on 1000.
func BenchmarkTenfoldFolder(b *testing.B) {
	const usualFlights = 100
	flight, err := daemon.Run(b.Context(), newSeat(b, time.Minute, rig.Options{}), daemon.Options{DataDir: b.TempDir(), Unpaced: true})
	check(b, err)
	tidy := func(k store.Keeper) func(string) error {
		return func(dir string) error {
			k := k
			k.Dir = dir
			_, err := k.Tidy()
			return err
		}
	}
	for name, chore := range map[string]func(dir string) error{
		"tidy":      tidy(store.Keeper{MaxAge: time.Hour}),
		"erase_all": tidy(store.Keeper{MaxBytes: 1}),
		"list": func(dir string) error {
			_, err := store.List(dir)
			return err
		},
	} {
		b.Run(name, func(b *testing.B) {
			on := func(flights int) {
				dir := b.TempDir()
				for i := range flights {
					check(b, os.Link(flight.Path, filepath.Join(dir, fmt.Sprintf("flight-%06d.db", i+1))))
				}
				check(b, chore(dir))
			}
			scaling.Check(b, func() { on(usualFlights) }, func() { on(scaling.Factor * usualFlights) })
		})
	}
}
