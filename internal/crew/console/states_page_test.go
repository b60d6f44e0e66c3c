package console

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/seatecg/seatecg/internal/crew/crewtest"
	"github.com/seatecg/seatecg/internal/lab/testenv"
)

// A script stands in for the cabin behind the real page, for the states that
// would take a real one minutes to reach.
type script struct {
	url     string
	updates chan string

	mu      sync.Mutex
	answers map[string]string // the body for a GET of each path
	posts   []string
}

func newScript(t *testing.T, translations ...Words) *script {
	s := &script{updates: make(chan string, 16), answers: map[string]string{}}
	page := newHandler(NewCabin(Options{}), Access{}, translations...)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/events" {
			s.stream(w, r)
			return
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		switch answer := s.answers[r.URL.Path]; {
		case r.Method == http.MethodPost:
			body, _ := io.ReadAll(r.Body)
			s.posts = append(s.posts, r.URL.Path+string(body))
		case answer != "":
			fmt.Fprint(w, answer)
		default:
			page.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(func() {
		close(s.updates)
		server.Close()
	})
	s.url = server.URL
	return s
}

func (s *script) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	for last := ""; ; {
		select {
		case fields, open := <-s.updates:
			if !open {
				return
			}
			last = fields
			fmt.Fprintf(w, "data: {\"whole\":true,\"run\":\"r\",\"linked\":true,%s}\n\n", strings.ReplaceAll(last, "\n", ""))
		case <-time.After(heartbeat):
			_, technical, _ := strings.Cut(last, `"technical":`)
			fmt.Fprintf(w, "data: {\"linked\":true,\"technical\":%s}\n\n", cmp.Or(strings.ReplaceAll(technical, "\n", ""), "[]"))
		case <-r.Context().Done():
			return
		}
		_ = http.NewResponseController(w).Flush()
	}
}

// show sends a whole update with these JSON fields, of which "technical" must be the last.
func (s *script) show(fields ...string) { s.updates <- strings.Join(fields, ",") }

func (s *script) answer(path, body string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.answers[path] = body
}

func (s *script) posted(request string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Contains(s.posts, request)
}

func (s *script) awaitPost(t *testing.T, request string) {
	t.Helper()
	for deadline := time.Now().Add(crewtest.Patience); !s.posted(request); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the page never sent %s", request)
		}
	}
}

// scripted returns an alert of seat {key}A, with more JSON fields that override the others.
func scripted(key int, kind, priority string, more ...string) string {
	fields := fmt.Sprintf(`"key":%d,"seat":"%[1]dA","kind":%q,"priority":%q,"state":"raised","evidence":"As seen.","acknowledged":false,"age_ms":4000`, key, kind, priority)
	return "{" + strings.Join(append([]string{fields}, more...), ",") + "}"
}

func alertsOf(alerts ...string) string { return `"alerts":[` + strings.Join(alerts, ",") + "]" }

const (
	isAcknowledged = `"acknowledged":true`
	cardOrder      = "[...document.querySelectorAll('.card')].map(card => card.dataset.key).join()"
)

// TestPageStates has one browser for all its parts, since starting one is dear.
func TestPageStates(t *testing.T) {
	t.Parallel()
	browser := newTablet(t)
	polish, _, err := loadWords(t, "pl.toml", "[map]\nseats = '{n} miejsc'\nseats_few = '{n} miejsca'\n[card]\nacknowledge = '<i>{seat}</i> potwierdź'")
	testenv.Must(t, err)
	for name, part := range map[string]func(*testing.T, tablet, *script){
		"order and sound": testOrderAndSound, "taps": testTaps, "phone": testPhone, "blindness": testBlindness,
		"stale view": testStaleView, "translation": testTranslation, "long handover": testLongHandover,
		"many cards": testManyCards,
	} {
		t.Run(name, func(t *testing.T) {
			tab, s := tablet{t, browser.ctx}, newScript(t, polish...)
			defer tab.do(chromedp.Navigate("about:blank"))
			tab.do(chromedp.EmulateViewport(1180, 820))
			part(t, tab, s)
		})
	}
}

