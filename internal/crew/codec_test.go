package crew

import (
	"math"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"
	"github.com/google/go-cmp/cmp"

	"github.com/seatecg/seatecg/pipeline"
)

const (
	alertTopic = "cabin/12/A/ecg/alert/asystole"
	alertJSON  = `{"id":"ab-7","seat":"12A","flight":2,"t":61.5,"kind":"asystole","state":"raised","priority":"urgent","evidence":"No beat.",` +
		`"strip":{"start":51.5,"rate_hz":125,"unit":"mV","samples":[0.5,-1]}}`
)

func anAlert() Alert {
	return Alert{ID: "ab-7", Seat: "12A", Flight: 2, Alert: pipeline.Alert{
		T: 61.5, Kind: "asystole", State: "raised", Priority: "urgent", Evidence: "No beat.",
		Strip: &pipeline.Strip{Start: 51.5, RateHz: 125, Unit: "mV", Samples: []float32{0.5, -1}},
	}}
}

func TestWireFormat(t *testing.T) {
	for _, tc := range []struct {
		m           Message
		topic, json string
	}{
		{anAlert(), alertTopic, alertJSON},
		{State{Seat: "7K"}, "cabin/7/K/ecg/state", `{"seat":"7K","online":false}`},
		{State{Seat: "7K", Online: true, Watch: "moving", HeartbeatS: 5, Acknowledged: []ID{"ab-7"}}, "cabin/7/K/ecg/state",
			`{"seat":"7K","online":true,"watch":"moving","heartbeat_s":5,"acknowledged":["ab-7"]}`},
		{State{Seat: "7K", Status: Status{Paused: PauseDeclined, NoPressure: true, NotStoring: true}, Turn: "x1", Answers: []Answer{{"c-1", ResultDone}}}, "cabin/7/K/ecg/state",
			`{"seat":"7K","online":false,"paused":"declined","no_pressure":true,"not_storing":true,"turn":"x1","answers":[{"id":"c-1","result":"done"}]}`},
		{Order{"12A", ActionDecline, "c-1", "x1"}, "cabin/12/A/ecg/command/flight/decline", `{"seat":"12A","action":"decline","id":"c-1","turn":"x1"}`},
		{Acknowledgement{Seat: "12A", Kind: "asystole", ID: "ab-7"}, "cabin/12/A/ecg/command/acknowledge/asystole", `{"seat":"12A","kind":"asystole","id":"ab-7"}`},
	} {
		for _, encoding := range []Encoding{JSON, CBOR} {
			topic, payload, err := Codec{"cabin", encoding}.Encode(tc.m)
			if err != nil || topic != tc.topic || (string(payload) == tc.json) != (encoding == JSON) {
				t.Errorf("%s: got %s %q, %v", encoding, topic, payload, err)
			}
			got, err := Codec{Prefix: "cabin"}.Decode(topic, payload)
			if diff := cmp.Diff(tc.m, got); err != nil || diff != "" {
				t.Errorf("%s: %v %s", encoding, err, diff)
			}
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	with := func(old, text string) string { return strings.Replace(alertJSON, old, text, 1) }
	nan := anAlert()
	nan.Strip.Samples[0] = float32(math.NaN())
	nanCBOR, err := cbor.Marshal(nan)
	if err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct{ topic, payload, want string }{
		{"cabin/12/A/ecg/command/flight/decline", `{"seat":"12A","action":"decline","id":"c-1"}`, "turn is not"},
		{"cabin/12/A/ecg/command/flight/end", `{"seat":"12A","action":"decline","id":"c-1","turn":"x"}`, "is for command/flight/decline"},
		{"cabin/12/B/ecg/alert/asystole", alertJSON, "is for alert/asystole of seat 12A"},
		{"cabin/12/A/ecg/alert/irregular", alertJSON, "is for alert/asystole"},
		{"cabin/12/A/ecg/other", alertJSON, "topic is unknown"},
		{alertTopic, with("12A", "12/#"), "not a seat"},
		{alertTopic, with("ab-7", "<b>"), "SERIES-NUMBER"},
		{alertTopic, with("raised", "over"), "state"},
		{alertTopic, with("urgent", ""), "priority"},
		{alertTopic, with("No beat.", strings.Repeat("x", 501)), "evidence"},
		{alertTopic, with("125", "0"), "rate"},
		{alertTopic, with("0.5,", strings.Repeat("0,", 5000)), "strip is longer"},
		{alertTopic, alertJSON + strings.Repeat(" ", MaxPayloadBytes), "payload is longer"},
		{alertTopic, alertJSON[:40], "not the JSON or CBOR"},
		{alertTopic, "\xbb\x7f\xff\xff\xff\xff\xff\xff\xff", "not the JSON or CBOR"},
		{alertTopic, string(nanCBOR), "not a number"},
		{"cabin/1/A/ecg/state", `{"seat":"1A","online":true,"watch":"watching","heartbeat_s":1e9}`, "heartbeat_s"},
		{"cabin/1/A/ecg/state", `{"seat":"1A","online":true,"heartbeat_s":5}`, "watch"},
	} {
		if m, err := (Codec{Prefix: "cabin"}).Decode(tc.topic, []byte(tc.payload)); err == nil || m != nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%.80q: got %v, want %q", tc.payload, err, tc.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	codec := Codec{"cabin", CBOR}
	_, payload, _ := codec.Encode(anAlert())
	f.Add(alertTopic, payload)
	f.Add(alertTopic, []byte(alertJSON))
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		if m, err := codec.Decode(topic, payload); err == nil {
			if again, _, err := codec.Encode(m); err != nil || again != topic {
				t.Errorf("%+v from %q goes to %q, %v", m, topic, again, err)
			}
		}
	})
}

func TestParseSeat(t *testing.T) {
	for text, path := range map[string]string{"12A": "12/A", "7k": "7/K", "": "", "012A": "", "12": "", "12A\n": "", "1000A": "", "1/A": "", "1+": "", "999z": "999/Z", "0A": "", "A": "", "1AB": "", "1\xe9": ""} {
		if seat, err := ParseSeat(text); (err != nil) != (path == "") || err == nil && seat.Path() != path {
			t.Errorf("%q: got %q, %v", text, seat, err)
		}
	}
}

func TestSupersedes(t *testing.T) {
	for old, want := range map[ID]bool{"": true, "ab-9": true, "ab-10": false, "ab-11": false, "cd-11": true} {
		if got := ID("ab-10").Supersedes(old); got != want {
			t.Errorf("after %q: got %t", old, got)
		}
	}
}

func TestParseURL(t *testing.T) {
	for text, want := range map[string]string{
		"mqtt://host": "mqtt://host:1883", "tcp://host:7/": "mqtt://host:7", "ssl://[::1]": "mqtts://[::1]:8883",
		"host:1883": "", "http://host:80": "", "mqtt://host:70000": "", "mqtt://me:hunter2@host": "", "mqtt://host?password=hunter2": "",
	} {
		u, err := ParseURL(text)
		if err == nil && u.String() != want || err != nil && (want != "" || strings.Contains(err.Error(), "hunter2")) {
			t.Errorf("%s: got %v, %v", text, u, err)
		}
	}
}

func TestEveryKindCrossesTheWire(t *testing.T) {
	codec := Codec{Prefix: "cabin"}
	for _, kind := range []pipeline.AlertKind{"asystole", "fibrillation", "ventricular_tachycardia", "collapse", "bradycardia", "tachycardia", "irregular"} {
		alert := anAlert()
		alert.Kind, alert.Evidence = kind, strings.Repeat("x", 500)
		for _, m := range []Message{alert, Acknowledgement{Seat: "12A", Kind: kind, ID: alert.ID}} {
			topic, payload, err := codec.Encode(m)
			if err != nil || !strings.HasSuffix(topic, "/"+string(kind)) {
				t.Fatalf("%s goes to %q, %v", kind, topic, err)
			}
			got, err := codec.Decode(topic, payload)
			if diff := cmp.Diff(m, got); err != nil || diff != "" {
				t.Errorf("%s: %v %s", kind, err, diff)
			}
		}
	}
}

func TestTheLimitsOfAPrefix(t *testing.T) {
	for prefix, want := range map[string]bool{
		"cabin": true, "a.b/c-d_e": true, "": false, "a//b": false, "a/": false, "a/+": false, "a\n": false,
		strings.Repeat("a", 64): true, strings.Repeat("a", 65): false,
		strings.Repeat("a/", 15) + "a": true, strings.Repeat("a/", 16) + "a": false,
	} {
		if err := CheckPrefix(prefix); (err == nil) != want {
			t.Errorf("%q: %v", prefix, err)
		}
	}
}
