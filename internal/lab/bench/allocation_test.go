package bench

import (
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/lab/rig"
	"github.com/seatecg/seatecg/internal/seat/daemon"
	"github.com/seatecg/seatecg/pipeline"
)

// Events and commits allocate, and there are as many of them at any rate. So what
// a higher rate adds is what the samples cost, from the chips to the disk.
func TestTheDaemonDoesNotAllocatePerSample(t *testing.T) {
	const length, slowHz, fastHz = 30 * time.Second, 250, 1000
	for _, leads := range []int{1, rig.StandardLeads} {
		allocations := func(rateHz int) float64 {
			return testing.AllocsPerRun(1, func() {
				service, err := daemon.NewService(newSeat(t, length, rig.Options{Leads: leads, RateHz: rateHz}), daemon.ServiceOptions{
					Flight: daemon.Options{DataDir: t.TempDir(), Pipeline: everything, Unpaced: true}, OnePassenger: true, EmptyAfter: time.Hour,
				})
				check(t, err)
				check(t, service.Run(t.Context()))
			})
		}
		// The margin is for buffers, whose number depends on how full the queues get.
		if each := (allocations(fastHz) - allocations(slowHz)) / ((fastHz - slowHz) * length.Seconds()); each > 0.25 {
			t.Errorf("%d leads: %.2f allocations per sample", leads, each)
		}
	}
}

func TestThePipelineAllocatesOnlyForEvents(t *testing.T) {
	for _, leads := range []int{1, rig.StandardLeads} {
		signal, events := record(t, newSeat(t, time.Minute, rig.Options{Leads: leads})), 0
		p, err := pipeline.New(signal.info, everything, func(pipeline.Event) { events++ })
		check(t, err)
		allocations := testing.AllocsPerRun(1, func() { // once to warm up, and once to count
			events = 0
			for range 140 {
				check(t, p.Push(&signal.chunks[0]))
				signal.chunks = signal.chunks[1:]
			}
		})
		if events == 0 || allocations > 5*float64(events) {
			t.Errorf("%d leads: %g allocations for %d events", leads, allocations, events)
		}
	}
}
