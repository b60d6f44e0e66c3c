// Package export writes a stored flight, or any recording, for other programs:
// its samples as EDF+, WFDB or CSV, its blocks as intervals, its HRV, waves,
// episodes, alerts and breathing as tables, and all of it as a report.
//
// Samples and intervals stream through. Only the outline of a flight is held: a
// few words for each beat, episode, unusable stretch, gap, block, alert, state of
// the watch and breathing rate. The formats of 16 bits read the samples twice,
// first to choose each signal's range.
//
// The formats are described in docs/export.md.
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// Options selects a part of a flight. The zero value takes all of it.
type Options struct {
	// FromS and ToS are seconds from the start of the flight. A ToS of 0, or one
	// beyond the end, is the end.
	FromS, ToS float64
	// UsableOnly leaves out the samples of unusable time.
	UsableOnly bool
	// Repair rebuilds disturbed leads from the good ones, in the formats that
	// hold samples. Events are always those of the raw signal.
	Repair bool
	// Labels adds columns for beat classes and episodes to CSV and RR, whose
	// readers may expect nothing but numbers. The other formats always have them.
	Labels bool
	// Progress, if set, is told the share of the work that is done.
	Progress func(share float64)
}

// Result describes what was written.
type Result struct {
	// FromS and ToS bound the part, in seconds from the start of the flight.
	FromS, ToS float64
	// FromZero says that the file counts its time from FromS, and not from the
	// start of the flight.
	FromZero bool
	// Content says in a few words what the file holds.
	Content string
	// Warnings are sentences on what the format could not hold, or the flight has lost.
	Warnings []string
}

// A part is the stretch of a flight that is exported.
type part struct {
	span
	flight *Flight
	opts   Options
	info   sensors.Info
	// signals holds the leads, the reference, the forces and the acceleration, as they are written.
	signals []sensors.Signal
	// rebuilt holds the stretches that the latest walk has met, in order of their starts.
	rebuilt []repair.Stretch
	// damaged says that reading has passed over a part of the file.
	damaged bool
}

// A span is the samples of a flight from start up to end.
type span struct{ start, end int64 }

func newPart(flight *Flight, opts Options) (*part, error) {
	p := &part{flight: flight, opts: opts, info: flight.samples().Info()}
	p.span = span{p.sampleAt(opts.FromS), p.info.Samples}
	if opts.ToS > 0 {
		p.end = p.sampleAt(opts.ToS)
	}
	switch {
	case p.info.Samples == 0:
		return nil, emptyf("it holds no samples")
	case p.start == p.info.Samples:
		return nil, emptyf("it ends at %s, so nothing follows %s", spell(p.seconds(p.info.Samples)), spell(opts.FromS))
	case p.start >= p.end:
		return nil, emptyf("no sample lies between %g s and %g s", opts.FromS, opts.ToS)
	}

	add := func(s sensors.Signal, name string) {
		s.Name, s.Unit = name, cmp.Or(s.Unit, "counts")
		p.signals = append(p.signals, s)
	}
	for _, s := range p.info.ECG {
		add(s, cmp.Or(s.Name, "ECG"))
	}
	if p.info.Ref != nil {
		add(*p.info.Ref, "REF")
	}
	for i, s := range p.info.Force {
		add(s, "P"+strconv.Itoa(i+1))
	}
	for _, s := range p.info.Accel {
		add(s, s.Name)
	}
	return p, nil
}

// sampleAt returns the first sample at or after a time, or else the flight's end.
func (p *part) sampleAt(seconds float64) int64 {
	const slack = 1e-6 // forgives rounding in a product that should be whole
	return int64(min(max(math.Ceil(seconds*p.info.RateHz-slack), 0), float64(p.info.Samples)))
}

// nearest returns the sample that stands for a moment, such as an R wave.
func (p *part) nearest(seconds float64) int64 { return int64(math.Round(seconds * p.info.RateHz)) }

func (p *part) between(fromS, toS float64) span { return span{p.sampleAt(fromS), p.sampleAt(toS)} }

func (p *part) seconds(sample int64) float64 { return float64(sample) / p.info.RateHz }

// covers reports whether a stretch lies wholly between the times that were asked for.
func (p *part) covers(startS, endS float64) bool {
	return startS >= p.opts.FromS && (p.opts.ToS == 0 || endS <= p.opts.ToS)
}

// started returns the wall clock at the part's first sample, or the zero time if it is not known.
func (p *part) started() time.Time {
	t := p.flight.about.Started.UTC()
	if t.IsZero() {
		return time.Time{}
	}
	return t.Add(time.Duration(p.seconds(p.start) * float64(time.Second)))
}

// origin names what the part is from, in a header. A file's name may be a person's, so it is left out.
func (p *part) origin() string {
	if id := p.flight.entry.ID; id > 0 {
		return fmt.Sprintf("flight %d", id)
	}
	return "recording"
}

// String continues a sentence with the part's place in the flight.
func (p *part) String() string {
	return fmt.Sprintf("from %s to %s", spell(p.seconds(p.start)), spell(p.seconds(p.end)))
}

func spell(seconds float64) string {
	return time.Duration(seconds * float64(time.Second)).Round(100 * time.Millisecond).String()
}

func (p *part) result(content string, warnings ...string) Result {
	if p.damaged {
		loss, err := p.flight.check()
		if err != nil {
			loss.Damage = err
		}
		warnings = append(warnings, loss.String())
	}
	r := Result{FromS: p.seconds(p.start), ToS: p.seconds(p.end), Content: content, Warnings: warnings}
	if p.opts.Repair {
		p.sayRepair(&r)
	}
	return r
}

func (p *part) signalsAtRate() string {
	return fmt.Sprintf("%s at %.6g Hz", words.Count(int64(len(p.signals)), "signal"), p.info.RateHz)
}

// each visits the flight's events of type E, until the first error other than damage.
func each[E pipeline.Event](ctx context.Context, p *part, visit func(E) error) error {
	for e, err := range p.flight.events {
		if errors.Is(err, store.ErrDamaged) {
			p.damaged = true
			break
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if e, ok := e.(E); ok {
			if err := visit(e); err != nil {
				return err
			}
		}
	}
	return nil
}
