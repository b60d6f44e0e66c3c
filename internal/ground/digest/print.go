package digest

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

// mainCauses is how many causes are named for an unusable stretch.
const mainCauses = 3

// Print writes the digest between a title and notes.
func (d *Digest) Print(stdout io.Writer, title string, notes ...string) error {
	w := bufio.NewWriter(stdout)
	fmt.Fprintf(w, "%s\n\n", title)
	d.write(w)
	for _, note := range notes {
		fmt.Fprintf(w, "\n%s\n", note)
	}
	return w.Flush()
}

// write prints the digest to a writer that keeps its own error.
func (d *Digest) write(w io.Writer) {
	alerts := 0
	for _, n := range d.raised {
		alerts += n
	}
	d.findings.write(w, d.summary, alerts)
	d.writeTotals(w)
	d.movements.write(w)
	if len(d.alerts) > 0 {
		fmt.Fprintln(w)
		d.writeAlerts(w)
	}
	if len(d.blocks) > 0 {
		fmt.Fprintln(w)
		d.writeBlocks(w)
	}
	d.writeWaves(w)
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

func (d *Digest) writeTotals(w io.Writer) {
	s := d.summary
	line := func(name, value string) { fmt.Fprintf(w, "%-12s%s\n", name, value) }
	share := func(seconds float64) string {
		return fmt.Sprintf("%s (%s)", words.Clock(seconds), words.Percent(seconds, s.DurationS))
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
	line("Beats", fmt.Sprintf("%d, of which %d ectopic%s", s.Beats, s.Ectopic, origins(s.Classes)))
	if s.HeartRateBPM != nil {
		line("Heart rate", fmt.Sprintf("%.0f bpm on average", *s.HeartRateBPM))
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

// origins continues a sentence that ends in the number of ectopic beats.
func origins(c pipeline.ClassCounts) (text string) {
	if c.V+c.S > 0 {
		text = fmt.Sprintf(" (%d ventricular, %d supraventricular)", c.V, c.S)
	}
	if c.P > 0 {
		text += fmt.Sprintf(" and %d paced", c.P)
	}
	return text
}

func (d *Digest) writeAlerts(w io.Writer) {
	table := words.NewTable(w)
	fmt.Fprintln(table, "Raised\tCleared\tAlert\tEvidence")
	for _, e := range d.alerts {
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

func (d *Digest) writeBlocks(w io.Writer) {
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

func (d *Digest) writeStretches(w io.Writer) {
	table := words.NewTable(w)
	fmt.Fprintln(table, "Unusable from\tFor\tReason")
	for _, s := range d.stretches {
		why := inWords(s.reason)
		if causes := largestFirst(s.cost); len(causes) > 0 {
			why += ": " + strings.Join(causes[:min(len(causes), mainCauses)], "; ")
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
