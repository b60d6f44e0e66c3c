package console

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/pipeline"
)

const testToken = "a token for the tests"

func TestAccess(t *testing.T) {
	open, locked := Access{}, Access{Token: testToken, Hosts: []string{"cabin.test"}}
	cookie := func(token string) string { return "Cookie: " + sessionCookie + "=" + string(session(token)) }
	const acknowledge = "POST http://localhost/alerts/1/acknowledge"
	for _, test := range []struct {
		access          Access
		request, header string
		want            int
	}{
		{open, "GET http://127.0.0.1:8853/", "", 200},
		{open, "GET http://[::1]:8853/page.js", "", 200},
		{open, "GET http://other.test/", "", 421},
		{open, "GET http://localhost.other.test/", "", 421},
		{open, "GET http://localhost/events", "Sec-Fetch-Site: cross-site", 403},
		{open, "GET http://localhost/alerts/1/strip", "Sec-Fetch-Site: same-site", 403},
		{open, acknowledge, "Sec-Fetch-Site: cross-site", 403},
		{open, acknowledge, "Origin: http://other.test", 403},
		{open, acknowledge, "Origin: http://localhost", 204},
		{open, "GET http://localhost/alerts/1/acknowledge", "", 405},
		{open, "POST http://localhost/alerts/2/acknowledge", "", 404},
		{locked, "GET http://cabin.test/", "", 303},
		{locked, "GET http://cabin.test/login", "", 200},
		{locked, "GET http://cabin.test/events", "", 401},
		{locked, "GET http://cabin.test/alerts/1/strip", "", 401},
		{locked, acknowledge, cookie("another"), 401},
		{locked, acknowledge, cookie(testToken), 204},
		{locked, "GET http://other.test/", cookie(testToken), 421},
	} {
		sent := false
		c := NewCabin(Options{Send: func(context.Context, crew.Message) error { sent = true; return nil }})
		c.lastKey = 0
		c.Receive(asystole(1, pipeline.AlertRaised))
		method, target, _ := strings.Cut(test.request, " ")
		w, r := httptest.NewRecorder(), httptest.NewRequest(method, target, nil)
		if key, value, ok := strings.Cut(test.header, ": "); ok {
			r.Header.Set(key, value)
		}
		newHandler(c, test.access).ServeHTTP(w, r)
		if w.Code != test.want || sent != (test.want == http.StatusNoContent) {
			t.Errorf("%s with %q: status %d, want %d; acknowledged: %t", test.request, test.header, w.Code, test.want, sent)
		}
		if !strings.HasPrefix(w.Header().Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s: no security policy", test.request)
		}
	}
}

func TestOnlyLoopbackGoesWithoutAToken(t *testing.T) {
	for _, test := range []struct {
		ip    net.IP
		token string
		ok    bool
	}{
		{net.IPv6loopback, "", true},
		{nil, "", false},
		{net.IPv4zero, "", false},
		{net.IPv4zero, "short", false},
		{net.IPv4zero, testToken, true},
	} {
		if err := (Access{Token: test.token}).Check(&net.TCPAddr{IP: test.ip}); (err == nil) != test.ok {
			t.Errorf("%v with the token %q: %v", test.ip, test.token, err)
		}
	}
}
