package seat

import (
	"context"
	"errors"
	"slices"

	"github.com/seatecg/seatecg/internal/crew"
)

// Obey carries out an action of the crew's, and returns when it is done. The
// action was meant for the given flight, which is 0 between two. Calls come one
// at a time, from a goroutine that does nothing else, and may use the Reporter.
type Obey func(ctx context.Context, action crew.Action, flight int) error

// OnOrder sets who obeys the crew. Until then every order but a test fails.
func (r *Reporter) OnOrder(obey Obey) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.obey = obey
}

// SetStatus tells the crew why the seat is not recording, and what it lacks. It
// does not block, and a repeat costs nothing. [crew.PauseDeclined] also withdraws
// every strip, from the outbox and from the broker.
func (r *Reporter) SetStatus(s crew.Status) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if s == r.status {
		return
	}
	if s.Paused != r.status.Paused {
		r.turn = crew.NewSeries()
		if s.Paused == crew.PauseDeclined {
			r.withdraw()
		}
	}
	r.status = s
	r.stateChanged()
}

// Connected reports whether messages are reaching the broker.
func (r *Reporter) Connected() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.link.up
}

func (r *Reporter) carryOut(ctx context.Context, order crew.Order) {
	r.mu.Lock()
	repeat := slices.ContainsFunc(r.answers, func(a crew.Answer) bool { return a.ID == order.ID })
	current, obey, flight := order.Turn == r.turn, r.obey, r.flight.id
	r.mu.Unlock()
	if repeat {
		return
	}
	result := crew.ResultStale
	if current {
		result = crew.ResultDone
		if err := r.try(ctx, obey, order.Action, flight); errors.Is(err, crew.ErrStale) {
			result = crew.ResultStale
		} else if err != nil {
			result = crew.ResultFailed
			r.opts.Log.Warn("a command of the crew's failed", "action", order.Action, "err", err)
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if current {
		r.turn = crew.NewSeries()
	}
	// A State under way still holds the old slice.
	r.answers = slices.Concat(r.answers[max(0, len(r.answers)+1-crew.MaxAnswers):], []crew.Answer{{ID: order.ID, Result: result}})
	r.stateChanged()
}

func (r *Reporter) try(ctx context.Context, obey Obey, action crew.Action, flight int) error {
	if action == crew.ActionTest {
		r.raiseTest()
		return nil
	}
	if obey == nil {
		return errors.New("this seat takes no commands")
	}
	if err := obey(ctx, action, flight); err != nil || action != crew.ActionDecline {
		return err
	}
	r.mu.Lock()
	r.withdraw()
	r.mu.Unlock()
	if r.path != "" && !r.save() {
		return errors.New("strips may be left in the stored outbox")
	}
	return nil
}

// withdraw takes the strips and the evidence out of all that the seat has said.
// An alert that has not cleared is replaced at the broker by a bare one, since
// the crew may still need to go and look. It needs r.mu.
func (r *Reporter) withdraw() {
	o := &r.outbox
	for i, a := range o.Queue {
		o.Queue[i] = a.Bare()
	}
	for _, a := range slices.Clone(o.Latest) {
		if a.Open() && !a.Withdrawn {
			a.State = crew.AlertInterrupted
			r.queue(a.Bare())
		}
	}
	for i, a := range o.Latest {
		o.Latest[i] = a.Bare()
	}
	o.Withdrawn = crew.NewID(o.Series, o.Last)
	r.purge = true
	r.toSave.Ring()
}
