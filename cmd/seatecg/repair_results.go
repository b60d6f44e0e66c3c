package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/sensors"
)

func toMicro(v float64) float64 { return math.Round(v*1e6) / 1e6 }

type repairEvent struct {
	Lead       string  `json:"lead"`
	Start      float64 `json:"start"`
	End        float64 `json:"end"`
	Confidence float64 `json:"confidence"`
}

func (repairEvent) Type() string { return "repair" }

type repairSummary struct {
	DurationS float64        `json:"duration_s"`
	Beats     int            `json:"beats"`
	Leads     []repairedLead `json:"leads"`
}

func (repairSummary) Type() string { return "summary" }

type repairedLead struct {
	Lead       string   `json:"lead"`
	GoodBeats  int      `json:"good_beats"`
	RebuiltS   float64  `json:"rebuilt_s"`
	Confidence *float64 `json:"confidence"`
	NoSourceS  float64  `json:"no_good_lead_s"`
	UnlearnedS float64  `json:"not_learned_s"`
}

func newRepairSummary(info sensors.Info, tallies []repair.Tally, confidences []float64) repairSummary {
	seconds := func(samples int64) float64 { return toMicro(float64(samples) / info.RateHz) }
	s := repairSummary{DurationS: seconds(info.Samples), Beats: tallies[0].Beats}
	for i, t := range tallies {
		lead := repairedLead{info.ECG[i].Name, t.Good, seconds(t.Rebuilt), nil, seconds(t.NoSource), seconds(t.Unlearned)}
		if t.Rebuilt > 0 {
			lead.Confidence = new(toMicro(confidences[i] / float64(t.Rebuilt)))
		}
		s.Leads = append(s.Leads, lead)
	}
	return s
}

// warn says what was disturbed and could not be rebuilt.
func (s repairSummary) warn(warn func(string)) {
	var noSourceS, unlearnedS float64
	for _, l := range s.Leads {
		noSourceS, unlearnedS = max(noSourceS, l.NoSourceS), max(unlearnedS, l.UnlearnedS)
	}
	if noSourceS > 0 {
		warn(fmt.Sprintf("up to %.1f s of a lead were not rebuilt, because no lead was good", noSourceS))
	}
	if unlearnedS > 0 {
		warn(fmt.Sprintf("up to %.1f s of a lead were not rebuilt, because there were too few clean beats to learn from", unlearnedS))
	}
}

func (s repairSummary) write(w io.Writer, paths []string) error {
	fmt.Fprintf(w, "Wrote %s: %s, %d beats.\n\n", strings.Join(paths, ", "), words.Clock(s.DurationS), s.Beats)
	table := newTable(w)
	fmt.Fprintln(table, "Lead\tGood beats\tRebuilt\tConfidence\tLeft disturbed")
	for _, l := range s.Leads {
		good, confidence := "-", "-"
		if s.Beats > 0 {
			good = percent(float64(l.GoodBeats), float64(s.Beats))
		}
		if l.Confidence != nil {
			confidence = fmt.Sprintf("%.3f", *l.Confidence)
		}
		fmt.Fprintf(table, "%s\t%s\t%.1f s\t%s\t%.1f s\n", l.Lead, good, l.RebuiltS, confidence, l.NoSourceS+l.UnlearnedS)
	}
	return table.Flush()
}
