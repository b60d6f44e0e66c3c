package seat

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

// retryAfter is the pause after a failure, unless there is news before.
const retryAfter = time.Second

// link is what the other end has been told.
type link struct {
	// told holds the last alert of each kind that this connection has carried.
	// The next connection gets a new map, since a restarted broker may have
	// forgotten them.
	told     map[pipeline.AlertKind]crew.ID
	stateDue bool
	up       bool // the last message was taken, and the connection stands
	// closing makes the state offline, and done follows once that is sent.
	closing, done bool
	// trouble is why nothing gets through, if that is known.
	trouble error
	ignored bool // a bad message has been logged
}

// keepSending has one message under way at a time, which keeps them in order.
func (r *Reporter) keepSending(ctx context.Context, t Transport) {
	heartbeat := time.NewTicker(r.opts.Heartbeat)
	defer heartbeat.Stop()
	for ctx.Err() == nil {
		var retry <-chan time.Time
		if m, settle := r.next(); m != nil {
			err := t.Publish(ctx, m)
			if ctx.Err() != nil && err != nil {
				return
			}
			settle(err)
			if err == nil {
				continue
			}
			retry = time.After(retryAfter)
		}
		select {
		case <-ctx.Done():
		case <-r.toSend:
		case <-retry:
		case <-heartbeat.C:
			r.mu.Lock()
			r.link.stateDue = true
			r.mu.Unlock()
		}
	}
}

// next returns the message to send, if any, and the function that takes the
// outcome. Alerts go first, so that a seat never looks well while one waits.
func (r *Reporter) next() (crew.Message, func(error)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	told := r.link.told
	var m crew.Message
	untold := slices.IndexFunc(r.outbox.Latest, func(a crew.Alert) bool { return told[a.Kind] != a.ID })
	switch {
	case len(r.outbox.Queue) > 0:
		m = r.outbox.Queue[0]
	case untold >= 0:
		m = r.outbox.Latest[untold]
	case r.test != nil && told[crew.AlertTest] != r.test.alert.ID:
		m = r.test.alert
	case r.link.stateDue:
		r.logClash()
		m, r.link.stateDue = r.state(), false
	default:
		return r.nextLive()
	}
	return m, func(err error) { r.settle(m, told, err) }
}

func (r *Reporter) settle(m crew.Message, told map[pipeline.AlertKind]crew.ID, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.link.stateDue = true
		// A connection gives better reasons for being down than Publish does.
		if r.conn == nil || !errors.Is(err, crew.ErrDown) {
			r.troubled(err)
		}
		return
	}
	r.link.up = true
	if r.link.trouble != nil {
		r.opts.Log.Info("the crew can be reached again")
		r.link.trouble = nil
	}
	switch m := m.(type) {
	case crew.Alert:
		told[m.Kind] = m.ID
		r.outbox.Queue = slices.DeleteFunc(r.outbox.Queue, hasID(m.ID))
		r.toSave.Ring()
	case crew.State:
		r.link.done = !m.Online
	}
	r.progress.Ring()
}

// troubled logs an outage when it starts, and if it turns into a refusal.
func (r *Reporter) troubled(err error) {
	refused := errors.Is(err, crew.ErrRefused)
	if r.link.trouble == nil || refused && !errors.Is(r.link.trouble, crew.ErrRefused) {
		r.opts.Log.Warn("the crew cannot be reached; alerts wait while the seat keeps trying", "err", err)
	}
	r.link.trouble, r.link.up = err, false
	if refused {
		r.progress.Ring()
	}
}

// handler keeps crew.Handler out of the Reporter's own methods.
type handler struct{ *Reporter }

func (h handler) Connected() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.opts.Log.Info("connected to the broker", "seat", h.opts.Seat)
	h.stateChanged()
}

func (h handler) Disconnected(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.link.told, h.link.stateDue = map[pipeline.AlertKind]crew.ID{}, true
	if errors.Is(err, crew.ErrTakenOver) {
		h.opts.Log.Warn("the seat goes on under a client ID of its own", "err", err)
	}
	h.troubled(err)
}

func (h handler) Ignored(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if !h.link.ignored {
		h.opts.Log.Warn("a command is ignored, as are others like it from now on", "err", err)
	}
	h.link.ignored = true
}