func (tab tablet) openWithSound(url string) {
	tab.t.Helper()
	tab.do(chromedp.Navigate(url))
	tab.tap("h1")
	tab.shows("#test-sound", "Sound on")
	tab.await(notePitch)
}

func testOrderAndSound(t *testing.T, tab tablet, s *script) {
	tab.openWithSound(s.url)
	test := scripted(1, "test", "advisory")
	tab.await("Object.defineProperty(document, 'visibilityState', { value: 'hidden', configurable: true })")
	s.show(alertsOf(test))
	tab.shows(".card.test h3", "TEST")
	tab.await("window.playedHz === 523")
	if s.posted("/alerts/shown[1]") {
		t.Error("a hidden page said that it shows the card")
	}
	tab.await("delete document.visibilityState")
	s.awaitPost(t, "/alerts/shown[1]")

	t.Log("An arrest from the last leg is not news, and one that was answered is silent.")
	earlier := scripted(2, "asystole", "urgent", `"earlier":true,"age_unknown":true,"age_ms":7200000`)
	answered := scripted(3, "asystole", "urgent", `"state":"interrupted","answered_before":true`)
	s.show(`"seats":{"2A":"watching"}`, alertsOf(test, earlier, answered))
	tab.shows(".card.earlier", "2 h 0 min ago, or earlier")
	tab.shows(".card.earlier .action", "another passenger")
	tab.shows("#map .watched", "2A")
	tab.shows("#headline", "1 alert waiting: 2A")
	tab.await("window.playedHz === 660")

	t.Log("An acknowledged arrest stays above a waiting bradycardia, which sounds over a fault.")
	const fault = `"technical":[{"key":9,"kind":"log_failing","seats":[],"sounds":true,"age_ms":0}]`
	s.show(fault)
	tab.await("window.playedHz === 330")
	slow := scripted(4, "bradycardia", "warning")
	s.show(alertsOf(test, slow, scripted(5, "asystole", "urgent", isAcknowledged)), fault)
	tab.await(cardOrder + " === '5,4,1'")
	tab.await("window.playedHz === 660")
	tab.shows("#headline.warning", "waiting: 4A")

	t.Log("Its reminder sounds, and takes a tap.")
	s.show(alertsOf(slow, scripted(5, "asystole", "urgent", isAcknowledged, `"reminder":true`)))
	tab.shows(".card.urgent .note", "still going on")
	tab.await("window.playedHz === 880")
	tab.tap(".card.urgent .acknowledge:enabled")
	s.awaitPost(t, "/alerts/5/acknowledge")
}

func testTaps(t *testing.T, tab tablet, s *script) {
	tab.openWithSound(s.url)
	slow := scripted(1, "bradycardia", "warning")
	s.show(`"seats":{"1A":"watching","2A":"watching"}`, alertsOf(slow))
	tab.shows(".acknowledge:enabled", "1A")

	t.Log("A card that slides under the finger does not take the tap. The page's clock stands still meanwhile.")
	const holdClock = "(window.heldAt = performance.now(), performance.now = () => window.heldAt)"
	const middle = "(r => [r.x + r.width / 2, r.y + r.height / 2])(document.querySelector('.acknowledge').getBoundingClientRect())"
	aim, err := chromedp.Run(tab.ctx, chromedp.Evaluate[[]float64](middle))
	testenv.Must(t, err)
	tab.await(holdClock)
	s.show(`"seats":{"1A":"watching","2A":"watching"}`, alertsOf(slow, scripted(2, "asystole", "urgent")))
	tab.await(fmt.Sprintf("document.elementFromPoint(%f, %f).textContent === 'Acknowledge 2A'", aim[0], aim[1]))
	tab.await("window.heldAt += 600")
	tab.do(chromedp.MouseClickXY(aim[0], aim[1]))
	tab.await("window.heldAt += 200")
	tab.shows(".acknowledge:enabled", "Acknowledge 2A")

	t.Log("Nor does one that anything else has moved, even before the page has noticed.")
	tab.await("(document.querySelector('header').style.height = '90px', document.querySelector('.acknowledge').click(), true)")
	tab.await("window.heldAt += 800")
	tab.shows(".acknowledge:enabled", "Acknowledge 2A")
	if s.posted("/alerts/2/acknowledge") || s.posted("/alerts/1/acknowledge") {
		t.Error("a tap counted")
	}
	tab.tap(".acknowledge:enabled")
	s.awaitPost(t, "/alerts/2/acknowledge")

	t.Log("The panel's buttons wait when they come to be for another seat.")
	tab.tap(".seat[data-seat='1A']")
	tab.await("window.heldAt += 800")
	tab.shows("[data-action=consent]:enabled", "agrees")
	tab.await("(document.querySelector('.seat[data-seat=\"2A\"]').click(), true)")
	tab.shows("[data-action=consent]:disabled", "agrees")
}

