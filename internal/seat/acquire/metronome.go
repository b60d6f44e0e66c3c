package acquire

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/seatecg/seatecg/internal/seat/realtime"
	"github.com/seatecg/seatecg/sensors"
)

// tick divides the time from one reading to the next of every poller.
const tick = forceEvery

// A metronome wakes the pollers when their readings are due. That takes half the
// wake-ups of a timer for each.
type metronome struct {
	users  atomic.Int32
	cancel context.CancelFunc
	ended  chan struct{}
}

// startMetronome runs until each of the pollers has released it.
func startMetronome(clock sensors.Clock, pollers []*Poller) *metronome {
	ctx, cancel := context.WithCancel(context.Background())
	m := &metronome{cancel: cancel, ended: make(chan struct{})}
	m.users.Store(int32(len(pollers)))
	before := clock.Now()
	beat := func() time.Duration {
		now := clock.Now()
		for _, p := range pollers {
			if now/p.every == before/p.every {
				continue
			}
			select {
			case p.due <- struct{}{}:
			default: // Its bus is slow, and must hold up no other.
			}
		}
		before = now
		return tick - now%tick
	}
	go func() {
		defer close(m.ended)
		realtime.Pace(ctx, beat)
	}()
	return m
}

func (m *metronome) release() {
	if m.users.Add(-1) == 0 {
		m.cancel()
		<-m.ended
	}
}
