package crew

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/fxamacker/cbor/v2"
)

// DefaultPrefix is where CSMIM puts an airline's seats.
const DefaultPrefix = "v1/data/airline/furnishing/seats"

// MaxPayloadBytes bounds a message.
const MaxPayloadBytes = 96 << 10

// Encoding is how payloads are written. Both are always read.
type Encoding string

// The encodings, which have the same keys.
const (
	JSON Encoding = "json"
	CBOR Encoding = "cbor"
)

// Codec turns messages into topics and payloads, and back. Its zero value
// means DefaultPrefix and JSON.
type Codec struct {
	Prefix   string
	Encoding Encoding
}

const maxPrefixLevels = 16

var levelPattern = regexp.MustCompile(`^[\w.-]{1,64}$`)

// CheckPrefix refuses a prefix that is not a few plain topic levels.
func CheckPrefix(prefix string) error {
	levels := strings.Split(prefix, "/")
	if len(levels) > maxPrefixLevels || slices.ContainsFunc(levels, func(l string) bool { return !levelPattern.MatchString(l) }) {
		return fmt.Errorf("%.80q is not a topic prefix: give words of letters, digits, '_', '.' and '-', with '/' between them", prefix)
	}
	return nil
}

func (c Codec) prefix() string { return cmp.Or(c.Prefix, DefaultPrefix) }

func (c Codec) topic(seatPath, resource string) string {
	return c.prefix() + "/" + seatPath + "/ecg/" + resource
}

// Encode refuses what Decode would.
func (c Codec) Encode(m Message) (topic string, payload []byte, err error) {
	if err := Check(m); err != nil {
		return "", nil, err
	}
	if c.Encoding == CBOR {
		payload, err = cbor.Marshal(m)
	} else {
		payload, err = json.Marshal(m)
	}
	seat, resource := m.address()
	return c.topic(seat.Path(), resource), payload, err
}

// Decode reads an untrusted message. The payload must agree with the topic,
// since only that is guarded by the broker. Unknown keys are ignored.
func (c Codec) Decode(topic string, payload []byte) (Message, error) {
	var m Message
	var err error
	_, resource, _ := strings.Cut(strings.TrimPrefix(topic, c.prefix()), "/ecg/")
	switch {
	case len(payload) > MaxPayloadBytes:
		err = fmt.Errorf("the payload is longer than %d bytes", MaxPayloadBytes)
	case resource == stateResource:
		m, err = decode[State](payload)
	case strings.HasPrefix(resource, alertResource):
		m, err = decode[Alert](payload)
	case strings.HasPrefix(resource, acknowledgeResource):
		m, err = decode[Acknowledgement](payload)
	case resource == liveResource:
		m, err = decode[Live](payload)
	case strings.HasPrefix(resource, sightingResource):
		m, err = decode[Sighting](payload)
	case strings.HasPrefix(resource, callResource):
		m, err = decode[Call](payload)
	case strings.HasPrefix(resource, orderResource):
		m, err = decode[Order](payload)
	case resource == flightNumberResource:
		m, err = decode[FlightNumber](payload)
	case resource == timeResource:
		m, err = decode[TimeOffer](payload)
	default:
		err = errors.New("the topic is unknown")
	}
	if err != nil {
		return nil, fmt.Errorf("message on %.200q: %w", topic, err)
	}
	if seat, resource := m.address(); topic != c.topic(seat.Path(), resource) {
		return nil, fmt.Errorf("message on %.200q: the payload is for %s of seat %s", topic, resource, seat)
	}
	return m, nil
}

func decode[M Message](payload []byte) (Message, error) {
	var m M
	if err := unmarshal(payload, &m); err != nil {
		return nil, fmt.Errorf("the payload is not the JSON or CBOR expected: %w", err)
	}
	return m, Check(m)
}

func unmarshal[M Message](payload []byte, m *M) error {
	if isJSON(payload) {
		return unmarshalJSON(payload, m)
	}
	return cbor.Unmarshal(payload, m) // it bounds nesting, and checks lengths before it allocates
}
