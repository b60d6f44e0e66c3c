package seat

import (
	"math"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// liveEvery is the least time between two Lives. It only holds back a source
	// that runs faster than the clock.
	liveEvery = 200 * time.Millisecond
	// liveKept bounds both the ECG that waits, and the age of the rates that go with it.
	liveKept = 4 * time.Second
)

// liveView is the one Live that waits. Newer ones are merged into it.
type liveView struct {
	waiting    *crew.Live
	came, sent time.Time
}

// ShowLive sends l once no alert or state waits. It does not block, and drops l
// unless a real alert of the present flight is raised and the crew can be reached.
func (r *Reporter) ShowLive(l crew.Live) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.liveWanted() {
		return
	}
	l.Seat, l.Flight = r.opts.Seat, r.flight.id
	if earlier := r.live.waiting; earlier != nil {
		l.Strip = joined(earlier.Strip, l.Strip)
	}
	r.live.waiting, r.live.came = &l, time.Now()
	if time.Since(r.live.sent) >= liveEvery {
		r.toSend.Ring()
	}
}

// joined returns next, after as much of earlier as fits into liveKept if next continues it.
func joined(earlier, next *pipeline.Strip) *pipeline.Strip {
	if earlier == nil || next == nil || earlier.Lead != next.Lead {
		return next
	}
	start := math.Round(next.Start * next.RateHz)
	if math.Round(earlier.Start*next.RateHz)+float64(len(earlier.Samples)) != start {
		return next
	}
	room := max(int(liveKept.Seconds()*next.RateHz)-len(next.Samples), 0)
	kept := earlier.Samples[max(len(earlier.Samples)-room, 0):]
	both := *next
	both.Start = (start - float64(len(kept))) / next.RateHz
	both.Samples = slices.Concat(kept, next.Samples)
	return &both
}

// The methods below need r.mu.

func (r *Reporter) liveWanted() bool {
	stands := func(a crew.Alert) bool {
		return a.State == pipeline.AlertRaised && a.Flight == r.flight.id
	}
	return r.status.Paused != crew.PauseDeclined && r.link.trouble == nil && slices.ContainsFunc(r.outbox.Latest, stands)
}

// dropUnwantedLive follows each change of state, so that nothing waits beyond its alert.
func (r *Reporter) dropUnwantedLive() {
	if r.live.waiting != nil && !r.liveWanted() {
		r.live.waiting = nil
	}
}

// nextLive is next for when nothing else waits. The outcome is ignored: a Live is
// not sent twice, and since the broker does not answer one, it says nothing of the link.
func (r *Reporter) nextLive() (crew.Message, func(error)) {
	v := &r.live
	if time.Since(v.came) > liveKept {
		v.waiting = nil
	}
	if v.waiting == nil || time.Since(v.sent) < liveEvery {
		return nil, nil
	}
	l := *v.waiting
	v.waiting, v.sent = nil, time.Now()
	return l, func(error) {}
}
