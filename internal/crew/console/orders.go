package console

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/seatecg/seatecg/internal/crew"
)

const (
	maxOrderBytes  = 64 << 10
	ordersInFlight = 32
)

// Results of an order that never left the console.
const (
	resultOffline crew.Result = "offline"
	resultUnsent  crew.Result = "unsent"
)

// order sends an action to each seat, for the turn given. The results come
// with the seats' details, under the ID that it returns.
func (c *Cabin) order(ctx context.Context, action crew.Action, turns map[crew.Seat]string) (crew.ID, error) {
	id := crew.NewID(crew.NewSeries(), 1)
	var orders []crew.Order
	for name, turn := range turns {
		o := crew.Order{Seat: name, Action: action, ID: id, Turn: turn}
		if err := crew.Check(o); err != nil {
			return "", err
		}
		orders = append(orders, o)
	}
	var senders errgroup.Group
	senders.SetLimit(ordersInFlight)
	for _, o := range orders {
		if !c.expectAnswer(o) {
			continue
		}
		senders.Go(func() error {
			if c.opts.Send(ctx, o) != nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				if s := c.seats[o.Seat]; s.answer == (crew.Answer{ID: id}) {
					s.answer.Result = resultUnsent
					c.touch(s)
					c.notify()
				}
			}
			return nil
		})
	}
	return id, senders.Wait()
}

// expectAnswer notes o as its seat's last order, and reports whether the seat could hear it.
func (c *Cabin) expectAnswer(o crew.Order) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.seats[o.Seat]
	if s == nil {
		return false
	}
	c.followOrder(o)
	s.answer = crew.Answer{ID: o.ID}
	if s.silent(time.Now()) {
		s.answer.Result = resultOffline
	}
	c.touch(s)
	c.notify()
	return s.answer.Result == ""
}

// serveOrder takes the turns from the page, so that an order is for the
// passengers whom the crew had before them, however late the request comes.
func (c *Cabin) serveOrder(w http.ResponseWriter, r *http.Request) {
	var turns map[crew.Seat]string
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxOrderBytes)).Decode(&turns); err != nil {
		http.Error(w, "The body must be a JSON object of seats and their turns.", http.StatusBadRequest)
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	id, err := c.order(ctx, crew.Action(r.PathValue("action")), turns)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "text/plain")
	w.WriteHeader(http.StatusAccepted)
	_, _ = io.WriteString(w, string(id)) // without it the page says that it does not know
}
