package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

// mainCauses is how many features are named for an unusable stretch.
const mainCauses = 3

// listedAlerts is how many alerts of each kind are listed, so that many of one
// kind never crowd out another.
const listedAlerts = 5

// A digest gathers from the events what a person wants to read at the end.
type digest struct {
	// explain keeps the unusable stretches too.
	explain bool

	summary   pipeline.Summary
	blocks    []pipeline.Block
	unusableS map[pipeline.Reason]float64
	stretches []stretch
	movements movementDigest
	waves     wavesDigest
	// postures counts the changes of posture, and stShifts those that moved ST.
	postures, stShifts int

	episodes []episode
	raised   map[pipeline.AlertKind]int
	// stateS is the time in each state before watch, the latest change.
	stateS map[pipeline.WatchState]float64
	watch  pipeline.Watch
	// breaths counts those of breathingS, the time that has a breathing rate.
	breaths, breathingS float64
}

// An episode is an alert that is listed.
type episode struct {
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
	// cost is the log odds that each feature took from its steps.
	cost map[string]float64
}

func newDigest(explain bool) *digest {
	return &digest{
		explain:   explain,
		unusableS: map[pipeline.Reason]float64{},
		raised:    map[pipeline.AlertKind]int{},
		stateS:    map[pipeline.WatchState]float64{},
	}
}

