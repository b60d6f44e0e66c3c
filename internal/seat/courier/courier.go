// Package courier sends a seat's finished flights to the ground, by HTTPS PUT to any
// server, under the names of package collect. It works beside the seat's loop and
// shares nothing with it, so that neither a slow link nor a dead server is felt there.
package courier

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/bell"
	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/format/safefile"
	"github.com/seatecg/seatecg/internal/ground/collect"
	"github.com/seatecg/seatecg/store"
)

// longestPause between two tries is short beside a turnaround.
const longestPause = 2 * time.Minute

// Options configures a Courier.
type Options struct {
	// Dir is the seat's data folder.
	Dir      string
	Aircraft string
	Seat     crew.Seat
	Server   Server
	// SealedOnly holds a flight back until it has been sealed.
	SealedOnly bool
	// Spread is the longest that a finished flight waits, so that a cabin does not send at once.
	Spread time.Duration
	// Log is told of deliveries and of trouble. It may be nil.
	Log *slog.Logger
}

// A Courier is safe for concurrent use, but only one of Run and Flush may be under way.
type Courier struct {
	opts   Options
	link   *link
	news   bell.Bell
	saving sync.Mutex // taken before mu, which is never held while the disk is waited for

	mu      sync.Mutex
	ledger  ledger
	unsaved bool
	waiting map[int]store.Entry // the finished flights that have not arrived
	trouble error
}

// New fails only for bad options. The courier knows of no flight before Survey.
func New(opts Options) (*Courier, error) {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	link, err := newLink(opts.Server)
	if err != nil {
		return nil, err
	}
	c := &Courier{opts: opts, link: link, news: bell.New()}
	if c.ledger, err = loadLedger(opts.Dir); err != nil {
		opts.Log.Warn("the note of deliveries cannot be read, so every flight is sent again, and a withdrawal may be lost", "err", err)
	}
	return c, nil
}

// Survey looks for finished flights, other than those that are to be erased.
// It must not overlap a call of Withdraw.
func (c *Courier) Survey(declined []int) error {
	entries, err := store.List(c.opts.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	var present []int
	c.waiting = map[int]store.Entry{}
	for _, e := range entries {
		present = append(present, e.ID)
		if !e.Recording && !slices.Contains(declined, e.ID) && c.ledger.Flights[e.ID].Stage != arrived {
			c.waiting[e.ID] = e
		}
	}
	c.ledger.forgetAllBut(present)
	c.news.Ring()
	return nil
}

// Withdraw stops a flight from being sent, and has what was sent of it deleted from
// the server, however long that takes. It returns once a power cut cannot undo that.
func (c *Courier) Withdraw(id int) error {
	c.mu.Lock()
	_, sent := c.ledger.Flights[id]
	c.unsaved = c.unsaved || sent
	c.ledger.recall(id)
	delete(c.waiting, id)
	c.mu.Unlock()
	c.news.Ring()
	return c.save()
}

// Arrived reports whether the server has a whole copy of a flight.
func (c *Courier) Arrived(id int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.ledger.Flights[id].Stage == arrived
}

// HoldsUnsealed reports whether a flight that has not arrived was not sealed at the last Survey.
func (c *Courier) HoldsUnsealed() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, e := range c.waiting {
		if !e.Sealed {
			return true
		}
	}
	return false
}

// Status is how the deliveries stand.
type Status struct {
	// Undelivered counts the finished flights that have not arrived, and
	// Unwithdrawn the declined ones that may still be on the server.
	Undelivered int `json:"undelivered"`
	Unwithdrawn int `json:"unwithdrawn"`
	// Error is why the last try failed, if it did.
	Error string `json:"error,omitempty"`
}

// Status does not wait for the disk or the network.
func (c *Courier) Status() Status {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := Status{Undelivered: len(c.waiting), Unwithdrawn: len(c.ledger.Withdraw)}
	if c.trouble != nil && s != (Status{}) {
		s.Error = c.trouble.Error()
	}
	return s
}

// Run delivers whatever Survey finds, until ctx ends.
func (c *Courier) Run(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-c.news:
		}
		c.awaitTurn(ctx)
		_ = c.Flush(ctx) // it fails only when ctx ends
	}
}

// awaitTurn waits for a part of the spread, but not with a withdrawal in hand.
func (c *Courier) awaitTurn(ctx context.Context) {
	turn := time.After(rand.N(c.opts.Spread + 1))
	for s := c.Status(); s.Undelivered > 0 && s.Unwithdrawn == 0; s = c.Status() {
		select {
		case <-ctx.Done():
			return
		case <-turn:
			return
		case <-c.news:
		}
	}
}

// Flush tries until nothing is left that can be sent. If ctx ends first, it says what was wrong.
func (c *Courier) Flush(ctx context.Context) error {
	defer c.link.client.CloseIdleConnections()
	for pause := time.Second / 4; ; pause = min(2*pause, longestPause) {
		err := c.round(ctx)
		c.mu.Lock()
		before := c.trouble
		if ctx.Err() == nil || err == nil {
			c.trouble = err
		}
		c.mu.Unlock()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return cmp.Or(before, err)
		case before == nil:
			c.opts.Log.Warn("flights cannot be delivered or withdrawn; the seat keeps trying", "err", err)
		}
		select {
		case <-ctx.Done():
			return err
		case <-c.news:
		case <-time.After(pause/2 + rand.N(pause/2)):
		}
	}
}

// round tries everything once, so that a flight which the server refuses holds up no other.
func (c *Courier) round(ctx context.Context) error {
	c.mu.Lock()
	ids := slices.Sorted(maps.Keys(c.waiting))
	c.mu.Unlock()
	failure := c.withdrawAll(ctx)
	for _, id := range ids {
		err := c.deliver(ctx, id)
		if errors.Is(err, errUnreachable) {
			return err
		}
		failure = cmp.Or(failure, err, c.withdrawAll(ctx))
	}
	return cmp.Or(failure, c.save())
}

func (c *Courier) withdrawAll(ctx context.Context) error {
	c.mu.Lock()
	names := slices.Clone(c.ledger.Withdraw)
	c.mu.Unlock()
	for _, name := range names {
		if err := c.link.delete(ctx, name); err != nil {
			return err
		}
		c.mu.Lock()
		c.ledger.Withdraw = slices.DeleteFunc(c.ledger.Withdraw, func(n collect.Name) bool { return n == name })
		c.unsaved = true
		c.mu.Unlock()
		c.opts.Log.Info("flight withdrawn from the server", "name", name)
	}
	return c.save()
}

func (c *Courier) save() error {
	c.saving.Lock()
	defer c.saving.Unlock()
	c.mu.Lock()
	text, err := json.Marshal(c.ledger)
	unsaved := c.unsaved
	c.unsaved = false
	c.mu.Unlock()
	if !unsaved {
		return nil
	}
	if err = cmp.Or(err, safefile.Write(filepath.Join(c.opts.Dir, ledgerName), text)); err != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.unsaved = true
		return fmt.Errorf("note the deliveries: %w", err)
	}
	return nil
}
