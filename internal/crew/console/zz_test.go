package console

import (
	"errors"
	"fmt"
	"github.com/chromedp/chromedp"
	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
	"math"
	"math/rand/v2"
	"os"
	"testing"
	"time"
)

func TestZZ(t *testing.T) {
	tab := newTablet(t)
	shot := func(n string, w, h int64) {
		tab.do(chromedp.EmulateViewport(w, h))
		time.Sleep(700 * time.Millisecond)
		b, err := chromedp.Run(tab.ctx, chromedp.CaptureScreenshot())
		must(t, err)
		os.WriteFile("/tmp/shot-"+n+".png", b, 0o644)
	}
	for _, n := range []int{6, 850} {
		c := NewCabin(Options{Simulated: true})
		c.Connected()
		for i := range n {
			s := watching(seatName(i))
			if n == 6 {
				s.Seat = crew.Seat(fmt.Sprintf("%d%c", i/3+1, 'A'+i%3))
			}
			s.HeartbeatS = 60
			switch r := rand.IntN(100); {
			case r < 15:
				s.Watch = "moving"
			case r < 25:
				s.Watch = "no_contact"
			case r < 27 || i == 4:
				s.Online = false
			}
			c.Receive(s)
		}
		a := asystole(1, "raised")
		a.Seat = "2A"
		if n > 6 {
			a.Seat = "47C"
		}
		a.Evidence = "No beat for 4.0 s."
		st := &pipeline.Strip{RateHz: 125, Unit: "mV"}
		for i := range 1250 {
			v := 0.
			if i < 750 {
				x := float64(i%100 - 50)
				v = math.Exp(-x * x / 4)
			}
			st.Samples = append(st.Samples, float32(v))
		}
		a.Strip = st
		c.Receive(a)
		if n > 6 {
			a.Seat = "12K"
			a.Kind = "tachycardia"
			a.Priority = "warning"
			c.Receive(a)
		}
		addr, _ := serve(t, "127.0.0.1:0", c, Access{})
		tab.do(chromedp.Navigate("http://" + addr))
		tab.shows(".card.drawn", "")
		shot(fmt.Sprint(n, "l"), 1180, 820)
		tab.tap("h1")
		if n == 6 {
			c.Disconnected(errors.New("x"))
		}
		shot(fmt.Sprint(n, "p"), 820, 1180)
	}
}
