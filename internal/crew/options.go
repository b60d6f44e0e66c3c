package crew

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
)

// Options says how to reach a broker.
type Options struct {
	// URL is mqtt://HOST[:PORT], or mqtts:// for TLS.
	URL string
	// Username is, for a seat, its Path unless it is set.
	Username string
	Password string
	// CAFile holds the PEM certificates that vouch for the broker, in place of
	// the system's. CertFile and KeyFile are the client's own.
	CAFile, CertFile, KeyFile string
	Codec
}

// ParseURL checks a broker's address and fills in its port. It takes tcp:// for
// mqtt://, and ssl:// and tls:// for mqtts://. An error does not repeat the
// text, which may hold a password.
func ParseURL(text string) (*url.URL, error) {
	if strings.Contains(text, "@") {
		return nil, errors.New("the broker's URL must not hold a name or password: they have settings of their own")
	}
	errForm := errors.New("the broker's URL must be mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS")
	u, err := url.Parse(text)
	if err != nil || u.Hostname() == "" || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
		return nil, errForm
	}
	var scheme, port string
	switch u.Scheme {
	case "mqtt", "tcp":
		scheme, port = "mqtt", cmp.Or(u.Port(), "1883")
	case "mqtts", "ssl", "tls":
		scheme, port = "mqtts", cmp.Or(u.Port(), "8883")
	}
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		return nil, errForm
	}
	return &url.URL{Scheme: scheme, Host: net.JoinHostPort(u.Hostname(), port)}, nil
}

// ReadPassword returns the first line of a file.
func ReadPassword(file string) (string, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("read the broker's password: %w", err)
	}
	line, _, _ := strings.Cut(strings.TrimPrefix(string(text), "\ufeff"), "\n")
	if line = strings.TrimSuffix(line, "\r"); line == "" {
		return "", fmt.Errorf("%s has no password on its first line", file)
	}
	return line, nil
}

// tlsConfig returns nil for a plain connection.
func (o Options) tlsConfig(broker *url.URL) (*tls.Config, error) {
	if broker.Scheme != "mqtts" {
		if o.CAFile+o.CertFile+o.KeyFile != "" {
			return nil, fmt.Errorf("certificates are given, but %s is not encrypted: start it with mqtts://", broker)
		}
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if o.CAFile != "" {
		pem, err := os.ReadFile(o.CAFile)
		if err != nil {
			return nil, fmt.Errorf("read the broker's CA: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no PEM certificate", o.CAFile)
		}
	}
	if (o.CertFile == "") != (o.KeyFile == "") {
		return nil, errors.New("a client certificate and its key go together: give both or neither")
	}
	if o.CertFile != "" {
		cert, err := tls.LoadX509KeyPair(o.CertFile, o.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("load the client certificate %s with the key %s: %w", o.CertFile, o.KeyFile, err)
		}
		config.Certificates = []tls.Certificate{cert}
	}
	return config, nil
}
