package crew_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
	"github.com/seatecg/seatecg/internal/crew/crewtest"
	"github.com/seatecg/seatecg/pipeline"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func dialSeat(t *testing.T, opts crew.Options) (*crew.Conn, *crewtest.Inbox) {
	t.Helper()
	in := crewtest.NewInbox(t)
	conn, err := crew.DialSeat(opts, "12A", in)
	check(t, err)
	t.Cleanup(func() { check(t, conn.Close()) })
	return conn, in
}

func TestPassword(t *testing.T) {
	broker := crewtest.Start(t, crewtest.Options{Passwords: map[string]string{"12/A": "right one"}})
	_, in := dialSeat(t, crew.Options{URL: broker.URL, Password: "hunter2"})
	if err := in.NextError(); !errors.Is(err, crew.ErrRefused) || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got %v, want a refusal without the password", err)
	}

	file := filepath.Join(t.TempDir(), "password")
	check(t, os.WriteFile(file, []byte("\ufeffright one\r\n"), 0o600))
	password, err := crew.ReadPassword(file)
	check(t, err)
	_, in = dialSeat(t, crew.Options{URL: broker.URL, Password: password})
	in.AwaitConnected()
}

func TestLastWill(t *testing.T) {
	opts := crew.Options{URL: crewtest.Start(t, crewtest.Options{}).URL}
	_, console := crewtest.Console(t, opts)
	conn, in := dialSeat(t, opts)
	in.AwaitConnected()
	conn.Cut()
	if got := crewtest.Next[crew.State](console); got.Seat != "12A" || got.Online {
		t.Errorf("got %+v", got)
	}
}

// authority issues certificates as files in a folder.
type authority struct {
	t    *testing.T
	dir  string
	cert *x509.Certificate
	key  *ecdsa.PrivateKey
}

func newAuthority(t *testing.T) *authority {
	a := &authority{t: t, dir: t.TempDir()}
	a.issue("ca", "cabin")
	return a
}

// issue writes FILE.pem and FILE.key. The first certificate signs itself and the rest.
func (a *authority) issue(file, name string) (certFile, keyFile string) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(a.t, err)
	cert := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IsCA: a.cert == nil, BasicConstraintsValid: true,
	}
	if a.cert == nil {
		a.cert, a.key = cert, key
	}
	certDER, err := x509.CreateCertificate(rand.Reader, cert, a.cert, key.Public(), a.key)
	check(a.t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	check(a.t, err)
	certFile, keyFile = filepath.Join(a.dir, file+".pem"), filepath.Join(a.dir, file+".key")
	check(a.t, os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certDER}), 0o600))
	check(a.t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}), 0o600))
	return certFile, keyFile
}

// shippedBroker runs the files of deploy/mosquitto, with only their paths and
// port changed. It returns a function that gives a client's options.
func shippedBroker(t *testing.T) func(name string) crew.Options {
	deploy, err := filepath.Abs("../../deploy/mosquitto")
	check(t, err)
	conf, err := os.ReadFile(filepath.Join(deploy, "seatecg.conf"))
	check(t, err)
	ca := newAuthority(t)
	ca.issue("broker", "broker")
	local := strings.NewReplacer("listener 8883", "", "/etc/mosquitto/certs", ca.dir, "/etc/mosquitto", deploy)
	broker := crewtest.Start(t, crewtest.Options{Config: local.Replace(string(conf))})
	return func(name string) crew.Options {
		opts := crew.Options{URL: "mqtts://" + broker.Addr, CAFile: filepath.Join(ca.dir, "ca.pem")}
		opts.CertFile, opts.KeyFile = ca.issue("client", name)
		return opts
	}
}

func TestTLSRefusals(t *testing.T) {
	as, stranger := shippedBroker(t), newAuthority(t)
	for name, change := range map[string]func(*crew.Options){
		"no certificate":           func(o *crew.Options) { o.CertFile, o.KeyFile = "", "" },
		"a stranger's certificate": func(o *crew.Options) { o.CertFile, o.KeyFile = stranger.issue("client", "12/A") },
		"an unknown broker":        func(o *crew.Options) { o.CAFile = filepath.Join(stranger.dir, "ca.pem") },
	} {
		t.Run(name, func(t *testing.T) {
			opts := as("12/A")
			change(&opts)
			_, in := dialSeat(t, opts)
			if err := in.NextError(); !strings.Contains(err.Error(), "cannot reach the broker "+opts.URL) {
				t.Error(err)
			}
		})
	}
}

func TestShippedACL(t *testing.T) {
	as := shippedBroker(t)
	console, consoleIn := crewtest.Console(t, as("crew"))
	seat, seatIn := dialSeat(t, as("12/A"))
	seatIn.AwaitConnected()
	// This seat subscribes to everything, as a console does.
	_, neighbourIn := crewtest.Console(t, as("12/B"))

	alert := func(seat crew.Seat) crew.Alert {
		return crew.Alert{ID: "a-1", Seat: seat, Alert: pipeline.Alert{Kind: "asystole", State: "raised", Priority: "urgent"}}
	}
	ack := func(seat crew.Seat) crew.Acknowledgement {
		return crew.Acknowledgement{Seat: seat, Kind: "asystole", ID: "a-1"}
	}
	for _, tc := range []struct {
		from *crew.Conn
		m    crew.Message
		want error
	}{
		{seat, alert("12B"), crew.ErrRefused},
		{seat, crew.State{Seat: "13A"}, crew.ErrRefused},
		{seat, ack("12A"), crew.ErrRefused},
		{console, alert("12B"), crew.ErrRefused},
		{seat, alert("12A"), nil},
		{seat, crew.State{Seat: "12A"}, nil},
		{console, ack("12A"), nil},
		{console, ack("12B"), nil},
	} {
		if err := tc.from.Publish(t.Context(), tc.m); !errors.Is(err, tc.want) {
			t.Errorf("%+v: got %v, want %v", tc.m, err, tc.want)
		}
	}
	for in, want := range map[*crewtest.Inbox]crew.Message{consoleIn: alert("12A"), seatIn: ack("12A"), neighbourIn: ack("12B")} {
		if got := crewtest.Next[crew.Message](in); got != want {
			t.Errorf("the first message is %+v, want %+v", got, want)
		}
	}
}
