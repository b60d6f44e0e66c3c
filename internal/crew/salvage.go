package crew

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/fxamacker/cbor/v2"

	"github.com/seatecg/seatecg/pipeline"
)

const salvagedWords = "Part of this alert could not be read."

// Salvage makes what it can of an alert that Decode has refused, because an
// emergency must not go unheard over one bad field. The seat and the kind are
// those of the topic, which the broker guards. A state or a priority that cannot
// be read is taken at its worst. It reports false if the topic is not an alert's.
func (c Codec) Salvage(topic string, payload []byte) (Alert, bool) {
	path, kind, _ := strings.Cut(strings.TrimPrefix(topic, c.prefix()+"/"), "/ecg/"+alertResource)
	seat, err := ParseSeat(strings.Replace(path, "/", "", 1))
	if err != nil || !wordPattern.MatchString(kind) || topic != c.topic(seat.Path(), alertResource+kind) {
		return Alert{}, false
	}
	a := readableFields(payload)
	a.Seat, a.Kind = seat, pipeline.AlertKind(kind)
	if !a.ID.Valid() {
		// A repeat of the message gets the same ID, at every console.
		a.ID = NewID(fmt.Sprintf("x%08x", crc32.ChecksumIEEE(payload)), 1)
	}
	if !slices.Contains(states, a.State) {
		a.State = pipeline.AlertRaised
	}
	if !slices.Contains(priorities, a.Priority) {
		a.Priority = pipeline.PriorityUrgent
	}
	if !a.Clears.Valid() {
		a.Clears = ""
	}
	if !finite(a.T) || a.T == 0 {
		a.Flight, a.T = 0, 0 // no flight has that number, so the alert's age counts from its arrival
	}
	if checkStrip(a.Strip) != nil {
		a.Strip = nil
	}
	evidence := strings.ToValidUTF8(a.Evidence[:min(len(a.Evidence), maxEvidenceBytes-len(salvagedWords)-1)], "")
	a.Evidence = strings.TrimSpace(evidence + " " + salvagedWords)
	return a, true
}

// readableFields uses decoders that go on past a field of the wrong type.
func readableFields(payload []byte) (a Alert) {
	switch {
	case len(payload) > MaxPayloadBytes:
	case isJSON(payload):
		_ = json.Unmarshal(payload, &a)
	default:
		_ = cbor.Unmarshal(payload, &a)
	}
	return a
}
