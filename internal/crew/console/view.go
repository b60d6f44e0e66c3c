package console

import (
	"slices"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
)

// sweepGap is the least time between two sweeps for one page. A sweep goes through
// all seats and incidents, for what no one seat's message tells: the technical alarms,
// the flight number, the incidents, and what changes by time alone. An update
// between two sweeps has the seats that were heard from, with their alerts, and so
// costs no more in a large cabin than in a small one.
const sweepGap = 200 * time.Millisecond

// A view is what one page has been sent.
type view struct {
	seats        map[crew.Seat]*seatView
	reviews      []review
	flightNumber string
	revision     uint64
	sweptAt      time.Time
	// sweepOwed says that the last update came too soon for one.
	sweepOwed bool
}

type seatView struct {
	status string
	detail detail
	cards  []presentCard
}

// untilDue is the time to the next update, if nothing changes before.
func (v *view) untilDue() time.Duration {
	if v.sweepOwed {
		return time.Until(v.sweptAt.Add(sweepGap))
	}
	return time.Until(v.sweptAt.Add(heartbeat))
}

// since brings v up to date. It returns the difference, and a channel that is
// closed on the next change. What changes by time alone closes none, and is
// noticed at the next heartbeat.
func (c *Cabin) since(v *view) (update, <-chan struct{}) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	u := update{
		Whole: v.seats == nil, Run: c.run, Linked: c.linked, Simulated: c.opts.Simulated, Overflow: c.overflow,
		Seats: map[crew.Seat]string{}, Details: map[crew.Seat]detail{},
	}
	if u.Whole {
		v.seats = make(map[crew.Seat]*seatView, len(c.seats))
		u.Layout = c.opts.Layout
	}
	v.sweepOwed = now.Sub(v.sweptAt) < sweepGap
	if v.sweepOwed {
		c.addTouched(&u, v, now)
	} else {
		c.sweep(&u, v, now)
	}
	v.revision = c.revision
	u.FlightNumber, u.Technical = v.flightNumber, c.technicalCards(now)
	return u, c.changed
}

func (c *Cabin) addTouched(u *update, v *view, now time.Time) {
	for place := c.byChange.Front(); place != nil; place = place.Next() {
		s := place.Value.(*seatRecord)
		if s.revision <= v.revision {
			return
		}
		c.addSeat(u, v, s, now)
	}
}

func (c *Cabin) sweep(u *update, v *view, now time.Time) {
	for _, s := range c.seats {
		c.addSeat(u, v, s, now)
	}
	c.updateTechnical(now)
	if reviews := c.reviews(now); u.Whole || !slices.Equal(reviews, v.reviews) {
		v.reviews, u.Incidents = reviews, aged(reviews, now)
	}
	v.flightNumber, v.sweptAt = c.flightNumber(now), now
}

// addSeat adds to u what the page lacks of one seat.
func (c *Cabin) addSeat(u *update, v *view, s *seatRecord, now time.Time) {
	sent := v.seats[s.name]
	if sent == nil {
		sent = new(seatView)
		v.seats[s.name] = sent
	}
	if status := s.status(now); status != sent.status {
		sent.status, u.Seats[s.name] = status, status
	}
	if d := s.detail(now); d != sent.detail {
		sent.detail, u.Details[s.name] = d, d
	}
	cards := c.cardsOf(s, now)
	for _, p := range cards {
		if !slices.Contains(sent.cards, p) {
			u.Alerts = append(u.Alerts, agedCard{p, ageMS(now, p.raisedAt)})
		}
	}
	for _, old := range sent.cards {
		if !slices.ContainsFunc(cards, func(p presentCard) bool { return p.Key == old.Key }) {
			u.Gone = append(u.Gone, old.Key)
		}
	}
	sent.cards = cards
}

func (c *Cabin) cardsOf(s *seatRecord, now time.Time) (cards []presentCard) {
	folded := s.folded()
	for _, r := range s.rhythms {
		if r.shown != nil && r.shown != folded {
			cards = append(cards, c.present(r.shown, now))
		}
	}
	return cards
}
