package console

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// seatName returns the ith seat of a cabin that is ten abreast.
func seatName(i int) crew.Seat { return crew.Seat(fmt.Sprintf("%d%c", i/10+1, "ABCDEFGHJK"[i%10])) }

func watching(name crew.Seat) crew.State {
	return crew.State{Seat: name, Online: true, Watch: pipeline.WatchWatching, HeartbeatS: 5, Flight: 1}
}

func asystole(n uint64, state pipeline.AlertState) crew.Alert {
	return crew.Alert{ID: crew.NewID("s", n), Seat: "1A", Flight: 1, Alert: pipeline.Alert{
		T: 100, Kind: pipeline.AlertAsystole, State: state, Priority: pipeline.PriorityUrgent,
	}}
}

func whole(c *Cabin) update {
	u, _ := c.since(new(view))
	return u
}

func TestWhichAlertsAreOnShow(t *testing.T) {
	raise := func(n uint64) crew.Alert { return asystole(n, pipeline.AlertRaised) }
	end := func(n uint64) crew.Alert { return asystole(n, pipeline.AlertCleared) }
	ack := func(n uint64) crew.Message {
		return crew.Acknowledgement{Seat: "1A", Kind: pipeline.AlertAsystole, ID: crew.NewID("s", n)}
	}
	advisory := func(a crew.Alert) crew.Alert {
		a.Priority = pipeline.PriorityAdvisory
		return a
	}
	endOf := func(n, raised uint64) crew.Alert {
		a := end(n)
		a.Clears = crew.NewID("s", raised)
		return a
	}
	knows := watching("1A")
	knows.Acknowledged = []crew.ID{"s-1"}
	type messages = []crew.Message
	for name, test := range map[string]struct {
		messages messages
		want     string
	}{
		"raised":                            {messages{raise(1)}, "raised"},
		"acknowledged, then repeated":       {messages{raise(1), ack(1), raise(1)}, "raised, acknowledged"},
		"acknowledgement comes first":       {messages{ack(1), raise(1)}, "raised, acknowledged"},
		"the seat has the acknowledgement":  {messages{raise(1), knows}, "raised, acknowledged"},
		"cleared unseen":                    {messages{raise(1), end(2)}, "cleared"},
		"cleared, then acknowledged":        {messages{raise(1), end(2), ack(1)}, ""},
		"acknowledged by a later console":   {messages{raise(1), end(2), ack(2)}, ""},
		"acknowledged, then cleared":        {messages{raise(1), ack(1), end(2)}, ""},
		"over, then repeated":               {messages{raise(1), ack(1), end(2), raise(1), end(2)}, ""},
		"raised again":                      {messages{raise(1), ack(1), end(2), raise(3), ack(1), knows}, "raised"},
		"the seat goes offline":             {messages{raise(1), crew.State{Seat: "1A"}}, "raised"},
		"interrupted":                       {messages{raise(1), ack(1), asystole(2, crew.AlertInterrupted)}, "interrupted"},
		"interrupted and acknowledged":      {messages{asystole(2, crew.AlertInterrupted), ack(2), end(3)}, ""},
		"over before the console began":     {messages{end(2)}, "cleared"},
		"seen before the console began":     {messages{endOf(2, 1), ack(1)}, ""},
		"an older one was seen":             {messages{endOf(4, 3), ack(1)}, "cleared"},
		"an older one was seen, told first": {messages{ack(1), endOf(4, 3)}, "cleared"},
		"the end of one that was missed":    {messages{raise(1), ack(1), endOf(4, 3)}, "cleared"},
		"only the clearing arrives":         {messages{raise(1), ack(1), end(2), end(4)}, "cleared"},
		"an advisory lapses":                {messages{advisory(raise(1)), advisory(end(2))}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			c := NewCabin(Options{})
			for _, m := range test.messages {
				c.Receive(m)
			}
			got := ""
			for _, a := range whole(c).Alerts {
				if got += string(a.State); a.Acknowledged {
					got += ", acknowledged"
				}
			}
			if got != test.want {
				t.Errorf("on show: %q, want %q", got, test.want)
			}
		})
	}
}