func testManyCards(t *testing.T, tab tablet, s *script) {
	const last, arrow = `.card[data-key="30"]`, "getComputedStyle(document.querySelector('#headline'), '::after').content.includes('▼')"
	var alerts []string
	for key := 1; key < 30; key++ {
		alerts = append(alerts, scripted(key, "asystole", "urgent", isAcknowledged))
	}
	s.answer("/alerts/30/strip", `{"rate_hz":125,"unit":"mV","samples":[0,1,0]}`)
	s.show(alertsOf(append(alerts, scripted(30, "bradycardia", "warning"))...))
	tab.do(chromedp.Navigate(s.url))
	tab.await(arrow)
	tab.tap("#headline")
	tab.shows(last+".drawn", "Acknowledge 30A")
	tab.tap(last + " .acknowledge:enabled")
	s.awaitPost(t, "/alerts/30/acknowledge")
	s.show(alertsOf(alerts...))
	tab.await("!" + arrow)
}

// wideCabin returns the fields of a cabin of 30 rows of ten, in which 1A has no sensors and 1B is missing.
func wideCabin() string {
	rows, seats := []string{`{"row":1,"places":"ABC DEFG HJK","no_sensor":"A"}`}, []string{`"1B":"missing"`, `"77C":"watching"`}
	for row := 2; row <= 30; row++ {
		rows = append(rows, fmt.Sprintf(`{"row":%d,"places":"ABC DEFG HJK"}`, row))
	}
	for i := 2; i < 300; i++ {
		seats = append(seats, fmt.Sprintf(`%q:"watching"`, seatName(i)))
	}
	return `"layout":[` + strings.Join(rows, ",") + `],"seats":{` + strings.Join(seats, ",") + "}"
}

func testPhone(_ *testing.T, tab tablet, s *script) {
	tab.do(chromedp.Navigate(s.url))
	s.show(wideCabin(), `"simulated":true,"linked":false`, alertsOf(scripted(12, "ventricular_tachycardia", "urgent", `"called":true`)))
	tab.shows("#lost", "Not connected")
	for _, size := range [][2]int64{{390, 844}, {844, 390}} {
		tab.do(chromedp.EmulateViewport(size[0], size[1]))
		tab.await(fmt.Sprint("innerWidth === ", size[0], " && document.documentElement.scrollWidth === innerWidth"))
		tab.await("(b => (r => document.elementFromPoint(r.x + 20, r.bottom - 2) === b)(b.getBoundingClientRect()))(document.querySelector('.acknowledge'))")
		tab.await("[...document.querySelectorAll('#map .seat')].filter(e => e.offsetWidth >= 44 && e.offsetHeight >= 44).length === 301")
	}
}

