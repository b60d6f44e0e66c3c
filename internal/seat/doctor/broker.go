package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"time"

	"github.com/seatecg/seatecg/internal/crew"
)

const (
	broker = "broker"
	// brokerPatience outlasts the connection's own timeouts, which say more.
	brokerPatience = 15 * time.Second
)

// Broker logs in as the seat and subscribes to its commands. It publishes
// nothing, since the crew would take that for the seat's word.
func Broker(ctx context.Context, opts crew.Options, seat crew.Seat) Check {
	outcome := make(outcomes, 1)
	conn, err := crew.DialProbe(opts, seat, outcome)
	if err != nil {
		return Failure(broker, err, "correct the settings under [crew]")
	}
	defer func() { _ = conn.Close() }()
	select {
	case err = <-outcome:
	case <-ctx.Done():
		err = ctx.Err()
	case <-time.After(brokerPatience):
		err = errors.New("the broker does not answer")
	}
	if err == nil {
		return passed(broker, "%s accepts seat %s", opts.URL, seat)
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return Check{broker, Failed, err.Error(), "check crew.ca_file, that the certificate names this host, and this board's date"}
	}
	return Failure(broker, err, "check crew.broker and the network, that the broker runs and speaks MQTT 5, and whether it wants TLS or a certificate")
}

// outcomes is a crew.Handler that keeps how attempts end, while it has room.
type outcomes chan error

func (o outcomes) Connected()         { o.Disconnected(nil) }
func (outcomes) Receive(crew.Message) {}
func (outcomes) Ignored(error)        {}

func (o outcomes) Disconnected(err error) {
	select {
	case o <- err:
	default:
	}
}
