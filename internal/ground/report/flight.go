package report

import (
	"math"

	"github.com/seatecg/seatecg/pipeline"
)

// A flight is what all sections know: the options, and the totals so far.
type flight struct {
	Options
	// EndS is the end of the last verdict within the report.
	EndS   float64
	tally  pipeline.Tally
	alerts alertLog
	// usable is the last verdict, which covers the beats that follow it.
	usable bool
	// rrS is the interval that the last beat ended, or 0 if unusable time lay before that beat.
	rrS, lastBeatT float64

	watched, noECG stint
}

func newFlight(opts Options) *flight {
	return &flight{Options: opts, EndS: opts.FromS, lastBeatT: math.NaN()}
}

// admit counts an event, and returns the part of it that lies within the report.
func (f *flight) admit(e pipeline.Event) (_ pipeline.Event, within bool) {
	switch v := e.(type) {
	case pipeline.Quality:
		v.Start, v.End = max(v.Start, f.FromS), min(v.End, f.ToS)
		f.usable = v.Usable
		if !v.Usable {
			f.lastBeatT = math.NaN()
		}
		within = v.Start < v.End
		if within {
			e, f.EndS = v, v.End
		}
	case pipeline.Beat:
		within = f.usable && v.T >= f.FromS && v.T < f.ToS
		if within {
			f.rrS, f.lastBeatT = v.T-f.lastBeatT, v.T
			if math.IsNaN(f.rrS) {
				f.rrS = 0
			}
		}
	case pipeline.Block:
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
