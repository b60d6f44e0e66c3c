package rhythm

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// The whole watch is tested through package pipeline. These tests hold what the
// weights must add up to, whatever the signal.

const (
	longestSilence = certain + overtimeS
	strongestWaves = surestLook / (1 - kept)
)

func said(all ...witness) (t testimony) {
	for _, w := range all {
		t.add(w, true)
	}
	return t
}

func TestWhatCanRaiseAnUrgentAlert(t *testing.T) {
	for _, c := range []struct {
		name           string
		heard          testimony
		silence, waves bool
	}{
		{"a sudden loss", said(sudden, layStill), true, true},
		{"beats that were hard to read", said(obscured), true, true},
		{"a fade", said(faded, slidOff), false, true},
		{"a movement", said(moved, slidOff), false, true},
		{"a rail", said(upset, slidOff), false, true},
		{"a creep", said(crept, slidOff), false, true},
		{"a change of hum", said(pickupChanged, slidOff), false, true},
		{"no beat ever", said(neverBeat), false, true},
		{"the lightest doubt, while breathing goes on", said(faded, breathes), false, false},
		{"all doubts, after breathing has stopped", said(obscured, moved, upset, crept, pickupChanged, breathless), false, true},
		{"beats that march", said(sudden, marching), true, false},
		{"a shaking backrest", said(sudden, shaking), true, false},
		{"a heartbeat on another lead", said(sudden, otherLead, slidOff), false, false},
		{"a bag", said(sudden, nobody, breathless, slidOff), false, false},
	} {
		silence := longestSilence+c.heard.weight(silenceSign) >= certain
		waves := strongestWaves+c.heard.weight(wavesSign) >= certain
		if silence != c.silence || waves != c.waves {
			t.Errorf("%s: silence can raise one: %t; waves can: %t", c.name, silence, waves)
		}
	}
}

func TestTheManualGivesEachWeight(t *testing.T) {
	page, err := os.ReadFile("../../../docs/alerts.md")
	if err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile(`(?m)\| ([-+\d]+) \| ([-+\d]+) \|$`).FindAllStringSubmatch(strings.ReplaceAll(string(page), "−", "-"), -1)
	for w := range witnessCount {
		if witnesses[w].weights == [signs]float64{} {
			continue
		}
		if len(rows) == 0 {
			t.Fatalf("no row for %q", witnesses[w].words)
		}
		for s, weight := range witnesses[w].weights {
			if given, _ := strconv.ParseFloat(rows[0][1+s], 64); given != weight {
				t.Errorf("%q weighs %g, and %g in the manual", witnesses[w].words, weight, given)
			}
		}
		rows = rows[1:]
	}
}

// A console takes evidence of up to 500 bytes, of which the finding needs 130.
func TestTheLongestTestimonyFitsAMessage(t *testing.T) {
	all := said(obscured, faded, moved, upset, crept, pickupChanged, breathless, slidOff, layStill)
	if got := all.tell(""); len(got) > 370 || strings.Count(got, ".") != 9 {
		t.Errorf("%d bytes: %s", len(got), got)
	}
}
