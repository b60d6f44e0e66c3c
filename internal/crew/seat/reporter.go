package seat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// DefaultHeartbeat makes a silent seat show as offline after 15 s.
	DefaultHeartbeat = 5 * time.Second
	// closeTimeout is how long Close waits for a broker that takes nothing.
	closeTimeout = 5 * time.Second
)

// Transport carries a seat's messages. What comes back goes to
// [Reporter.Receive], which Publish may call.
type Transport interface {
	// Publish returns nil once m is in safe hands. After an error it is
	// called again. It must return when ctx ends.
	Publish(ctx context.Context, m crew.Message) error
}

// Options describes a seat.
type Options struct {
	Seat crew.Seat
	// Dir holds the outbox. Without one, nothing outlasts the Reporter.
	Dir string
	// Heartbeat is DefaultHeartbeat if it is 0.
	Heartbeat time.Duration
	// Log, if set, is told of the connection and the outbox, and nothing of a heart.
	Log *slog.Logger
}

// Reporter is one seat's voice in the cabin. It is safe for concurrent use.
type Reporter struct {
	opts             Options
	path             string // of the outbox, if it has one
	conn             *crew.Conn
	acknowledgements chan pipeline.Acknowledgement
	// Each of these holds at most one call for attention.
	toSend, toSave, progress chan struct{}
	stop                     context.CancelFunc
	workers                  sync.WaitGroup

	mu     sync.Mutex
	outbox outbox
	flight flight
	link   link
}

// Start returns a Reporter that sends through t until it is closed.
func Start(opts Options, t Transport) (*Reporter, error) {
	r, err := newReporter(opts)
	if err != nil {
		return nil, err
	}
	r.start(t)
	return r, nil
}

// Dial is Start with a broker as the transport. It does not wait for the
// broker, and fails only for bad options.
func Dial(opts Options, broker crew.Options) (*Reporter, error) {
	r, err := newReporter(opts)
	if err != nil {
		return nil, err
	}
	if r.conn, err = crew.DialSeat(broker, opts.Seat, handler{r}); err != nil {
		return nil, err
	}
	r.start(r.conn)
	return r, nil
}

func newReporter(opts Options) (*Reporter, error) {
	opts.Heartbeat = cmp.Or(opts.Heartbeat, DefaultHeartbeat)
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	r := &Reporter{
		opts: opts, outbox: newOutbox(), link: link{stateDue: true, told: map[pipeline.AlertKind]crew.ID{}},
		acknowledgements: make(chan pipeline.Acknowledgement, 64),
		toSend:           make(chan struct{}, 1), toSave: make(chan struct{}, 1), progress: make(chan struct{}, 1),
	}
	if err := crew.Check(r.state()); err != nil {
		return nil, err
	}
	if opts.Dir != "" {
		r.restore(filepath.Join(opts.Dir, fmt.Sprintf("outbox-%s.json", opts.Seat)))
	}
	return r, nil
}

// restore takes up where the last run ended. A bad disk must not silence the
// seat, so its errors are only logged.
func (r *Reporter) restore(path string) {
	var err error
	r.path = path
	if r.outbox, err = loadOutbox(path); err != nil {
		r.opts.Log.Warn("the outbox cannot be read, so alerts from before the restart are not sent", "err", err)
	}
	if !r.save() {
		r.outbox.Series = crew.NewSeries() // the next run would use this run's numbers
	}
	r.interrupt()
}

func (r *Reporter) start(t Transport) {
	ctx, stop := context.WithCancel(context.Background())
	r.stop = stop
	r.workers.Go(func() { r.keepSending(ctx, t) })
	r.workers.Go(func() { r.keepSaving(ctx) })
}

func (r *Reporter) keepSaving(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-r.toSave:
			r.save()
		}
	}
}

func (r *Reporter) save() (ok bool) {
	if r.path == "" {
		return false
	}
	r.mu.Lock()
	snapshot := r.outbox.clone()
	r.mu.Unlock()
	err := snapshot.save(r.path)
	if err != nil {
		r.opts.Log.Warn("the outbox cannot be stored, so a restart would lose the alerts that wait in it", "err", err)
	}
	return err == nil
}

// Close ends the flight, sends what is left, and says that the seat is offline.
// It gives up when the broker refuses, or takes nothing for 5 s; the error then
// says why, and what is left. It may be called once.
func (r *Reporter) Close() error {
	r.End()
	r.mu.Lock()
	r.link.closing, r.link.stateDue = true, true
	r.mu.Unlock()
	notify(r.toSend)

	err := r.drain()
	r.stop()
	r.workers.Wait()
	saved := r.save()
	if left := len(r.outbox.Queue); err != nil && left > 0 && saved {
		err = fmt.Errorf("%w; alerts not delivered: %d, which wait in %s for the next start", err, left, r.path)
	} else if err != nil && left > 0 {
		err = fmt.Errorf("%w; alerts not delivered: %d", err, left)
	}
	if r.conn != nil {
		err = errors.Join(err, r.conn.Close())
	}
	return err
}

func (r *Reporter) drain() error {
	for {
		r.mu.Lock()
		done, trouble := r.link.done, r.link.trouble
		r.mu.Unlock()
		if done {
			return nil
		}
		if errors.Is(trouble, crew.ErrRefused) {
			return trouble
		}
		select {
		case <-r.progress:
		case <-time.After(closeTimeout):
			r.mu.Lock()
			defer r.mu.Unlock()
			return cmp.Or(r.link.trouble, errors.New("the broker does not answer"))
		}
	}
}

func notify(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
