package console

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/pipeline"
)

// busyMS returns the CPU time that the page's own thread has taken.
func (tab tablet) busyMS() float64 {
	result, err := chromedp.Call(tab.ctx, performance.GetMetrics, cdp.Empty{})
	testenv.Must(tab.t, err)
	for _, m := range result.Metrics {
		if m.Name == "ThreadTime" {
			return 1000 * m.Value
		}
	}
	tab.t.Fatal("Chromium does not tell its thread's time")
	return 0
}

// BenchmarkFullPage gives the CPU time that Chromium takes to draw a card for each
// seat, and then to keep them up to date for a second.
func BenchmarkFullPage(b *testing.B) {
	const watchedS = 4
	var drawMS, keepMS float64
	tab := newTablet(b)
	for b.Loop() {
		cabin := NewCabin(Options{Send: func(context.Context, crew.Message) error { return nil }})
		cabin.Connected()
		for i := range fullCabin {
			state := watching(seatName(i))
			state.HeartbeatS = crew.MaxHeartbeat.Seconds()
			cabin.Receive(state)
		}
		addr, _ := serve(b, "127.0.0.1:0", cabin, Access{})
		tab.do(chromedp.Navigate("http://" + addr))
		_, err := chromedp.Call(tab.ctx, performance.Enable, performance.EnableParams{})
		testenv.Must(b, err)
		tab.await(fmt.Sprintf("document.querySelectorAll('#map .seat').length == %d", fullCabin))

		before, alert := tab.busyMS(), raised(pipeline.AlertAsystole, "No beat.")
		for i := range fullCabin {
			cabin.Receive(crew.Alert{ID: "s-1", Seat: seatName(i), Flight: 1, Alert: alert})
		}
		tab.await(fmt.Sprintf("document.querySelectorAll('.card').length == %d", fullCabin))
		drawn := tab.busyMS()
		time.Sleep(watchedS * time.Second)
		drawMS += drawn - before
		keepMS += (tab.busyMS() - drawn) / watchedS
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(drawMS/float64(b.N), "draw-cpu-ms")
	b.ReportMetric(keepMS/float64(b.N), "cpu-ms/s")
}
