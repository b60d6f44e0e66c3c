package console

import (
	"context"
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/seatecg/seatecg/internal/crew/crewtest"
	"github.com/seatecg/seatecg/internal/lab/testenv"
	"github.com/seatecg/seatecg/internal/lab/testenv/browser"
)

// serve serves the cabin's page at addr, until stop is called or the test ends.
func serve(tb testing.TB, addr string, cabin *Cabin, access Access) (bound string, stop func()) {
	ln, err := net.Listen("tcp", addr)
	testenv.Must(tb, err)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- Serve(ctx, ln, cabin, access) }()
	stop = sync.OnceFunc(func() {
		cancel()
		testenv.Must(tb, <-done)
	})
	tb.Cleanup(stop)
	return ln.Addr().String(), stop
}

// A tablet is a tab of a real Chromium, which can reach nothing but loopback.
type tablet struct {
	t   testing.TB
	ctx context.Context
}

func newTablet(t testing.TB) tablet {
	tab := tablet{t, browser.Tab(t, 4*crewtest.Patience)}
	tab.do(chromedp.EmulateViewport(1180, 820))
	return tab
}

func (tab tablet) do(steps ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	testenv.Must(tab.t, chromedp.Do(tab.ctx, steps...))
}

// tap taps an element. A selector that ends in :enabled is for a button that
// refuses a tap just after it has moved, and is tapped until it takes one.
func (tab tablet) tap(selector string) {
	tab.t.Helper()
	button, guarded := strings.CutSuffix(selector, ":enabled")
	if !guarded {
		tab.do(chromedp.Click(chromedp.CSS(selector)))
		return
	}
	tab.await(fmt.Sprintf("(window.taken = false, window.onclick = e => { window.taken = e.target.matches(%q) && !e.defaultPrevented })", button))
	for taken := false; !taken; {
		tab.await(fmt.Sprintf("document.querySelector(%q)", selector))
		tab.do(chromedp.Click(chromedp.CSS(selector)))
		var err error
		taken, err = chromedp.Run(tab.ctx, chromedp.Evaluate[bool]("window.taken"))
		testenv.Must(tab.t, err)
	}
}

// await waits for a JavaScript condition to hold.
func (tab tablet) await(condition string) {
	tab.t.Helper()
	for deadline := time.Now().Add(crewtest.Patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		// An error may only mean that the page is still loading.
		if holds, _ := chromedp.Run(tab.ctx, chromedp.Evaluate[bool]("Boolean("+condition+")")); holds {
			return
		}
	}
	text, err := chromedp.Run(tab.ctx, chromedp.Evaluate[string]("document.body.innerText"))
	tab.t.Fatalf("never true: %s\nthe page says (%v):\n%s", condition, err, text)
}

// shows waits for an element to be visible, with the text in it.
func (tab tablet) shows(selector, text string) {
	tab.t.Helper()
	tab.await(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.textContent.includes(%q))", selector, text))
}

// lacks waits until no such element is visible.
func (tab tablet) lacks(selector string) {
	tab.t.Helper()
	tab.await(fmt.Sprintf("![...document.querySelectorAll(%q)].some(e => e.checkVisibility())", selector))
}
