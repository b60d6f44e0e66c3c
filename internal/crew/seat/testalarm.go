package seat

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

// TestAlarmLasts is how long a test alarm waits for its acknowledgement.
const TestAlarmLasts = 2 * time.Minute

const testEvidence = "This is a test of the alarm. It says nothing about a passenger."

// A testAlarm stays out of the outbox and the flight, so it is never stored,
// interrupted or escalated, and takes no real alert's place.
type testAlarm struct {
	alert crew.Alert
	// ended is closed when it clears, after which nothing in it changes.
	ended   chan struct{}
	timeout *time.Timer
	outcome error
}

// TestAlarm raises a test alarm, unless one stands, and returns nil once the crew has acknowledged it.
func (r *Reporter) TestAlarm(ctx context.Context) error {
	r.mu.Lock()
	trouble := r.link.trouble
	r.mu.Unlock()
	if trouble != nil {
		return fmt.Errorf("the test alarm was not sent: %w", trouble)
	}
	test := r.raiseTest()
	select {
	case <-test.ended:
		return test.outcome
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (r *Reporter) raiseTest() *testAlarm {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.testStands() {
		return r.test
	}
	test := &testAlarm{ended: make(chan struct{}), alert: crew.Alert{
		ID: crew.NewID(crew.NewSeries(), 1), Seat: r.opts.Seat, Flight: r.flight.id,
		Alert: pipeline.Alert{
			T: r.flight.t, Kind: crew.AlertTest, State: pipeline.AlertRaised,
			Priority: pipeline.PriorityAdvisory, Evidence: testEvidence,
		},
	}}
	test.timeout = time.AfterFunc(TestAlarmLasts, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.test == test {
			r.endTest(r.whyUnanswered())
		}
	})
	r.test = test
	r.toSend.Ring()
	return test
}

// adoptTest clears a test alarm that an earlier run left raised at the broker.
func (r *Reporter) adoptTest(a crew.Alert) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if a.Open() && r.test == nil {
		r.test = &testAlarm{alert: clearedTest(a)}
		r.toSend.Ring()
	}
}

func clearedTest(a crew.Alert) crew.Alert {
	a.ID, a.Clears = crew.NewID(crew.NewSeries(), 1), a.ID
	a.State, a.Delivery = pipeline.AlertCleared, crew.Delivery{}
	return a
}

// The methods below need r.mu.

func (r *Reporter) testStands() bool { return r.test != nil && r.test.alert.Open() }

// endTest clears the test alarm, if one stands. The outcome is nil for an acknowledgement.
func (r *Reporter) endTest(outcome error) {
	if !r.testStands() {
		return
	}
	test := r.test
	test.timeout.Stop()
	test.alert, test.outcome = clearedTest(test.alert), outcome
	test.alert.WasAcknowledged = outcome == nil
	close(test.ended)
	r.toSend.Ring()
}

func (r *Reporter) whyUnanswered() error {
	if r.link.told[crew.AlertTest] != r.test.alert.ID {
		return errors.New("the test alarm was not acknowledged, since the broker does not have it; see the daemon's log")
	}
	return fmt.Errorf("the broker took the test alarm, but nobody acknowledged it within %g minutes; check that 'seatecg crew' runs, and that a tablet shows its page", TestAlarmLasts.Minutes())
}
