package report

import (
	"maps"
	"math"
	"slices"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// typicalS is the length of the strip: two rows.
const typicalS = 2 * rowS

// typical cuts usable time into strips, and shows the most trusted of those at
// the median heart rate. It keeps one strip for each whole rate.
type typical struct {
	recent
	atRate map[int]*candidate
	Strips int
	// longest stands in if no usable stretch fills a strip.
	longest *candidate

	// The strip being gathered:
	fromS, toS, trust float64
	beats             []pipeline.Beat
	lead              string // the lead that its beats are from, where there are several
}

type candidate struct {
	StartS, BPM float64
	Strip       *strip
	// Lead names the strip's lead, and Sheet shows all, where there are several.
	Lead  string
	Sheet *sheet
	// trust is the sum over the seconds of the probability and the number of usable leads.
	trust, lengthS float64
	// peers counts the strips at its rate.
	peers int
}

func (t *typical) add(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Quality:
		// The beats of a step follow its verdict, so a strip is closed by the next.
		if !e.Usable || e.Lead != t.lead || t.toS-t.fromS >= typicalS {
			t.closeStrip()
		}
		if e.Usable {
			if t.toS == t.fromS {
				t.fromS = e.Start
			}
			t.toS, t.lead, t.trust = e.End, e.Lead, t.trust+(e.P+float64(e.UsableLeads))*(e.End-e.Start)
		}
	case pipeline.Beat:
		t.beats = append(t.beats, e)
	}
}

func (t *typical) closeStrip() {
	defer func() { t.fromS, t.trust, t.beats = t.toS, 0, t.beats[:0] }()
	n := len(t.beats)
	if n < 2 || t.beats[n-1].T <= t.beats[0].T {
		return
	}
	c := &candidate{
		StartS: t.fromS, BPM: 60 * float64(n-1) / (t.beats[n-1].T - t.beats[0].T),
		trust: t.trust, lengthS: min(t.toS-t.fromS, typicalS), peers: 1,
	}
	if c.lengthS < typicalS {
		if t.Strips == 0 && (t.longest == nil || c.lengthS > t.longest.lengthS) && t.draw(c) {
			t.longest = c
		}
		return
	}
	rate := int(math.Round(c.BPM))
	best := t.atRate[rate]
	if best != nil {
		best.peers++
		c.peers = best.peers
	}
	if (best == nil || c.trust > best.trust) && t.draw(c) {
		t.atRate[rate] = c
	}
	if t.atRate[rate] != nil {
		t.Strips++
	}
}

func (t *typical) draw(c *candidate) bool {
	lead := max(0, slices.IndexFunc(t.info.ECG, func(s sensors.Signal) bool { return s.Name == t.lead }))
	if s, ok := t.cut(lead, c.StartS, c.StartS+c.lengthS); ok {
		c.Strip = newStrip(s, t.beats)
	}
	if len(t.info.ECG) > 1 && c.Strip != nil {
		c.Lead = t.info.ECG[lead].Name
		if c.lengthS >= sheetS {
			leads := t.tracings(c.StartS, nil)
			c.Sheet = newSheet(t.info, c.StartS, arrange(leads, max(0, findLead(leads, "II"))))
		}
	}
	return c.Strip != nil
}

// View closes the last strip, and returns the one to show, or nil.
func (t *typical) View() *candidate {
	t.closeStrip()
	chosen, below := t.longest, 0
	for _, rate := range slices.Sorted(maps.Keys(t.atRate)) {
		chosen = t.atRate[rate]
		below += chosen.peers
		if 2*below >= t.Strips {
			break
		}
	}
	return chosen
}
