package acquire

import (
	"context"
	"slices"
	"time"

	"github.com/seatecg/seatecg/sensors"
)

// staleAfter is how long a reading stands for the samples that follow it. That
// outlasts a few I²C timeouts of 35 ms, and is too short to pass for stillness.
const staleAfter = 200 * time.Millisecond

// readings are the latest values of a chip's sensors or axes.
type readings struct {
	values    [max(sensors.ForceSensors, sensors.AccelAxes)]float64
	readAt    [max(sensors.ForceSensors, sensors.AccelAxes)]time.Duration
	condition sensors.Condition
}

func noReadings() readings {
	r := readings{condition: sensors.ConditionOf(nil)}
	for i := range r.values {
		r.values[i] = sensors.Lost()
	}
	return r
}

// A report is the readings as they stood at a moment.
type report struct {
	readings
	at time.Duration
}

// A Poller reads a chip that is slower than the ECG. It outlives acquisitions, so
// that a restart of the front end need not wait for a transfer that hangs.
type Poller struct {
	// step makes at most one transfer, if one is due, and reports whether it was.
	step  func(now time.Duration) bool
	every time.Duration // from one reading to the next
	steps int           // that a reading takes at best
	// current is what step has read, or, once that has a goroutine, a copy that keeps pace with the ECG.
	current *readings

	metronome *metronome
	due       chan struct{} // the metronome's call for a reading
	reports   chan report
	ahead     report // taken from reports, and newer than the latest sample
	isAhead   bool
	cancel    context.CancelFunc
	ended     chan struct{}
}

// detach gives each poller a goroutine, unless it has one or is nil.
func detach(clock sensors.Clock, pollers ...*Poller) {
	pollers = slices.DeleteFunc(pollers, func(p *Poller) bool { return p == nil || p.reports != nil })
	if len(pollers) == 0 {
		return
	}
	for _, p := range pollers {
		p.start(clock)
	}
	m := startMetronome(clock, pollers)
	for _, p := range pollers {
		p.metronome = m
	}
}

func (p *Poller) start(clock sensors.Clock) {
	live := p.current
	p.current = new(*live)
	p.reports = make(chan report, backlogSpan/p.every)
	p.due, p.ended = make(chan struct{}), make(chan struct{})
	var ctx context.Context
	ctx, p.cancel = context.WithCancel(context.Background())
	go p.run(ctx, clock, live)
}

// run takes a reading at once, and then whenever one is due.
func (p *Poller) run(ctx context.Context, clock sensors.Clock, live *readings) {
	defer close(p.ended)
	for {
		now := clock.Now().Truncate(p.every)
		for i := 0; i < p.steps && ctx.Err() == nil; i++ {
			p.step(now)
		}
		if len(p.reports) == cap(p.reports) {
			p.oldest() // Nobody reads while the ECG chip is out.
		}
		p.reports <- report{*live, clock.Now()}
		select {
		case <-p.due:
		case <-ctx.Done():
			return
		}
	}
}

func (p *Poller) oldest() (r report, ok bool) {
	select {
	case r = <-p.reports:
		return r, true
	default:
		return r, false
	}
}

// advance brings the current readings up to the time of an ECG sample. It
// reports whether that took a transfer, which it never does once detached.
func (p *Poller) advance(now time.Duration) (transferred bool) {
	if p.reports == nil {
		return p.step(now)
	}
	for {
		if !p.isAhead {
			p.ahead, p.isAhead = p.oldest()
		}
		if !p.isAhead || p.ahead.at > now {
			break
		}
		*p.current, p.isAhead = p.ahead.readings, false
	}
	for i, at := range p.current.readAt {
		if now-at > staleAfter {
			p.current.values[i] = sensors.Lost()
		}
	}
	return false
}

// Close returns once the poller has let go of its chip. It may be nil.
func (p *Poller) Close() {
	if p == nil || p.metronome == nil {
		return
	}
	p.cancel()
	<-p.ended
	p.metronome.release()
	p.metronome = nil
}
