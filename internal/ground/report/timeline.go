package report

import (
	"math"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

const (
	// maxColumns bounds the time line: when they are full, each pair becomes one.
	maxColumns   = 512
	firstColumnS = 0.8

	// These are the edges of the plot, and heights within its lanes, in mm.
	plotLeft, plotRight = 24, 180
	rateLaneMM          = 28
	breathingLaneMM     = 14
	qualityLaneMM       = 9
	thinLaneMM          = 3
	// leastMarkMM keeps a short alert visible on a long flight.
	leastMarkMM = 0.7
)

// A column holds the seconds that each thing took of one slice of time.
type column struct {
	verdictS                             [len(verdicts)]float64
	contactS, watchedS, noECGS, inBlockS float64
	beats, breaths                       cycles
}

// cycles counts the beats or breaths in some seconds, including parts of one.
type cycles struct{ count, seconds float64 }

func (c *cycles) add(count, seconds float64) {
	c.count += count
	c.seconds += seconds
}

func (c cycles) perMin() float64 { return 60 * c.count / c.seconds }

func (c *column) merge(o *column) {
	for i, s := range o.verdictS {
		c.verdictS[i] += s
	}
	c.contactS += o.contactS
	c.watchedS += o.watchedS
	c.inBlockS += o.inBlockS
	c.noECGS += o.noECGS
	c.beats.add(o.beats.count, o.beats.seconds)
	c.breaths.add(o.breaths.count, o.breaths.seconds)
}

// timeline draws the whole flight on one axis.
type timeline struct {
	*flight
	ColumnS                          float64
	columns                          [maxColumns]column
	contact, watching, breathingOnly stint
	hasBreathing                     bool
}

func (t *timeline) add(e pipeline.Event) {
	switch e := e.(type) {
	case pipeline.Quality:
		i := verdictOf(e)
		t.spread(e.Start, e.End, func(c *column, s float64) { c.verdictS[i] += s })
	case pipeline.Beat:
		t.spread(e.T-t.rrS, e.T, func(c *column, s float64) { c.beats.add(s/t.rrS, s) })
	case pipeline.Breathing:
		t.hasBreathing = true
		t.spread(e.Start, e.End, func(c *column, s float64) { c.breaths.add(s*e.RatePerMin/60, s) })
	case pipeline.Block:
		t.spread(e.Start, e.End, func(c *column, s float64) { c.inBlockS += s })
	case pipeline.Contact:
		fromS, toS := t.contact.set(e.T, e.State == pipeline.ContactOn)
		t.spread(fromS, toS, func(c *column, s float64) { c.contactS += s })
	case pipeline.Watch:
		fromS, toS := t.watching.set(e.T, e.State == pipeline.WatchWatching)
		t.spread(fromS, toS, func(c *column, s float64) { c.watchedS += s })
		fromS, toS = t.breathingOnly.set(e.T, e.State == pipeline.WatchBreathingNoECG)
		t.spread(fromS, toS, func(c *column, s float64) { c.noECGS += s })
	}
}

// spread gives each column its seconds of a stretch.
func (t *timeline) spread(fromS, toS float64, add func(c *column, seconds float64)) {
	fromS, toS = max(fromS-t.FromS, 0), toS-t.FromS
	if !(fromS < toS) {
		return
	}
	for toS > maxColumns*t.ColumnS {
		var wider [maxColumns]column
		for i := range t.columns {
			wider[i/2].merge(&t.columns[i])
		}
		t.columns, t.ColumnS = wider, 2*t.ColumnS
	}
	for i := int(fromS / t.ColumnS); i < maxColumns && float64(i)*t.ColumnS < toS; i++ {
		if s := min(toS, float64(i+1)*t.ColumnS) - max(fromS, float64(i)*t.ColumnS); s > 1e-6 {
			add(&t.columns[i], s)
		}
	}
}

// A lane is one row of the time line, with its shapes from back to front.
type lane struct {
	Name, Unit  string
	Top, Height float64
	Shapes      []shape
	Ticks       []label
}

// Middle is where the name stands.
func (l lane) Middle() float64 { return l.Height / 2 }

type shape struct{ Class, Path string }

type timelineView struct {
	ColumnS        float64
	Lanes          []lane
	Ticks          []label
	Bottom, Height float64
	Legend         []verdict
}

// View closes the time line and draws it, or returns nil if it has no length.
func (t *timeline) View() *timelineView {
	if t.DurationS() == 0 {
		return nil
	}
	t.add(pipeline.Contact{T: t.EndS})
	t.add(pipeline.Watch{T: t.EndS})

	v := &timelineView{ColumnS: t.ColumnS, Ticks: t.ticks(), Legend: verdicts[:]}
	add := func(l lane) {
		l.Top = v.Bottom + 1.5
		v.Lanes, v.Bottom = append(v.Lanes, l), l.Top+l.Height
	}
	thin := func(name, class string, seconds func(*column) float64) {
		add(lane{Name: name, Height: thinLaneMM, Shapes: []shape{{class, t.area(thinLaneMM, seconds)}}})
	}
	add(t.alertLane())
	thin("Rhythm watched", "held", func(c *column) float64 { return c.watchedS })
	if t.NoECGS() > 0 {
		thin("Breathing, no ECG", "held", func(c *column) float64 { return c.noECGS })
	}
	add(t.rateLane(lane{Name: "Heart rate", Unit: "bpm", Height: rateLaneMM}, heartAxis, func(c *column) cycles { return c.beats }))
	if t.hasBreathing {
		add(t.rateLane(lane{Name: "Breathing", Unit: "a minute", Height: breathingLaneMM}, breathingAxis, func(c *column) cycles { return c.breaths }))
	}
	add(t.qualityLane())
	if len(t.Info.Force) > 0 {
		thin("Contact", "held", func(c *column) float64 { return c.contactS })
	}
	thin("HRV blocks", "block", func(c *column) float64 { return c.inBlockS })
	v.Height = v.Bottom + 5
	return v
}

func (t *timeline) x(s float64) float64 {
	return scale{t.FromS, t.EndS, plotLeft, plotRight}.at(min(max(s, t.FromS), t.EndS))
}

// each visits the columns that hold time, with their start and end.
func (t *timeline) each(visit func(c *column, fromS, toS float64)) {
	for i := range t.columns {
		if fromS := t.FromS + float64(i)*t.ColumnS; fromS < t.EndS-1e-6 {
			visit(&t.columns[i], fromS, min(fromS+t.ColumnS, t.EndS))
		}
	}
}

// area fills each column of a lane from below, as high as its share of seconds.
func (t *timeline) area(height float64, seconds func(*column) float64) string {
	var p path
	p.move(plotLeft, height)
	level := mm(height)
	t.each(func(c *column, fromS, toS float64) {
		if y := mm(height * max(0, 1-seconds(c)/(toS-fromS))); y != level {
			p.WriteString("H" + mm(t.x(fromS)) + "V" + y)
			level = y
		}
	})
	return p.String() + "H" + mm(plotRight) + "V" + mm(height) + "z"
}

func (t *timeline) qualityLane() lane {
	l := lane{Name: "Quality", Height: qualityLaneMM}
	for i := len(verdicts) - 1; i >= 0; i-- {
		l.Shapes = append(l.Shapes, shape{string(verdicts[i].Reason), t.area(l.Height, func(c *column) (sum float64) {
			for _, s := range c.verdictS[:i+1] {
				sum += s
			}
			return sum
		})})
	}
	return l
}

// A rateAxis always shows the usual rates at rest, from lo to hi a minute, and
// widens for any beyond. Its ticks are the least multiple of step that leaves
// at most maxSteps.
type rateAxis struct{ lo, hi, step, maxSteps float64 }

var (
	heartAxis     = rateAxis{lo: 60, hi: 80, step: 20, maxSteps: 5}
	breathingAxis = rateAxis{lo: 10, hi: 20, step: 5, maxSteps: 3}
)

// rateLane fills l with each column's mean rate, and leaves a gap where there is none.
func (t *timeline) rateLane(l lane, axis rateAxis, of func(*column) cycles) lane {
	lo, hi := axis.lo, axis.hi
	t.each(func(c *column, _, _ float64) {
		if n := of(c); n.seconds > 0 {
			lo, hi = min(lo, n.perMin()), max(hi, n.perMin())
		}
	})
	step := axis.step * math.Ceil((hi-lo)/(axis.step*axis.maxSteps))
	y := scale{lo - step/3, hi + step/3, l.Height, 0}
	for perMin := step * math.Ceil(y.lo/step); perMin < y.hi; perMin += step {
		l.Ticks = append(l.Ticks, label{y.at(perMin), mm(perMin)})
	}
	var p path
	var joined bool
	t.each(func(c *column, fromS, toS float64) {
		n := of(c)
		if n.seconds > 0 {
			x, y := t.x((fromS+toS)/2), y.at(n.perMin())
			if !joined {
				p.move(x, y)
			}
			p.line(x, y)
		}
		joined = n.seconds > 0
	})
	l.Shapes = []shape{{"rate", p.String()}}
	return l
}

func (t *timeline) alertLane() lane {
	l := lane{Name: "Alerts", Height: 2 * thinLaneMM}
	// The more urgent is taller, and lies behind, so that none hides another.
	for i, priority := range [...]pipeline.Priority{pipeline.PriorityUrgent, pipeline.PriorityWarning, pipeline.PriorityAdvisory} {
		var p path
		for _, e := range t.Episodes() {
			if e.Priority == priority {
				left := min(t.x(e.RaisedS), plotRight-leastMarkMM)
				p.box(left, float64(i)*l.Height/3, max(t.x(e.clearedS), left+leastMarkMM), l.Height)
			}
		}
		l.Shapes = append(l.Shapes, shape{string(priority), p.String()})
	}
	return l
}

// ticks labels up to 9 round times.
func (t *timeline) ticks() (ticks []label) {
	const most = 8
	stepS := 86400 * math.Ceil(t.DurationS()/86400/most)
	for _, s := range [...]float64{43200, 21600, 10800, 7200, 3600, 1800, 900, 600, 300, 120, 60, 30, 15, 10, 5, 2, 1} {
		if t.DurationS() <= most*s {
			stepS = s
		}
	}
	for s := stepS * math.Ceil(t.FromS/stepS); s <= t.EndS+stepS/1000; s += stepS {
		ticks = append(ticks, label{t.x(s), words.Clock(s)})
	}
	return ticks
}
