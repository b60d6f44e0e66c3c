package console

import (
	"cmp"
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/incident"
	"github.com/seatecg/seatecg/pipeline"
)

// maxKinds bounds the kinds of alert that one seat can make up.
const maxKinds = 16

// A rhythm is the history of one kind of alert in one seat.
type rhythm struct {
	latest crew.ID // the ID of the last message
	open   bool    // that message was not a clearing
	recent []stamp // the last few messages
	// An acknowledgement or a sighting may come before its alert.
	acknowledged   crew.ID
	acknowledgedAt time.Time
	sighted        crew.ID
	shown          *alert
}

// A stamp tells a repeated message from another that has the same ID.
type stamp struct {
	id     crew.ID
	flight int
	t      float64
}

// An alert is on show until it has both ended and been acknowledged. Only an
// advisory goes unseen.
type alert struct {
	card
	id       crew.ID
	flight   int
	t        float64
	strip    *pipeline.Strip
	incident *incident.Incident
	// clears is the ID under which it was raised, if this console missed that.
	clears crew.ID
	// stoodAt is the last time at which it is known to have been raised, or zero.
	stoodAt        time.Time
	acknowledgedAt time.Time
	escalation     crew.Escalation
}

func (a *alert) mayBeArrest() bool {
	return crew.MayBeArrest(pipeline.Alert{Kind: a.Kind, Priority: a.Priority})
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

// isNews notes m, and reports whether it is not a repeat. A seat of an earlier
// release whose folder was copied uses IDs again, so a raising counts as a repeat
// only if it is the same in its flight and time too.
func (r *rhythm) isNews(m crew.Alert) bool {
	const remembered = 16
	this := stamp{m.ID, m.Flight, m.T}
	repeat := m.State != pipeline.AlertRaised || slices.Contains(r.recent, this)
	if repeat && !m.ID.Supersedes(r.latest) || r.predates(m) {
		return false
	}
	r.recent = append(r.recent[max(0, len(r.recent)+1-remembered):], this)
	return true
}

// predates reports whether m is an old clearing that a broker has brought back
// from its last save, and which must not take the card of a later alert.
func (r *rhythm) predates(m crew.Alert) bool {
	if r.shown == nil || m.Open() || !m.Retained || r.names(m.Clears) {
		return false
	}
	return m.Held > 0 && time.Now().Add(-m.Held).Before(r.shown.escalation.Since)
}

func (c *Cabin) receiveAlert(s *seatRecord, m crew.Alert) {
	r := s.rhythm(m.Kind)
	reused := !m.ID.Supersedes(r.latest)
	if !r.isNews(m) {
		return
	}
	if reused { // what was said of this ID was said of another alert
		r.acknowledged, r.sighted, s.state.Acknowledged = "", "", nil
	}
	endsLatest := r.open && !m.Open() && (m.Clears == "" || m.Clears == r.latest)
	r.latest, r.open = m.ID, m.Open()
	switch {
	case !endsLatest:
		c.show(s, r, m)
	case r.shown != nil:
		r.shown.State = m.State
		c.noteEnd(r.shown.incident, m)
	}
	if r.shown != nil {
		c.catchUp(s, r, m)
	}
	if m.Withdrawn {
		c.withdraw(r)
		s.forgetEmergency()
	}
	c.settle(r)
}

// show puts m in the place of the rhythm's earlier alert.
func (c *Cabin) show(s *seatRecord, r *rhythm, m crew.Alert) {
	old := r.shown
	if old != nil {
		delete(c.alerts, old.Key)
		r.shown = nil
	}
	known := c.incidents.ContinuedBy(m)
	overAndDone := !m.Open() && (m.WasAcknowledged || m.Priority == pipeline.PriorityAdvisory)
	if known == nil && overAndDone {
		return
	}
	a := &alert{
		card: card{Key: c.newKey(), Seat: m.Seat, Kind: m.Kind, Priority: m.Priority, State: m.State, Evidence: m.Evidence},
		id:   m.ID, flight: m.Flight, t: m.T, strip: m.Strip, clears: m.Clears, incident: known,
		escalation: crew.Escalation{Since: time.Now()},
	}
	c.dateArrival(s, a, m)
	if old != nil && old.incident == a.incident {
		a.stoodAt = old.stoodAt
		a.strip = cmp.Or(a.strip, old.strip)
	}
	a.Incident = a.incident.ID
	a.AnsweredBefore = m.State == crew.AlertInterrupted && (m.WasAcknowledged || a.incident.Has(incident.Acknowledged))
	c.noteEnd(a.incident, m)
	r.shown, c.alerts[a.Key] = a, a
	s.keepForHandover(a)
}

// noteEnd logs a clearing or an interruption. The clearing of an interrupted
// alert only tidies up, and is no news of the passenger.
func (c *Cabin) noteEnd(in *incident.Incident, m crew.Alert) {
	at := time.Now().Add(-m.Held)
	switch {
	case m.State == crew.AlertInterrupted:
		c.incidents.Note(in, incident.Interrupted, at, m.ID)
	case m.State == pipeline.AlertCleared && !in.Has(incident.Interrupted):
		c.incidents.Note(in, incident.Cleared, at, m.ID)
	}
}

// catchUp gives the alert on show what was heard of it before m came.
func (c *Cabin) catchUp(s *seatRecord, r *rhythm, m crew.Alert) {
	a := r.shown
	if r.names(r.sighted) {
		c.noteShown(a)
	}
	if r.names(r.acknowledged) {
		c.noteAcknowledged(a, r.acknowledgedAt)
	}
	if !m.Open() && (m.WasAcknowledged || a.incident.Has(incident.Acknowledged)) {
		c.noteAcknowledged(a, time.Now())
	}
	c.confirm(s, r)
}

// names reports whether id is one that the alert on show has had.
func (r *rhythm) names(id crew.ID) bool {
	return r.shown != nil && id != "" && (id == r.shown.id || id == r.latest || id == r.shown.clears)
}

// confirm takes from a seat's state what a console that joined late lacks: the
// alert's true age, and an acknowledgement that the broker has forgotten.
func (c *Cabin) confirm(s *seatRecord, r *rhythm) {
	a := r.shown
	c.dateByState(s, a)
	if !a.Acknowledged && slices.Contains(s.state.Acknowledged, a.id) {
		c.receiveAcknowledgement(r, crew.Acknowledgement{ID: a.id})
	}
}

// withdraw drops what a passenger who has declined no longer lets the crew see.
func (c *Cabin) withdraw(r *rhythm) {
	if a := r.shown; a != nil && !a.Withdrawn {
		a.strip, a.Evidence, a.Withdrawn = nil, "", true
		c.notify()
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