func (d *digest) add(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Quality:
		if !e.Usable {
			d.unusableS[e.Reason] += e.End - e.Start
			if d.explain {
				d.addToStretch(e)
			}
		}
	case pipeline.Block:
		e.RR = nil
		d.blocks = append(d.blocks, e)
	case pipeline.Waves:
		d.waves.add(e)
	case pipeline.Movement:
		d.movements.add(e)
	case pipeline.Posture:
		if d.postures++; e.STPostural {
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

func (d *digest) addAlert(a pipeline.Alert) {
	if a.State == pipeline.AlertRaised {
		if d.raised[a.Kind]++; d.raised[a.Kind] <= listedAlerts {
			d.episodes = append(d.episodes, episode{start: a.T, kind: a.Kind, evidence: a.Evidence})
		}
	} else if i := slices.IndexFunc(d.episodes, func(e episode) bool { return e.kind == a.Kind && e.end == nil }); i >= 0 {
		d.episodes[i].end = &a.T
	}
}

// secondsIn returns the time that the watch spent in a state, up to the summary.
func (d *digest) secondsIn(state pipeline.WatchState) float64 {
	if d.watch.State != state {
		return d.stateS[state]
	}
	return d.stateS[state] + d.summary.DurationS - d.watch.T
}

func (d *digest) addToStretch(q pipeline.Quality) {
	if n := len(d.stretches); n == 0 || d.stretches[n-1].end != q.Start || d.stretches[n-1].reason != q.Reason {
		d.stretches = append(d.stretches, stretch{start: q.Start, reason: q.Reason, cost: map[string]float64{}})
	}
	s := &d.stretches[len(d.stretches)-1]
	s.end = q.End
	for _, cause := range q.Because {
		s.cost[cause.Feature] -= cause.LogOdds
	}
}

// print writes the digest between a title and notes.
func (d *digest) print(stdout io.Writer, title string, notes ...string) error {
	w := bufio.NewWriter(stdout)
	fmt.Fprintf(w, "%s\n\n", title)
	d.write(w)
	for _, note := range notes {
		fmt.Fprintf(w, "\n%s\n", note)
	}
	return w.Flush()
}

// write prints the digest to a writer that keeps its own error.
func (d *digest) write(w io.Writer) {
	d.writeTotals(w)
	d.movements.write(w)
	if len(d.episodes) > 0 {
		fmt.Fprintln(w)
		d.writeAlerts(w)
	}
	if len(d.blocks) > 0 {
		fmt.Fprintln(w)
		d.writeBlocks(w)
	}
	d.waves.write(w, d.blocks)
	if len(d.stretches) > 0 {
		fmt.Fprintln(w)
		d.writeStretches(w)
	}
	if len(d.summary.Warnings) > 0 {
		fmt.Fprintln(w)
	}
	for _, warning := range d.summary.Warnings {
		fmt.Fprintln(w, "Warning:", warning)
	}
}

func (d *digest) writeTotals(w io.Writer) {
	s := d.summary
	line := func(name, value string) { fmt.Fprintf(w, "%-12s%s\n", name, value) }
	share := func(seconds float64) string {
		return fmt.Sprintf("%s (%s)", words.Clock(seconds), percent(seconds, s.DurationS))
	}
	line("Duration", words.Clock(s.DurationS))
	line("Usable", share(s.UsableS))
	var reasons []string
	for _, reason := range largestFirst(d.unusableS) {
		reasons = append(reasons, words.Clock(d.unusableS[reason])+" "+inWords(reason))
	}
	if len(reasons) > 0 {
		line("Unusable", strings.Join(reasons, ", "))
	}
	line("Beats", fmt.Sprintf("%d, of which %d ectopic", s.Beats, s.Ectopic))
	if s.HeartRateBPM != nil {
		line("Heart rate", fmt.Sprintf("%.0f bpm", *s.HeartRateBPM))
	} else {
		line("Heart rate", "not known")
	}
	if d.breathingS > 0 {
		line("Breathing", fmt.Sprintf("%.0f a minute, seen for %s", 60*d.breaths/d.breathingS, share(d.breathingS)))
	}
	if s.Blocks > 0 {
		line("HRV blocks", fmt.Sprintf("%d, covering %s", s.Blocks, words.Clock(s.BlocksS)))
	} else {
		line("HRV blocks", "none: a block needs 2 minutes that are usable throughout")
	}
	if d.postures > 0 {
		line("Posture", fmt.Sprintf("changes: %d, of which %d with a postural ST shift", d.postures, d.stShifts))
	}
	line("Rhythm", "watched for "+share(d.secondsIn(pipeline.WatchWatching)))
	if noECGS := d.secondsIn(pipeline.WatchBreathingNoECG); noECGS > 0 {
		line("", "breathing, no ECG for "+share(noECGS))
	}
	var counts []string
	for _, kind := range largestFirst(d.raised) {
		counts = append(counts, fmt.Sprintf("%d %s", d.raised[kind], kind))
	}
	line("Alerts", cmp.Or(strings.Join(counts, ", "), "none"))
}

func (d *digest) writeAlerts(w io.Writer) {
	table := newTable(w)
	fmt.Fprintln(table, "Raised\tCleared\tAlert\tEvidence")
	for _, e := range d.episodes {
		cleared := "never"
		if e.end != nil {
			cleared = words.Clock(*e.end)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", words.Clock(e.start), cleared, e.kind, e.evidence)
	}
	_ = table.Flush() // w keeps the error
	unlisted := 0
	for _, n := range d.raised {
		unlisted += max(n-listedAlerts, 0)
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "And %d more, after the first %d of a kind; --json gives them all.\n", unlisted, listedAlerts)
	}
}

func (d *digest) writeBlocks(w io.Writer) {
	const row = "%8s%10s%9s%7s%7s%7s%7s%7s\n"
	fmt.Fprintf(w, row, "Start", "End", "Mean NN", "SDNN", "RMSSD", "pNN50", "LF", "HF")
	fmt.Fprintf(w, row, "", "", "ms", "ms", "ms", "%", "ms²", "ms²")
	for _, b := range d.blocks {
		fmt.Fprintf(w, "%8s%10s", words.Clock(b.Start), words.Clock(b.End))
		if h := b.HRV; h != nil {
			fmt.Fprintf(w, " %8.0f %6.1f %6.1f %6.1f %6.0f %6.0f\n", h.MeanNNMS, h.SDNNMS, h.RMSSDMS, h.PNN50Percent, h.LFMS2, h.HFMS2)
		} else {
			fmt.Fprintf(w, "  no HRV: %s\n", b.Reason)
		}
	}
}

func (d *digest) writeStretches(w io.Writer) {
	table := newTable(w)
	fmt.Fprintln(table, "Unusable from\tFor\tReason")
	for _, s := range d.stretches {
		why := inWords(s.reason)
		if causes := largestFirst(s.cost); len(causes) > 0 {
			why += ": " + strings.Join(causes[:min(len(causes), mainCauses)], ", ")
		}
		fmt.Fprintf(table, "%s\t%.1f s\t%s\n", words.Clock(s.start), s.end-s.start, why)
	}
	_ = table.Flush() // w keeps the error
}

// largestFirst returns the keys of m by falling value, and by name among equals.
func largestFirst[K ~string, V cmp.Ordered](m map[K]V) []K {
	return slices.SortedFunc(maps.Keys(m), func(a, b K) int { return cmp.Or(cmp.Compare(m[b], m[a]), cmp.Compare(a, b)) })
}

func inWords(r pipeline.Reason) string { return strings.ReplaceAll(string(r), "_", " ") }
