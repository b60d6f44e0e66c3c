package console

import (
	"context"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// oldestS bounds an age that comes from a seat's own clock.
	oldestS = 30 * 24 * 60 * 60
	// maxKinds bounds the kinds of alert that one seat can make up.
	maxKinds = 16
)

// A rhythm is the history of one kind of alert in one seat.
type rhythm struct {
	latest       crew.ID // the ID of the last message
	open         bool    // that message was not a clearing
	acknowledged crew.ID // may come before its alert
	shown        *alert
}

// An alert is on show until it has both ended and been acknowledged. Only an
// advisory goes unseen.
type alert struct {
	card
	id       crew.ID
	flight   int
	t        float64
	raisedAt time.Time
	strip    *pipeline.Strip
	// clears is the ID under which it was raised, if this console missed that.
	clears crew.ID
}

func (s *seatRecord) hasRoomFor(kind pipeline.AlertKind) bool {
	return len(s.rhythms) < maxKinds || s.rhythms[kind] != nil || slices.Contains(pipeline.AlertKinds(), kind)
}

func (s *seatRecord) rhythm(kind pipeline.AlertKind) *rhythm {
	if s.rhythms[kind] == nil {
		s.rhythms[kind] = &rhythm{}
	}
	return s.rhythms[kind]
}

// shown returns the seat's alert of a kind that is on show, or nil.
func (s *seatRecord) shown(kind pipeline.AlertKind) *alert {
	if r := s.rhythms[kind]; r != nil {
		return r.shown
	}
	return nil
}

// folded returns the tachycardia that the seat's card of ventricular tachycardia
// stands for, or nil. A seat raises both for one rhythm, which is to take one
// card and one tap. A tachycardia that outlasts the other gets its own card.
func (s *seatRecord) folded() *alert {
	ventricular, plain := s.shown(pipeline.AlertVentricularTachycardia), s.shown(pipeline.AlertTachycardia)
	if ventricular == nil || plain == nil {
		return nil
	}
	if ventricular.State != pipeline.AlertRaised && ventricular.State != plain.State {
		return nil
	}
	return plain
}

// shareAcknowledgement lets the tap on a ventricular tachycardia count for a
// tachycardia that is raised after it, which would otherwise sound at their end.
func (s *seatRecord) shareAcknowledgement() {
	plain := s.folded()
	if plain != nil && plain.State == pipeline.AlertRaised && s.shown(pipeline.AlertVentricularTachycardia).Acknowledged {
		plain.Acknowledged = true
	}
}

// hasCard reports whether the pages show an alert of this key.
func (c *Cabin) hasCard(key uint64) bool {
	a := c.alerts[key]
	return a != nil && a != c.seats[a.Seat].folded()
}

func (c *Cabin) receiveAlert(s *seatRecord, m crew.Alert) {
	r := s.rhythm(m.Kind)
	if !m.ID.Supersedes(r.latest) {
		return
	}
	endsLatest := r.open && !m.Open() && (m.Clears == "" || m.Clears == r.latest)
	r.latest, r.open = m.ID, m.Open()
	if endsLatest {
		if r.shown != nil {
			r.shown.State = m.State
		}
	} else {
		c.show(r, m)
		r.shown.Acknowledged = r.answeredBy(r.acknowledged)
		c.confirm(r, s.state)
	}
	if m.Withdrawn {
		c.withdraw(r)
	}
	c.settle(r)
}

// withdraw drops what a passenger who has declined no longer lets the crew see.
func (c *Cabin) withdraw(r *rhythm) {
	if a := r.shown; a != nil && !a.Withdrawn {
		a.strip, a.Evidence, a.Withdrawn = nil, "", true
		c.notify()
	}
}

// show puts m in the place of the rhythm's earlier alert.
func (c *Cabin) show(r *rhythm, m crew.Alert) {
	c.lastKey++
	a := &alert{
		card: card{Key: c.lastKey, Seat: m.Seat, Kind: m.Kind, Priority: m.Priority, State: m.State, Evidence: m.Evidence},
		id:   m.ID, flight: m.Flight, t: m.T, raisedAt: time.Now(), strip: m.Strip, clears: m.Clears,
	}
	if old := r.shown; old != nil {
		delete(c.alerts, old.Key)
		if m.State == crew.AlertInterrupted && old.State == pipeline.AlertRaised {
			a.raisedAt = old.raisedAt
			if a.strip == nil {
				a.strip = old.strip
			}
		}
	}
	r.shown, c.alerts[a.Key] = a, a
}

// answeredBy reports whether an acknowledgement of id is one of the alert on show.
func (r *rhythm) answeredBy(id crew.ID) bool {
	return id != "" && (id == r.shown.id || id == r.latest || id == r.shown.clears)
}

func (c *Cabin) receiveAcknowledgement(r *rhythm, id crew.ID) {
	r.acknowledged = id
	if r.shown != nil && r.answeredBy(id) {
		r.shown.Acknowledged = true
		c.settle(r)
	}
}

// confirm takes from a seat's state what a console that joined late lacks: the
// alert's true age, and an acknowledgement that the broker has forgotten.
func (c *Cabin) confirm(r *rhythm, state crew.State) {
	a := r.shown
	if state.Online && state.Flight == a.flight && state.T > a.t {
		age := time.Duration(min(state.T-a.t, oldestS) * float64(time.Second))
		if age > time.Since(a.raisedAt)+time.Second {
			a.raisedAt = time.Now().Add(-age)
		}
	}
	if !a.Acknowledged && slices.Contains(state.Acknowledged, a.id) {
		c.receiveAcknowledgement(r, a.id)
	}
}

// settle takes an alert off show if it is over, and tells the pages.
func (c *Cabin) settle(r *rhythm) {
	if a := r.shown; a != nil {
		lapsed := a.State == pipeline.AlertCleared && a.Priority == pipeline.PriorityAdvisory
		if lapsed || a.Acknowledged && a.State != pipeline.AlertRaised {
			delete(c.alerts, a.Key)
			r.shown = nil
		}
	}
	c.notify()
}

func (c *Cabin) alertByKey(key uint64) (alert, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if a, ok := c.alerts[key]; ok {
		return *a, true
	}
	return alert{}, false
}

// acknowledge counts only once the command is on its way to the others.
func (c *Cabin) acknowledge(ctx context.Context, a alert) error {
	for _, ack := range c.acknowledgementsOf(a) {
		if err := c.opts.Send(ctx, ack); err != nil {
			return err
		}
		c.Receive(ack)
	}
	return nil
}

// acknowledgementsOf returns one for each alert that a's card stands for. That
// of a itself is last, so that the card goes on sounding if any is not sent.
func (c *Cabin) acknowledgementsOf(a alert) []crew.Acknowledgement {
	c.mu.Lock()
	defer c.mu.Unlock()
	var acks []crew.Acknowledgement
	plain := c.seats[a.Seat].folded()
	if plain != nil && a.Kind == pipeline.AlertVentricularTachycardia {
		acks = append(acks, plain.acknowledgement())
	}
	return append(acks, a.acknowledgement())
}

func (a *alert) acknowledgement() crew.Acknowledgement {
	return crew.Acknowledgement{Seat: a.Seat, Kind: a.Kind, ID: a.id}
}
