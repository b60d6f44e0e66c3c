package digest

import (
	"fmt"
	"io"
	"math"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

// A finding holds the episodes of one kind that a physician would look at first.
type finding struct{ first, longest, fastest, deepest pipeline.Episode }

type findings map[pipeline.EpisodeKind]*finding

// findingKinds lists the kinds, the most serious first, each with what is said after its count.
var findingKinds = []struct {
	kind   pipeline.EpisodeKind
	name   string
	detail func(f *finding, burden string) string
}{
	{pipeline.EpisodeVentricularRun, "ventricular run", tellRuns},
	{pipeline.EpisodePause, "pause", tellLongest},
	{pipeline.EpisodeAtrialFibrillation, "atrial fibrillation episode", tellBurden},
	{pipeline.EpisodeSTDeviation, "ST episode", tellDeepest},
	{pipeline.EpisodeSupraventricularRun, "supraventricular run", tellRuns},
	{pipeline.EpisodeBigeminy, "bigeminy episode", tellBurden},
	{pipeline.EpisodeCouplet, "ventricular couplet", tellFirst},
	{pipeline.EpisodePaced, "paced episode", tellBurden},
}

func (all findings) add(e pipeline.Episode) {
	f := all[e.Kind]
	if f == nil {
		all[e.Kind] = &finding{e, e, e, e}
		return
	}
	if e.Start < f.first.Start {
		f.first = e
	}
	if e.Beats > f.longest.Beats || e.Beats == f.longest.Beats && e.End-e.Start > f.longest.End-f.longest.Start {
		f.longest = e
	}
	if e.RateBPM > f.fastest.RateBPM {
		f.fastest = e
	}
	if math.Abs(e.DeviationMV) > math.Abs(f.deepest.DeviationMV) {
		f.deepest = e
	}
}

// write opens the digest, so it must not read as a clean bill if there were alerts.
func (all findings) write(w io.Writer, s pipeline.Summary, alerts int) {
	const row = "%-12s%s\n"
	heading := "Findings"
	if alerts > 0 {
		fmt.Fprintf(w, row, heading, words.Count(alerts, "alert")+", listed below")
		heading = ""
	}
	switch {
	case len(all) == 0 && alerts > 0:
		return
	case s.UsableS == 0:
		fmt.Fprintf(w, row, heading, "not known, since no time is usable")
		return
	case len(all) == 0:
		fmt.Fprintf(w, row, heading, "none in the usable time")
		return
	}
	for _, k := range findingKinds {
		if f := all[k.kind]; f != nil {
			total := s.Episodes[k.kind]
			fmt.Fprintf(w, row, heading, words.Count(total.Count, k.name)+": "+k.detail(f, burden(total.UsableS, s.UsableS)))
			heading = ""
		}
	}
	fmt.Fprintf(w, row, "", "These were found by a program, and are not a diagnosis.")
	fmt.Fprintln(w)
}

// burden never gives a finding as 0 %.
func burden(partS, usableS float64) string {
	if partS < usableS/100 {
		return "under 1 %"
	}
	return words.Percent(partS, usableS)
}

func tellRuns(f *finding, _ string) string {
	run := func(e pipeline.Episode) string {
		return fmt.Sprintf("%d beats, %.0f bpm, at %s", e.Beats, e.RateBPM, words.Clock(e.Start))
	}
	if f.longest == f.fastest {
		return "longest and fastest " + run(f.longest)
	}
	return "longest " + run(f.longest) + "; fastest " + run(f.fastest)
}

func tellLongest(f *finding, _ string) string {
	return fmt.Sprintf("longest %.1f s, at %s", f.longest.End-f.longest.Start, words.Clock(f.longest.Start))
}

func tellFirst(f *finding, _ string) string { return "first at " + words.Clock(f.first.Start) }

func tellBurden(f *finding, burden string) string {
	return burden + " of the usable time, " + tellFirst(f, burden)
}

func tellDeepest(f *finding, _ string) string {
	e := f.deepest
	text := fmt.Sprintf("up to %+.2f mV, at %s", e.DeviationMV, words.Clock(e.PeakT))
	if e.Lead != "" {
		text += " in " + words.Printable(e.Lead)
	}
	return text
}
