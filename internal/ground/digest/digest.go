// Package digest sums up the events of one recording as text for a terminal.
package digest

import (
	"math"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/pipeline"
)

// listedAlerts is how many alerts of each kind are listed, so that many of one
// kind never crowd out another.
const listedAlerts = 5

// A Digest gathers from the events what a person wants to read at the end.
type Digest struct {
	// explain keeps the unusable stretches too.
	explain bool

	summary   pipeline.Summary
	findings  findings
	blocks    []pipeline.Block
	unusableS map[pipeline.Reason]float64
	stretches []stretch
	movements movementTimes
	waves     waveTimes
	leadWaves leadTimes
	// postures counts the changes of posture, and stShifts those that moved ST.
	postures, stShifts int

	alerts []alert
	raised map[pipeline.AlertKind]int
	// stateS is the time in each state before watch, the latest change.
	stateS map[pipeline.WatchState]float64
	watch  pipeline.Watch
	// breathingS is the time that has a breathing rate, and breaths counts the breaths in it.
	breaths, breathingS float64
}

// An alert is one of those that are listed, from its raising to its clearing.
type alert struct {
	start float64
	// end is nil until it clears.
	end      *float64
	kind     pipeline.AlertKind
	evidence string
}

// A stretch is a run of steps that are unusable for one reason.
type stretch struct {
	start, end float64
	reason     pipeline.Reason
	// cost is the log odds that each cause took from its steps. A cause is a phrase,
	// which may stand for several features.
	cost map[string]float64
}

// New returns an empty Digest. With explain it lists each unusable stretch and its causes.
func New(explain bool) *Digest {
	return &Digest{
		explain:   explain,
		findings:  findings{},
		unusableS: map[pipeline.Reason]float64{},
		raised:    map[pipeline.AlertKind]int{},
		stateS:    map[pipeline.WatchState]float64{},
	}
}

// Add takes the next event.
func (d *Digest) Add(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Quality:
		if !e.Usable {
			d.unusableS[e.Reason] += e.End - e.Start
			if d.explain {
				d.addToStretch(e)
			}
		}
	case pipeline.Episode:
		d.findings.add(e)
	case pipeline.Block:
		e.RR = nil
		d.blocks = append(d.blocks, e)
	case pipeline.Waves:
		d.waves.add(e)
	case pipeline.LeadWaves:
		d.leadWaves.add(e)
	case pipeline.Movement:
		d.movements.add(e)
	case pipeline.Posture:
		d.postures++
		if e.STPostural {
			d.stShifts++
		}
	case pipeline.Alert:
		d.addAlert(e)
	case pipeline.Watch:
		d.stateS[d.watch.State] += e.T - d.watch.T
		d.watch = e
	case pipeline.Breathing:
		d.breathingS += e.End - e.Start
		d.breaths += e.RatePerMin * (e.End - e.Start) / 60
	case pipeline.Summary:
		d.summary = e
	}
}

func (d *Digest) addAlert(a pipeline.Alert) {
	if a.State == pipeline.AlertRaised {
		d.raised[a.Kind]++
		if d.raised[a.Kind] <= listedAlerts {
			d.alerts = append(d.alerts, alert{start: a.T, kind: a.Kind, evidence: a.Evidence})
		}
	} else if i := slices.IndexFunc(d.alerts, func(e alert) bool { return e.kind == a.Kind && e.end == nil }); i >= 0 {
		d.alerts[i].end = &a.T
	}
}

// secondsIn returns the time that the watch spent in a state, up to the summary.
func (d *Digest) secondsIn(state pipeline.WatchState) float64 {
	if d.watch.State != state {
		return d.stateS[state]
	}
	return d.stateS[state] + d.summary.DurationS - d.watch.T
}

func (d *Digest) addToStretch(q pipeline.Quality) {
	if n := len(d.stretches); n == 0 || d.stretches[n-1].end != q.Start || d.stretches[n-1].reason != q.Reason {
		d.stretches = append(d.stretches, stretch{start: q.Start, reason: q.Reason, cost: map[string]float64{}})
	}
	s := &d.stretches[len(d.stretches)-1]
	s.end = q.End
	for _, cause := range q.Because {
		s.cost[appraisal.Describe(cause.Feature)] -= cause.LogOdds
	}
}

// Totals is what one row of a table says of a recording.
type Totals struct {
	pipeline.Summary
	Alerts int
	// SDNNMS and RMSSDMS are medians over the blocks, and NaN if no block has HRV.
	SDNNMS, RMSSDMS float64
}

// Totals is complete once the summary has been added.
func (d *Digest) Totals() Totals {
	var sdnn, rmssd []float64
	for _, b := range d.blocks {
		if b.HRV != nil {
			sdnn, rmssd = append(sdnn, b.HRV.SDNNMS), append(rmssd, b.HRV.RMSSDMS)
		}
	}
	t := Totals{Summary: d.summary, SDNNMS: median(sdnn), RMSSDMS: median(rmssd)}
	for _, n := range d.raised {
		t.Alerts += n
	}
	return t
}

func median(values []float64) float64 {
	n := len(values)
	if n == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return (values[(n-1)/2] + values[n/2]) / 2
}