func TestVentricularTachycardiaTakesOneCardAndOneTap(t *testing.T) {
	kinds := map[string]pipeline.AlertKind{"VT": pipeline.AlertVentricularTachycardia, "fast": pipeline.AlertTachycardia}
	for _, test := range []struct {
		steps, cards string
		sent         int
	}{
		{"fast raised, VT raised", "ventricular_tachycardia raised", 0},
		{"VT raised, fast raised", "ventricular_tachycardia raised", 0},
		{"fast raised, tap, VT raised", "ventricular_tachycardia raised", 1},
		{"fast raised, VT raised, tap", "ventricular_tachycardia raised and seen", 2},
		{"fast raised, VT raised, tap, VT cleared", "tachycardia raised and seen", 2},
		{"fast raised, VT raised, tap, fast cleared, VT cleared", "", 2},
		{"VT raised, tap, fast raised, VT cleared, fast cleared", "", 1},
		{"VT raised, tap, VT cleared, fast raised", "tachycardia raised", 1},
		{"fast raised, VT raised, VT cleared", "tachycardia raised, ventricular_tachycardia cleared", 0},
		{"fast raised, VT raised, VT cleared, fast cleared", "ventricular_tachycardia cleared", 0},
		{"fast raised, VT raised, VT cleared, fast cleared, tap", "", 2},
		{"fast raised, VT raised, tap, fast interrupted, VT interrupted", "ventricular_tachycardia interrupted", 2},
		{"fast raised, VT raised, fast interrupted, VT interrupted, tap", "", 2},
		{"VT interrupted, fast raised", "tachycardia raised, ventricular_tachycardia interrupted", 0},
	} {
		t.Run(test.steps, func(t *testing.T) {
			sent := 0
			c := NewCabin(Options{Send: func(context.Context, crew.Message) error {
				sent++
				return nil
			}})
			// The page follows every step, so it must also be told of a card that goes.
			var v view
			page := map[uint64]card{}
			for i, step := range strings.Split(test.steps, ", ") {
				if kind, state, isAlert := strings.Cut(step, " "); isAlert {
					m := asystole(uint64(i+1), pipeline.AlertState(state))
					m.Kind = kinds[kind]
					c.Receive(m)
				} else {
					a, _ := c.alertByKey(whole(c).Alerts[0].Key)
					testenv.Must(t, c.acknowledge(t.Context(), a))
				}
				u, _ := c.since(&v)
				for _, a := range u.Alerts {
					page[a.Key] = a.card
				}
				for _, key := range u.Gone {
					delete(page, key)
				}
			}
			var cards []string
			for _, a := range page {
				text := fmt.Sprint(a.Kind, " ", a.State)
				if a.Acknowledged {
					text += " and seen"
				}
				cards = append(cards, text)
			}
			slices.Sort(cards)
			if got := strings.Join(cards, ", "); got != test.cards || sent != test.sent {
				t.Errorf("cards %q after %d acknowledgements, want %q after %d", got, sent, test.cards, test.sent)
			}
		})
	}
}

func TestASilentSeatIsOffline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := NewCabin(Options{})
		c.Receive(watching("1A"))
		for _, want := range []string{"watching", "watching", "offline"} {
			if got := whole(c).Seats["1A"]; got != want {
				t.Errorf("at %s the seat is %s, want %s", time.Now().Format("04:05"), got, want)
			}
			time.Sleep(8 * time.Second)
		}
	})
}

func TestARetainedAlertHasItsTrueAge(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, state := NewCabin(Options{}), watching("1A")
		state.T = 190
		c.Receive(asystole(1, pipeline.AlertRaised))
		c.Receive(state)
		if got := whole(c).Alerts[0].AgeMS; got != 90_000 {
			t.Errorf("age %d ms, want 90 s", got)
		}
	})
}

func TestAFullCabinSaysSoAndStillAlerts(t *testing.T) {
	c := NewCabin(Options{})
	for i := range 3 * MaxSeats {
		c.Receive(watching(seatName(i + 1)))
	}
	c.Receive(asystole(1, pipeline.AlertRaised))
	if u := whole(c); len(u.Seats) != MaxSeats+1 || !u.Overflow || len(u.Alerts) != 1 {
		t.Errorf("%d seats, %d alerts, overflow %t", len(u.Seats), len(u.Alerts), u.Overflow)
	}
}

func TestAPageThatFallsBehindGetsOnlyTheDifference(t *testing.T) {
	c := NewCabin(Options{})
	c.Receive(watching("2A"))
	c.Receive(asystole(1, pipeline.AlertRaised))
	var v view
	first, _ := c.since(&v)
	for n := range uint64(10_000) {
		c.Receive(asystole(n+2, pipeline.AlertRaised))
	}
	u, _ := c.since(&v)
	if u.Whole || len(u.Seats) != 0 || len(u.Alerts) != 1 || !slices.Equal(u.Gone, []uint64{first.Alerts[0].Key}) {
		t.Errorf("update: %+v", u)
	}
}

func TestAnUnsentAcknowledgementDoesNotCount(t *testing.T) {
	c := NewCabin(Options{Send: func(context.Context, crew.Message) error { return errors.New("no broker") }})
	c.Receive(asystole(1, pipeline.AlertRaised))
	a, _ := c.alertByKey(whole(c).Alerts[0].Key)
	if err := c.acknowledge(t.Context(), a); err == nil || whole(c).Alerts[0].Acknowledged {
		t.Errorf("error %v, alerts %+v", err, whole(c).Alerts)
	}
}

func TestAKeyFromBeforeARestartFindsNoAlert(t *testing.T) {
	before, after := NewCabin(Options{}), NewCabin(Options{})
	before.Receive(asystole(1, pipeline.AlertRaised))
	another := asystole(1, pipeline.AlertRaised)
	another.Seat = "2B"
	after.Receive(another)
	key := whole(before).Alerts[0].Key
	if a, found := after.alertByKey(key); found || key >= 1<<53 {
		t.Errorf("key %d finds %+v", key, a)
	}
}