func testBlindness(t *testing.T, tab tablet, s *script) {
	tab.do(chromedp.Navigate(s.url))
	s.show(wideCabin())
	tab.shows("#calm-title", "No alerts")
	tab.shows("#map .bare", "1A")
	tab.shows("#map .offline", "1B")
	tab.shows("#map .unlisted .watched", "77C")

	s.show(`"seats":{"1A":"offline","1B":"missing","1C":"unconfirmed"}`,
		`"technical":[{"key":7,"kind":"seats_offline","seats":["1A","1B"],"sounds":true,"age_ms":0}]`)
	tab.shows("#calm-title", "Alerts unknown")
	tab.shows("#map .unknown", "1C")
	tab.shows(".fault", "2 seats are offline")
	tab.tap(".silence:enabled")
	s.awaitPost(t, "/technical/7/acknowledge")
}

func testStaleView(t *testing.T, tab tablet, s *script) {
	const strip = `"strip":{"rate_hz":2,"unit":"mV","samples":[0,1,null,null,1,0]}`
	tab.do(chromedp.Navigate(s.url))
	s.answer("/alerts/1/live", `{"age_ms":0,"heart_rate_bpm":31.6,`+strip+"}")
	s.show(alertsOf(scripted(1, "bradycardia", "warning", `"live":true`)))
	tab.shows(".live .heart", "32")
	tab.shows(".live .breaths", "not measured")
	tab.await("document.querySelectorAll('.live polyline').length === 2")

	s.answer("/alerts/1/live", `{"age_ms":5000,"heart_rate_bpm":31.6,`+strip+"}")
	tab.shows(".live", "No signal")
	tab.shows(".live .heart", "not measured")
	tab.lacks(".live polyline")

	t.Log("A decline takes away every rate and trace, and does not only hide them.")
	s.answer("/alerts/1/live", `{"age_ms":0,"heart_rate_bpm":31.6,`+strip+"}")
	tab.shows(".live .heart", "32")
	s.show(alertsOf(scripted(1, "bradycardia", "warning", `"live":true,"withdrawn":true`)))
	tab.await("!document.querySelector('polyline') && !document.querySelector('.live').textContent.includes('32')")
}

func testTranslation(_ *testing.T, tab tablet, s *script) {
	tab.do(chromedp.Navigate(s.url + "/?lang=pl"))
	s.show(`"seats":{"1A":"watching","1B":"watching"}`, alertsOf(scripted(1, "asystole", "urgent")))
	tab.shows("#seat-count", "2 miejsca")
	tab.shows(".acknowledge", "<i>1A</i> potwierdź")
	tab.shows(".card h3", "No heartbeat found")
}

// longHandover has more of everything than a sheet can hold.
func longHandover() string {
	many := func(n int, item string) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }
	const strip = `"strip":{"rate_hz":1,"unit":"mV","samples":[0,1,0,-1,0,1,0]}`
	alert := `{"kind":"collapse","age_ms":4000000,"age_unknown":true,"evidence":"` + strings.Repeat("As seen. ", 60) + `",` + strip + "}"
	events := `{"age_ms":9000,"what":"interrupted","kind":"collapse"},{"age_ms":9000,"what":"shock","kind":"collapse"}`
	return fmt.Sprintf(`{"seat":"12A","now":"2026-03-01T12:00:09+01:00","simulated":true,"alerts":%s,"timeline":%s,"rates":%s,"latest":{"age_ms":0,%s}}`,
		many(16, alert), many(60, events), many(720, `{"age_ms":9000,"heart_rate_bpm":180}`), strip)
}

func testLongHandover(t *testing.T, tab tablet, s *script) {
	s.answer("/incidents/x/handover", longHandover())
	tab.do(chromedp.Navigate(s.url + "/handover.html?incident=x"))
	tab.shows("#actions li", "11:00:00Shock given")
	tab.shows("#actions li", "36 more are left out")
	pdf, err := chromedp.Run(tab.ctx, chromedp.PrintToPDF())
	testenv.Must(t, err)
	if sheets := len(regexp.MustCompile(`/Type\s*/Page\b`).FindAll(pdf, -1)); sheets != 1 {
		t.Errorf("the handover prints on %d sheets", sheets)
	}
}
