package seat

import (
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

// Receive takes this seat's commands, and what an earlier run or a twin has said in its name.
func (r *Reporter) Receive(m crew.Message) {
	if crew.SeatOf(m) != r.opts.Seat {
		return
	}
	switch m := m.(type) {
	case crew.Acknowledgement:
		r.acknowledge(m)
	case crew.Sighting:
		r.escalate(m.Kind, m.ID, func(e *crew.Escalation) { e.Seen = true })
	case crew.Call:
		r.escalate(m.Kind, m.ID, func(e *crew.Escalation) { e.CalledAt = time.Now().Add(consolesFirst) })
	case crew.State:
		r.hearState(m)
	case crew.Alert:
		r.receiveAlert(m)
	case crew.FlightNumber:
		r.takeFlightNumber(m)
	case crew.TimeOffer:
		r.takeTime(m)
	case crew.Order:
		select {
		case r.orders <- m:
		default: // its sender sees that no answer comes
		}
	}
}

func (r *Reporter) receiveAlert(a crew.Alert) {
	switch {
	case !a.Retained:
		r.hearAlert(a)
	case a.Kind == crew.AlertTest:
		r.adoptTest(a)
	default:
		r.adopt(a)
	}
}

// adopt interrupts an alert that an earlier run sent, but did not live to store.
func (r *Reporter) adopt(a crew.Alert) {
	r.mu.Lock()
	defer r.mu.Unlock()
	o := &r.outbox
	if !a.Open() || r.spoken[a.Kind] || a.ID.Series() == o.Series || o.covers(r.stored[a.Kind], a.ID) {
		return
	}
	if o.Withdrawn != "" && !o.follows(a.ID, o.Withdrawn) {
		a = a.Bare()
	}
	r.spoken[a.Kind] = true
	o.forget(a.Kind) // what the crew said of an older alert does not hold for this one
	a.WasAcknowledged = a.WasAcknowledged || r.acknowledged[a.Kind] == a.ID
	if !a.WasAcknowledged {
		o.Unanswered[a.Kind] = []crew.ID{a.ID}
	}
	a.State, a.Delivery = crew.AlertInterrupted, crew.Delivery{}
	r.queue(a)
}

func (r *Reporter) acknowledge(ack crew.Acknowledgement) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if event, ok := r.flight.unacknowledged[ack.ID]; ok {
		delete(r.flight.unacknowledged, ack.ID)
		event.T = r.flight.t
		select {
		case r.acknowledgements <- event:
		default: // nobody is recording
		}
		r.stateChanged()
	}
	if r.testStands() && r.test.alert.ID == ack.ID {
		r.endTest(nil)
	}
	first := r.outbox.answer(ack)
	if first {
		r.toSave.Ring()
	}
	if slices.Contains(pipeline.AlertKinds(), ack.Kind) {
		r.acknowledged[ack.Kind] = ack.ID
	}
	switch a, _ := r.outbox.latest(ack.Kind); {
	case a.State == pipeline.AlertRaised && r.outbox.unanswered(a.Kind) && r.nameClash():
		r.repeat(a.Kind) // the crew has answered a twin's alert, which may have hidden this one
	case a.State != crew.AlertInterrupted:
	case a.ID == ack.ID:
		r.clear(a, "The crew acknowledged that this alert was interrupted.")
	case first: // the broker's copy lacks WasAcknowledged
		r.repeat(a.Kind)
	}
}

// Acknowledgements gives each first acknowledgement of an alert of the present flight.
func (r *Reporter) Acknowledgements() <-chan pipeline.Acknowledgement { return r.acknowledgements }
