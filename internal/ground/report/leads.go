package report

import (
	"slices"

	"github.com/seatecg/seatecg/internal/ground/repair"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// leads judges each of several leads, and shows some of the stretches that can
// be rebuilt. No other section sees a rebuilt sample.
type leads struct {
	flight   *flight
	repairer *repair.Repairer // nil if the leads are too few or too many to compare
	// The table covers the samples from start, where the tallies were before, up to end.
	start, end int64
	before     []repair.Tally
	examples   examples
}

func newLeads(f *flight) *leads {
	l := &leads{flight: f, examples: newExamples(f)}
	var opts repair.Options
	if f.Repair {
		opts.OnStretch = l.examples.addStretch
	}
	info := sensors.Info{RateHz: f.Info.RateHz, ECG: f.Info.ECG, Accel: f.Info.Accel}
	if r, err := repair.NewRepairer(info, opts); err == nil {
		l.repairer, l.before = r, make([]repair.Tally, len(f.Info.ECG))
	}
	return l
}

func (l *leads) addSamples(c *sensors.Chunk) {
	if l.repairer == nil || c.Len() == 0 {
		return
	}
	if l.flight.Repair {
		l.examples.raw.addSamples(c)
	}
	l.repairer.Push(sensors.Chunk{Start: c.Start, ECG: cloneSignals(c.ECG), Accel: cloneSignals(c.Accel)})
	l.takeRepaired()
	l.end = c.End()
	if float64(l.end) <= l.flight.FromS*l.flight.Info.RateHz {
		l.start, l.before = l.end, slices.Clone(l.repairer.Tallies())
	}
}

func (l *leads) takeRepaired() {
	for c, ok := l.repairer.Pop(); ok; c, ok = l.repairer.Pop() {
		if l.flight.Repair {
			l.examples.addRepaired(&c)
		}
	}
}

func (*leads) add(pipeline.Event) {}

type leadRow struct {
	Name                                   string
	GoodS, RebuiltS, NoSourceS, UnlearnedS float64
}

type leadsView struct {
	Rows     []leadRow
	JudgedS  float64
	Repair   bool
	Examples []*example
}

// View judges the last samples, or returns nil if the leads cannot be compared.
func (l *leads) View() *leadsView {
	if l.repairer == nil {
		return nil
	}
	l.repairer.Flush()
	l.takeRepaired()
	var rows []leadRow
	seconds := func(samples int64) float64 { return float64(samples) / l.flight.Info.RateHz }
	for i, t := range l.repairer.Tallies() {
		b := l.before[i]
		r := leadRow{
			Name:     l.flight.Info.ECG[i].Name,
			RebuiltS: seconds(t.Rebuilt - b.Rebuilt), NoSourceS: seconds(t.NoSource - b.NoSource), UnlearnedS: seconds(t.Unlearned - b.Unlearned),
		}
		r.GoodS = max(0, seconds(l.end-l.start)-r.RebuiltS-r.NoSourceS-r.UnlearnedS)
		rows = append(rows, r)
	}
	return &leadsView{rows, seconds(l.end - l.start), l.flight.Repair, l.examples.chosen()}
}
