package console

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/seatecg/seatecg/pipeline"
)

const (
	// heartbeat is how often an idle stream is written to. The page takes
	// three times as long a silence for a lost connection.
	heartbeat = 2 * time.Second
	// updateGap gathers a burst of changes into one update.
	updateGap = 10 * time.Millisecond
	// patience is the time given to a browser, or to the broker, for one exchange.
	patience = 5 * time.Second
)

//go:embed assets
var assets embed.FS

// Serve serves the cabin's page on ln, escalates its alerts and briefs its seats, until ctx ends. It closes ln.
func Serve(ctx context.Context, ln net.Listener, cabin *Cabin, access Access, translations ...Words) error {
	if err := access.Check(ln.Addr()); err != nil {
		return errors.Join(err, ln.Close())
	}
	server := &http.Server{
		Handler:           newHandler(cabin, access, translations...),
		ReadHeaderTimeout: patience,
		ReadTimeout:       patience,
		WriteTimeout:      2 * patience,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    16 << 10,
	}
	ctx, stop := context.WithCancel(ctx)
	var keeper sync.WaitGroup
	defer keeper.Wait()
	defer stop()
	// These run apart, so that a cabin's worth of briefings delays no call.
	keeper.Go(func() { repeat(ctx, cabin.keepWatch) })
	keeper.Go(func() { repeat(ctx, cabin.brief) })
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(ln); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("serve the crew's page: %w", err)
	}
	return nil
}

// repeat does a job twice a second, until ctx ends.
func repeat(ctx context.Context, job func(context.Context)) {
	tick := time.NewTicker(time.Second / 2)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			job(ctx)
		}
	}
}

func newHandler(cabin *Cabin, access Access, translations ...Words) http.Handler {
	page := inLanguage(translations)
	asset := func(name string) http.HandlerFunc {
		if pages.Lookup(name) != nil {
			return page(name)
		}
		return func(w http.ResponseWriter, r *http.Request) { http.ServeFileFS(w, r, assets, "assets/"+name) }
	}
	mux := http.NewServeMux()
	mux.Handle("GET /login", asset("login.html"))
	mux.Handle("GET /page.css", asset("page.css"))
	mux.Handle("GET /icon.svg", asset("icon.svg"))
	mux.HandleFunc("POST /login", access.login)
	mux.Handle("GET /{$}", access.private(asset("index.html")))
	mux.Handle("GET /{file}", access.private(func(w http.ResponseWriter, r *http.Request) { asset(r.PathValue("file"))(w, r) }))
	mux.Handle("GET /events", access.private(cabin.serveEvents))
	mux.Handle("GET /alerts/{key}/strip", access.private(cabin.serveStrip))
	mux.Handle("POST /alerts/{key}/acknowledge", access.private(cabin.serveAcknowledge))
	mux.Handle("GET /alerts/{key}/live", access.private(cabin.serveLive))
	mux.Handle("POST /alerts/shown", access.private(cabin.serveShown))
	mux.Handle("POST /technical/{key}/acknowledge", access.private(cabin.serveSilence))
	mux.Handle("GET /incidents.csv", access.private(cabin.serveLog))
	mux.Handle("GET /incidents/{id}/handover", access.private(cabin.serveHandover))
	mux.Handle("POST /incidents/{id}/outcome/{step}", access.private(cabin.serveOutcome))
	mux.Handle("POST /incidents/{id}/actions/{step}", access.private(cabin.serveAction))
	mux.Handle("POST /orders/{action}", access.private(cabin.serveOrder))
	mux.Handle("POST /flight-number", access.private(cabin.serveFlightNumber))
	return access.guard(mux)
}

// serveEvents streams the whole cabin, then what changes. Nothing is queued for
// a browser: a slow one gets all that it missed in its next update.
func (c *Cabin) serveEvents(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	if r.Method == http.MethodHead {
		return
	}
	conn := http.NewResponseController(w)
	var seen view
	for {
		u, changed := c.since(&seen)
		data, err := json.Marshal(u)
		if err != nil || conn.SetWriteDeadline(time.Now().Add(patience)) != nil {
			return
		}
		if _, err := fmt.Fprintf(w, "data: %s\n\n", data); err != nil || conn.Flush() != nil {
			return
		}
		time.Sleep(updateGap)
		select {
		case <-r.Context().Done():
			return
		case <-changed:
		case <-time.After(seen.untilDue()):
		}
	}
}

// requested returns the alert that the path names, or answers that it is gone.
func (c *Cabin) requested(w http.ResponseWriter, r *http.Request) (alert, bool) {
	key, _ := strconv.ParseUint(r.PathValue("key"), 10, 64) // no alert has key 0
	a, ok := c.alertByKey(key)
	if !ok {
		http.NotFound(w, r)
	}
	return a, ok
}

func (c *Cabin) serveStrip(w http.ResponseWriter, r *http.Request) {
	a, ok := c.requested(w, r)
	if !ok {
		return
	}
	if a.strip == nil {
		http.NotFound(w, r)
		return
	}
	writeJSON(w, a.strip)
}

func writeJSON[T *pipeline.Strip | liveView | handover](w http.ResponseWriter, body T) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(body) // the page asks again for an answer that is cut short
}

func (c *Cabin) serveAcknowledge(w http.ResponseWriter, r *http.Request) {
	a, ok := c.requested(w, r)
	if !ok {
		return
	}
	ctx, cancel := context.WithTimeout(r.Context(), patience)
	defer cancel()
	if err := c.acknowledge(ctx, a); err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
