package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/seatecg/seatecg/pipeline"
)

// mainCauses is how many features are named for an unusable stretch.
const mainCauses = 3

// A digest gathers from the events what a person wants to read at the end.
type digest struct {
	// explain keeps the unusable stretches too.
	explain bool

	summary   pipeline.Summary
	blocks    []pipeline.Block
	unusableS map[pipeline.Reason]float64
	stretches []stretch
}

// A stretch is a run of steps that are unusable for one reason.
type stretch struct {
	start, end float64
	reason     pipeline.Reason
	// cost is the log odds that each feature took from its steps.
	cost map[string]float64
}

func newDigest(explain bool) *digest {
	return &digest{explain: explain, unusableS: map[pipeline.Reason]float64{}}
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
	case pipeline.Summary:
		d.summary = e
	}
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

// write prints the digest to a writer that keeps its own error.
func (d *digest) write(w io.Writer) {
	d.writeTotals(w)
	if len(d.blocks) > 0 {
		fmt.Fprintln(w)
		d.writeBlocks(w)
	}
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
	line("Duration", clock(s.DurationS))
	line("Usable", fmt.Sprintf("%s (%s)", clock(s.UsableS), percent(s.UsableS, s.DurationS)))
	var reasons []string
	for _, reason := range largestFirst(d.unusableS) {
		reasons = append(reasons, clock(d.unusableS[reason])+" "+inWords(reason))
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
	if s.Blocks > 0 {
		line("HRV blocks", fmt.Sprintf("%d, covering %s", s.Blocks, clock(s.BlocksS)))
	} else {
		line("HRV blocks", "none: a block needs 2 minutes that are usable throughout")
	}
}

func (d *digest) writeBlocks(w io.Writer) {
	const row = "%8s%10s%9s%7s%7s%7s%7s%7s\n"
	fmt.Fprintf(w, row, "Start", "End", "Mean NN", "SDNN", "RMSSD", "pNN50", "LF", "HF")
	fmt.Fprintf(w, row, "", "", "ms", "ms", "ms", "%", "ms²", "ms²")
	for _, b := range d.blocks {
		fmt.Fprintf(w, "%8s%10s", clock(b.Start), clock(b.End))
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
		fmt.Fprintf(table, "%s\t%.1f s\t%s\n", clock(s.start), s.end-s.start, why)
	}
	_ = table.Flush() // w keeps the error
}

// newTable aligns tab-separated cells once it is flushed.
func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

// largestFirst returns the keys of m by falling value, and by name among equals.
func largestFirst[K ~string](m map[K]float64) []K {
	return slices.SortedFunc(maps.Keys(m), func(a, b K) int { return cmp.Or(cmp.Compare(m[b], m[a]), cmp.Compare(a, b)) })
}

func inWords(r pipeline.Reason) string { return strings.ReplaceAll(string(r), "_", " ") }

// clock writes seconds as h:mm:ss.
func clock(seconds float64) string {
	s := int64(math.Round(seconds))
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}

func percent(part, whole float64) string {
	if whole == 0 {
		return "0 %"
	}
	return fmt.Sprintf("%.0f %%", 100*part/whole)
}
