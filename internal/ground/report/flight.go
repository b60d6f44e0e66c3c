package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ground/disclosure"
	"github.com/seatecg/seatecg/pipeline"
)

// A flight is what all sections know: the options, and what has happened so far.
type flight struct {
	Options
	history
	// EndS is the end of the last verdict within the report.
	EndS  float64
	tally pipeline.Tally
	// episodes has only the kinds that occurred. One that reaches into the report is kept whole.
	episodes map[pipeline.EpisodeKind][]pipeline.Episode
	alerts   alertLog
	ST       *stLog
	ecg      *disclosure.Record
	// usable is the last verdict, which covers the beats that follow it.
	usable bool

	watched, noECG stint

	// Rate and Found are set by close. Found ends with the highest and the lowest rate.
	Rate  rateRange
	Found []finding
}

func newFlight(opts Options) *flight {
	opts.ToS = cmp.Or(opts.ToS, math.Inf(1))
	return &flight{
		Options:  opts,
		EndS:     opts.FromS,
		episodes: map[pipeline.EpisodeKind][]pipeline.Episode{},
		alerts:   alertLog{},
		ST:       &stLog{unjudged: map[pipeline.STReason]float64{}},
	}
}

// admit counts an event, and returns the part of it that lies within the report.
func (f *flight) admit(e pipeline.Event) (_ pipeline.Event, within bool) {
	switch v := e.(type) {
	case pipeline.Quality:
		v.Start, v.End = max(v.Start, f.FromS), min(v.End, f.ToS)
		within = v.Start < v.End
		f.usable = within && v.Usable
		if within {
			e, f.EndS = v, v.End
			f.addVerdict(v, leadIndex(f.Info, v.Lead))
		}
	case pipeline.Beat:
		within = f.usable && v.T >= f.FromS && v.T < f.ToS
		if within {
			f.addBeat(v)
		}
	case pipeline.Episode:
		if v.End > f.FromS && v.Start < f.ToS {
			f.episodes[v.Kind] = append(f.episodes[v.Kind], v)
		}
	case pipeline.ST:
		v.Start, v.End = f.clamp(v.Start), f.clamp(v.End)
		if v.Start < v.End {
			f.ST.add(v)
		}
	case pipeline.Block:
		within = v.Start >= f.FromS && v.End <= f.ToS
	case pipeline.LeadWaves:
		within = v.Start >= f.FromS && v.End <= f.ToS
	case pipeline.Movement:
		v.Start, v.End = f.clamp(v.Start), f.clamp(v.End)
		e, within = v, v.Start < v.End
	case pipeline.Breathing:
		v.Start, v.End = f.clamp(v.Start), f.clamp(v.End)
		e, within = v, v.Start < v.End
	case pipeline.Contact:
		v.T = f.clamp(v.T)
		e, within = v, true
	case pipeline.Watch:
		v.T = f.clamp(v.T)
		f.watched.set(v.T, v.State == pipeline.WatchWatching)
		f.noECG.set(v.T, v.State == pipeline.WatchBreathingNoECG)
		e, within = v, true
	case pipeline.Alert:
		within = v.T <= f.ToS
		if within {
			f.alerts.add(v, f.FromS)
		}
	case pipeline.Acknowledgement:
		f.alerts.acknowledge(v)
	default:
		within = true // a section that wants another type knows its times
	}
	if within {
		f.tally.Add(e)
	}
	return e, within
}

// close draws the conclusions, once the last event has come.
func (f *flight) close() {
	for _, episodes := range f.episodes {
		slices.SortStableFunc(episodes, func(a, b pipeline.Episode) int { return cmp.Compare(a.Start, b.Start) })
	}
	for r := range f.rates() {
		f.Rate.add(r)
	}
	if bpm := f.Totals().HeartRateBPM; bpm != nil {
		f.Rate.setMean(*bpm)
	}
	f.Found = append(f.findings(), f.rateFindings()...)
}

func (f *flight) clamp(t float64) float64 { return min(max(t, f.FromS), f.ToS) }

// DurationS is the length of the time that the report covers.
func (f *flight) DurationS() float64 { return f.EndS - f.FromS }

// Totals counts what lies within the report.
func (f *flight) Totals() pipeline.Summary { return f.tally.Summary() }

// WatchedS is the time in which an arrest would have been seen.
func (f *flight) WatchedS() float64 { return f.watched.heldS(f.EndS) }

// NoECGS is the time in which the ECG was lost, and only breathing was watched.
func (f *flight) NoECGS() float64 { return f.noECG.heldS(f.EndS) }

// Partial reports whether the report was asked to leave out some of the flight.
func (f *flight) Partial() bool { return f.FromS > 0 || f.EndS == f.ToS }

// Unclassed reports whether the flight is from a release that gave no classes and named no episodes.
func (f *flight) Unclassed() bool {
	return len(f.beats) > 0 && f.Totals().Classes == pipeline.ClassCounts{}
}

// Lead is the name of the ECG signal.
func (f *flight) Lead() string { return f.Info.ECG[0].Name }

// Calibrated reports whether the ECG is in millivolts.
func (f *flight) Calibrated() bool { return f.Info.ECG[0].Unit == "mV" }

// A stint follows something that holds from time to time.
type stint struct {
	holds          bool
	sinceS, totalS float64
}

// set notes a change, and returns the stretch that held up to it, which may be empty.
func (c *stint) set(t float64, holds bool) (fromS, toS float64) {
	fromS, toS = t, t
	if c.holds {
		fromS = min(c.sinceS, t)
	}
	c.holds, c.sinceS, c.totalS = holds, t, c.totalS+toS-fromS
	return fromS, toS
}

func (c *stint) heldS(untilS float64) float64 {
	if c.holds {
		return c.totalS + max(untilS-c.sinceS, 0)
	}
	return c.totalS
}
