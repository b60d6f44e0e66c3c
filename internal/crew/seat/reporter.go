package seat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/bell"
	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// defaultHeartbeat makes a silent seat show as offline after 15 s.
	defaultHeartbeat = 5 * time.Second
	// closeTimeout is how long Close waits for a broker that takes nothing.
	closeTimeout = 5 * time.Second
)

// Transport carries a seat's messages. What comes back goes to
// [Reporter.Receive], which Publish may call.
type Transport interface {
	// Publish returns nil once m is in safe hands. After an error it is
	// called again. It must return when ctx ends, and be safe for concurrent use.
	Publish(ctx context.Context, m crew.Message) error
}

// Options describes a seat.
type Options struct {
	Seat crew.Seat
	// Dir holds the outbox. Without one, nothing outlasts the Reporter.
	Dir string
	// Heartbeat is defaultHeartbeat if it is 0.
	Heartbeat time.Duration
	// Log, if set, is told of the connection and the outbox, and nothing of a heart.
	Log *slog.Logger
}

// Reporter is one seat's voice in the cabin. It is safe for concurrent use.
type Reporter struct {
	opts             Options
	path             string // the outbox's file, or empty if it has none
	conn             *crew.Conn
	acknowledgements chan pipeline.Acknowledgement
	orders           chan crew.Order
	// Each of these holds at most one call for attention.
	toSend, toSave, progress bell.Bell
	stop                     context.CancelFunc
	workers                  sync.WaitGroup
	saving                   sync.Mutex // taken before mu

	mu            sync.Mutex
	outbox        outbox
	flight        flight
	link          link
	live          liveView
	status        crew.Status
	turn          string
	answers       []crew.Answer
	obey          Obey
	listener      Listener
	timeOfferedAt time.Time
	twin          twin
	test          *testAlarm // the last one, or nil
	escalations   map[pipeline.AlertKind]*escalation
	// stored has the last alert of each kind that waited in the outbox at the
	// start, and spoken the kinds of which this run has found or adopted one.
	stored map[pipeline.AlertKind]crew.ID
	spoken map[pipeline.AlertKind]bool
	// acknowledged has the last acknowledgement of each kind, which may come before the alert that is adopted.
	acknowledged map[pipeline.AlertKind]crew.ID
	purge        bool // an outbox that was set aside is to be removed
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
	opts.Heartbeat = cmp.Or(opts.Heartbeat, defaultHeartbeat)
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	r := &Reporter{
		opts: opts, outbox: newOutbox(), link: link{stateDue: true, told: map[pipeline.AlertKind]crew.ID{}},
		turn: crew.NewSeries(), orders: make(chan crew.Order, 16),
		stored: map[pipeline.AlertKind]crew.ID{}, spoken: map[pipeline.AlertKind]bool{},
		acknowledged:     map[pipeline.AlertKind]crew.ID{},
		escalations:      map[pipeline.AlertKind]*escalation{},
		acknowledgements: make(chan pipeline.Acknowledgement, 64),
		toSend:           bell.New(), toSave: bell.New(), progress: bell.New(),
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
	if r.outbox, err = loadOutbox(path, r.opts.Seat); err != nil {
		r.opts.Log.Warn("the outbox cannot be read, so alerts from before the restart are not sent", "err", err)
	}
	for _, a := range slices.Concat(r.outbox.Queue, r.outbox.Latest) {
		r.stored[a.Kind] = a.ID
	}
	r.interrupt()
	r.save() // so that the next run knows this one's series
}

func (r *Reporter) start(t Transport) {
	ctx, stop := context.WithCancel(context.Background())
	r.stop = stop
	r.workers.Go(func() { r.keepSending(ctx, t) })
	r.workers.Go(func() { r.keepCalling(ctx, t) })
	r.workers.Go(func() { serve(ctx, r.toSave, func(struct{}) { r.save() }) })
	r.workers.Go(func() { serve(ctx, r.orders, func(o crew.Order) { r.carryOut(ctx, o) }) })
}

// serve handles what comes on a channel, one at a time, until ctx ends.
func serve[T any](ctx context.Context, requests <-chan T, handle func(T)) {
	for {
		select {
		case <-ctx.Done():
			return
		case request := <-requests:
			handle(request)
		}
	}
}

func (r *Reporter) save() (ok bool) {
	if r.path == "" {
		return false
	}
	r.saving.Lock()
	defer r.saving.Unlock()
	r.mu.Lock()
	snapshot, purge := r.outbox.clone(), r.purge
	r.mu.Unlock()
	if purge {
		if err := os.Remove(r.path + unreadSuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			r.opts.Log.Warn("an unread outbox cannot be removed, and may hold strips", "err", err)
		}
	}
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
	r.endTest(errors.New("the daemon stopped before the test alarm was acknowledged"))
	r.link.closing, r.link.stateDue = true, true
	r.mu.Unlock()
	r.toSend.Ring()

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
