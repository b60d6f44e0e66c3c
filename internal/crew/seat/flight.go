package seat

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// stalled is the time without an event, where one is due every 0.8 s, after
	// which the heartbeat stops vouching for the watch.
	stalled = 10 * time.Second
	// interruptedS is how far into a later flight an interrupted or unanswered alert stands.
	interruptedS = 60 * 60
)

// flight is what the seat knows of the present flight. It is zero between two.
type flight struct {
	id       int
	t        float64
	watch    pipeline.WatchState
	heard    time.Time // when the last event came
	numbered bool      // the cabin has given it a number
	// unacknowledged holds the alerts that were raised, cleared since or not.
	unacknowledged map[crew.ID]pipeline.Acknowledgement
}

// Begin starts a flight, after ending any that is under way.
func (r *Reporter) Begin(id int) {
	r.End()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.flight = flight{id: id, heard: time.Now(), unacknowledged: map[crew.ID]pipeline.Acknowledgement{}}
	r.turn = crew.NewSeries()
	r.stateChanged()
}

// End interrupts the alerts that are still raised, and takes back the cabin's flight number.
func (r *Reporter) End() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.interrupt()
	if r.flight.numbered {
		r.setFlightNumber("")
	}
	r.flight, r.turn = flight{}, crew.NewSeries()
	r.stateChanged()
}

// Observe takes each event between Begin and End. Only alerts and the state of
// the watch leave the seat.
func (r *Reporter) Observe(e pipeline.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f := &r.flight
	f.heard = time.Now()
	switch e := e.(type) {
	case pipeline.Quality:
		f.t = max(f.t, e.End)
		if f.t >= interruptedS {
			r.expire()
		}
	case pipeline.Watch:
		f.t, f.watch = max(f.t, e.T), e.State
		r.stateChanged()
	case pipeline.Alert:
		f.t = max(f.t, e.T)
		r.spoken[e.Kind] = true
		id := r.queue(crew.Alert{Seat: r.opts.Seat, Flight: f.id, Alert: e})
		if e.State == pipeline.AlertRaised && f.unacknowledged != nil {
			f.unacknowledged[id] = pipeline.Acknowledgement{Kind: e.Kind, RaisedT: e.T}
		}
		if e.State == pipeline.AlertRaised && crew.MayBeArrest(e) {
			r.escalations[e.Kind] = &escalation{id, crew.Escalation{Since: time.Now().Add(consolesFirst)}}
		}
	}
}

// The methods below need r.mu.

func (r *Reporter) interrupt() {
	for _, a := range r.outbox.inState(pipeline.AlertRaised) {
		a.State = crew.AlertInterrupted
		r.queue(a)
	}
}

// expire gives up on the alerts of earlier flights.
func (r *Reporter) expire() {
	for _, a := range slices.Clone(r.outbox.Latest) {
		switch {
		case a.State == crew.AlertInterrupted:
			r.clear(a, "Nobody acknowledged this alert of an earlier flight.")
			r.outbox.forget(a.Kind)
		case !a.Open() && a.Flight != r.flight.id && r.outbox.unanswered(a.Kind):
			r.outbox.forget(a.Kind)
			r.toSave.Ring()
		}
	}
}

// repeat sends the latest alert of a kind again, under the same ID. The map is
// replaced, so that a message under way does not count as the repeat.
func (r *Reporter) repeat(kind pipeline.AlertKind) {
	r.link.told = maps.Clone(r.link.told)
	delete(r.link.told, kind)
	r.toSend.Ring()
}

func (r *Reporter) clear(a crew.Alert, evidence string) {
	a.State, a.Evidence, a.Strip = pipeline.AlertCleared, evidence, nil
	r.queue(a)
}

func (r *Reporter) queue(a crew.Alert) crew.ID {
	if r.status.Paused == crew.PauseDeclined {
		a = a.Bare()
	}
	// What cannot be sent would hold up the queue for ever. An alert matters
	// more than what backs it.
	a.ID = crew.NewID(r.outbox.Series, r.outbox.Last)
	if crew.Check(a) != nil {
		a.Strip = nil
	}
	if crew.Check(a) != nil {
		a.Evidence = ""
	}
	if err := crew.Check(a); err != nil {
		r.opts.Log.Error("an alert cannot be sent", "err", err)
		return ""
	}
	id, dropped := r.outbox.add(a)
	if dropped {
		r.opts.Log.Warn("the outbox is full, so an outdated alert is kept only in its flight")
	}
	r.toSave.Ring()
	if a.State == pipeline.AlertRaised {
		// A state would add nothing to a raising, and hold up the alerts of other seats.
		r.toSend.Ring()
	} else {
		r.stateChanged()
	}
	return id
}

func (r *Reporter) stateChanged() {
	r.dropUnwantedLive()
	r.link.stateDue = true
	r.toSend.Ring()
}

func (r *Reporter) state() crew.State {
	if r.link.closing {
		return crew.State{Seat: r.opts.Seat}
	}
	f := &r.flight
	s := crew.State{
		Seat: r.opts.Seat, Online: true, HeartbeatS: r.opts.Heartbeat.Seconds(),
		Watch: cmp.Or(f.watch, pipeline.WatchSearching), Flight: f.id, T: f.t,
		Status: r.status, Turn: r.turn, Answers: r.answers, NameClash: r.nameClash(),
		TakesFlightNumber: r.listener != nil, WantsTime: r.wantsTime(),
	}
	if !f.heard.IsZero() && time.Since(f.heard) > stalled {
		s.Watch = pipeline.WatchSensorFault
	}
	for _, a := range r.outbox.inState(pipeline.AlertRaised) {
		if _, waiting := f.unacknowledged[a.ID]; !waiting && f.unacknowledged != nil {
			s.Acknowledged = append(s.Acknowledged, a.ID)
		}
	}
	return s
}
