package console

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// minTokenLen is the length of the shortest token. Logins are not rate-limited,
// since that would let a passenger lock the crew out, so the token must resist guessing.
const minTokenLen = 16

const (
	sessionCookie  = "seatecg_crew"
	sessionLifeS   = 30 * 24 * 60 * 60
	maxLoginBytes  = 4096
	securityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"form-action 'self'; base-uri 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

// Access says who may use the page.
type Access struct {
	// Token is what the crew signs in with. Only a page on loopback may have none.
	Token string
	// Hosts are the names by which the page is reached. IP addresses and
	// localhost need no entry.
	Hosts []string
}

// Check reports whether a page at addr would be safe enough to serve.
func (a Access) Check(addr net.Addr) error {
	if a.Token != "" && len(a.Token) < minTokenLen {
		return fmt.Errorf("the token has %d characters, and needs at least %d", len(a.Token), minTokenLen)
	}
	if tcp, ok := addr.(*net.TCPAddr); a.Token == "" && (!ok || !tcp.IP.IsLoopback()) {
		return fmt.Errorf("others can reach %s, so the page needs a login token", addr)
	}
	return nil
}

// guard refuses what another site makes a browser ask for.
func (a Access) guard(next http.Handler) http.Handler {
	next = http.NewCrossOriginProtection().Handler(next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", securityPolicy)
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		switch {
		case !a.knowsHost(r.Host):
			http.Error(w, "This page is not served under that name. Use its IP address, or start it with --host NAME.", http.StatusMisdirectedRequest)
		case crossSiteRead(r):
			http.Error(w, "Requests from other sites are refused.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// knowsHost defeats DNS rebinding, which needs a name that the other site owns.
func (a Access) knowsHost(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	is := func(name string) bool { return strings.EqualFold(name, host) }
	if is("localhost") || slices.ContainsFunc(a.Hosts, is) {
		return true
	}
	ip, err := netip.ParseAddr(host)
	return err == nil && (a.Token != "" || ip.IsLoopback())
}

// crossSiteRead lets another site link to the page, and no more.
func crossSiteRead(r *http.Request) bool {
	site := r.Header.Get("Sec-Fetch-Site")
	isLink := r.Header.Get("Sec-Fetch-Dest") == "document" && (r.URL.Path == "/" || r.URL.Path == "/login")
	return (site == "cross-site" || site == "same-site") && !isLink
}

// session derives a cookie from the token alone, so that a tablet stays signed
// in when the server restarts, and is signed out when the token changes.
func session(token string) []byte {
	mac := hmac.New(sha256.New, []byte(token))
	mac.Write([]byte(sessionCookie))
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// private serves next to those who are signed in.
func (a Access) private(next http.HandlerFunc) http.HandlerFunc {
	if a.Token == "" {
		return next
	}
	want := session(a.Token)
	return func(w http.ResponseWriter, r *http.Request) {
		cookie, err := r.Cookie(sessionCookie)
		switch {
		case err == nil && hmac.Equal([]byte(cookie.Value), want):
			next(w, r)
		case r.URL.Path == "/":
			http.Redirect(w, r, "/login", http.StatusSeeOther)
		default:
			http.Error(w, "Sign in first.", http.StatusUnauthorized)
		}
	}
}

func (a Access) login(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxLoginBytes)
	given := session(strings.TrimSpace(r.PostFormValue("token")))
	if !hmac.Equal(given, session(a.Token)) {
		http.Redirect(w, r, "/login#wrong", http.StatusSeeOther)
		return
	}
	http.SetCookie(w, &http.Cookie{
		Name: sessionCookie, Value: string(given), Path: "/", MaxAge: sessionLifeS,
		HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode,
	})
	http.Redirect(w, r, "/", http.StatusSeeOther)
}
