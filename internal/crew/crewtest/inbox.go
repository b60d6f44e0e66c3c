package crewtest

import (
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// Inbox is a crew.Handler whose news a test waits for.
type Inbox struct {
	tb       testing.TB
	up       chan struct{}
	errs     chan error
	messages chan crew.Message
}

// NewInbox returns an Inbox with room for a test's worth of news.
func NewInbox(tb testing.TB) *Inbox {
	return &Inbox{tb, make(chan struct{}, 1000), make(chan error, 1000), make(chan crew.Message, 10_000)}
}

// Console returns a console's connection once it is up, and closes it with the test.
func Console(tb testing.TB, opts crew.Options) (*crew.Conn, *Inbox) {
	tb.Helper()
	in := NewInbox(tb)
	conn, err := crew.DialConsole(opts, in)
	testenv.Must(tb, err)
	tb.Cleanup(func() { testenv.Must(tb, conn.Close()) })
	in.AwaitConnected()
	return conn, in
}

// Connected implements crew.Handler.
func (in *Inbox) Connected() { in.up <- struct{}{} }

// Disconnected implements crew.Handler.
func (in *Inbox) Disconnected(err error) { in.errs <- err }

// Receive implements crew.Handler.
func (in *Inbox) Receive(m crew.Message) { in.messages <- m }

// Ignored fails the test.
func (in *Inbox) Ignored(err error) { in.tb.Error(err) }

// AwaitConnected waits for the next connection.
func (in *Inbox) AwaitConnected() {
	in.tb.Helper()
	await(in.tb, in.up, "connection")
}

// NextError waits for the next loss or failed attempt.
func (in *Inbox) NextError() error {
	in.tb.Helper()
	return await(in.tb, in.errs, "error")
}

// Next waits for the next message of a type, and discards others on the way.
func Next[M crew.Message](in *Inbox) M {
	in.tb.Helper()
	for deadline := time.Now().Add(Patience); time.Now().Before(deadline); {
		if m, ok := await(in.tb, in.messages, "message").(M); ok {
			return m
		}
	}
	var none M
	in.tb.Fatalf("no %T came", none)
	return none
}

func await[T any](tb testing.TB, c <-chan T, what string) (v T) {
	tb.Helper()
	select {
	case v = <-c:
	case <-time.After(Patience):
		tb.Fatalf("no %s came", what)
	}
	return v
}
