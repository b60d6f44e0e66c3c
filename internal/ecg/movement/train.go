package movement

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/sensors"
)

// fewestWindows is what a class needs: 4 s.
const fewestWindows = 5

// A Span is a stretch of a recording in which the person does one thing.
type Span struct {
	Start, End float64
	Class      string
}

// A Trainer gathers the spans of recordings, and fits a model to them.
type Trainer struct {
	method string // empty for the default
	lesson lesson
	units  []string
	// pressed counts the recordings with pressure.
	pressed int
}

// NewTrainer returns a trainer for a published method, or for the default if that is empty.
func NewTrainer(method string) (*Trainer, error) {
	if _, ok := recipes[method]; !ok && method != "" {
		return nil, fmt.Errorf("there is no method %q", method)
	}
	return &Trainer{method: method}, nil
}

// Cut gives the windows of a source, to its end or until emit returns false.
func Cut(ctx context.Context, src sensors.Source, emit func(*Window) bool) error {
	if err := frontend.Check(src.Info()); err != nil {
		return err
	}
	more := true
	cutter := NewCutter(src.Info().RateHz, func(w *Window) { more = more && emit(w) })
	err := frontend.Read(ctx, src, func(raw *frontend.Raw, frames []frontend.Frame) bool {
		cutter.Raw(raw.ECG[0])
		if frames != nil {
			cutter.Frame(&frames[0])
		}
		return more
	})
	if err == nil && more {
		cutter.Close()
	}
	return err
}

// Add reads the spans of one recording, which must not overlap. A step belongs
// to the span that holds its middle. Add returns how far it read, which is short
// of the last span's end only if the recording is.
func (t *Trainer) Add(ctx context.Context, src sensors.Source, spans []Span) (readS float64, err error) {
	spans = slices.SortedFunc(slices.Values(spans), func(a, b Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, s := range spans {
		if !slices.Contains(t.lesson.classes, s.Class) {
			t.lesson.classes = append(t.lesson.classes, s.Class)
		}
	}
	t.units = append(t.units, src.Info().ECG[0].Unit)
	if len(src.Info().Force) > 0 {
		t.pressed++
	}
	var kept tape
	var left residue
	inRun := false
	err = Cut(ctx, src, func(w *Window) bool {
		readS = w.End
		middle := (w.Start + w.End) / 2
		for len(spans) > 0 && spans[0].End <= middle {
			spans, inRun = spans[1:], false
		}
		if len(spans) == 0 || middle < spans[0].Start || len(w.ECG) == 0 {
			inRun = false
			return len(spans) > 0
		}
		if !inRun {
			t.lesson.runs = append(t.lesson.runs, run{class: slices.Index(t.lesson.classes, spans[0].Class)})
		}
		if t.method == "" || t.method == forestOnECG {
			left.describe(w)
		}
		r := &t.lesson.runs[len(t.lesson.runs)-1]
		r.windows, inRun = append(r.windows, kept.keep(w, recipes[t.method].raw)), true
		return true
	})
	return readS, err
}

// A tape holds the samples of windows that overlap only once.
type tape struct {
	first int64
	ecg   []float64
}

// silence stands in for the samples that a method does not read.
var silence [windowLen]float64

// keep returns a copy of a window that stays valid.
func (t *tape) keep(w *Window, raw bool) Window {
	kept := *w
	kept.Beats, kept.ECG = slices.Clone(w.Beats), silence[:len(w.ECG)]
	if !raw {
		return kept
	}
	at := int(w.First - t.first)
	if at > len(t.ecg) || at+len(w.ECG) > cap(t.ecg) {
		t.first, t.ecg, at = w.First, make([]float64, 0, 8*windowLen), 0
	}
	t.ecg = append(t.ecg[:at], w.ECG...)
	kept.ECG = slices.Clip(t.ecg[at:])
	return kept
}

// Fit returns a model of all that was added.
func (t *Trainer) Fit(fittedOn string) (*Model, error) { return t.fit(t.lesson, fittedOn) }

func (t *Trainer) fit(l lesson, fittedOn string) (*Model, error) {
	if err := checkClasses(l.classes); err != nil {
		return nil, fmt.Errorf("%w; add or join classes", err)
	}
	for class, n := range l.counts() {
		if n < fewestWindows {
			return nil, fmt.Errorf("the class %q has %.1f s without gaps, and needs %g s; give it longer spans", l.classes[class], stepStart(int64(n)), stepStart(fewestWindows))
		}
	}
	name := cmp.Or(t.method, forestOnECG)
	if t.method == "" && t.pressed == len(t.units) {
		name = forestOnPressure
	}
	if recipes[name].inUnits && slices.Min(t.units) != slices.Max(t.units) {
		return nil, errors.New("some of the recordings say the unit of their ECG and some do not; use recordings of one kind")
	}
	m := &Model{Description{Format: format, Version: Version, Method: name, FittedOn: fittedOn, Unit: t.units[0], Classes: l.classes}, recipes[name].blank()}
	if err := m.fitted.fit(l); err != nil {
		return nil, err
	}
	return m, m.fitted.check(len(l.classes))
}

// counts returns the number of windows in each class.
func (l lesson) counts() []int {
	counts := make([]int, len(l.classes))
	for _, r := range l.runs {
		counts[r.class] += len(r.windows)
	}
	return counts
}

// Validate fits a model to the first two thirds of each class's time, in the
// order in which it was added, and classifies the rest. Where that cuts a span,
// a margin is left out, so that no step that is classified was seen in fitting.
func (t *Trainer) Validate() (*Confusion, error) {
	const margin = marginLen / stepLen
	seen := lesson{classes: t.lesson.classes}
	var held []run
	left := t.lesson.counts()
	for class, n := range left {
		left[class] = n - (n+2)/3
	}
	for _, r := range t.lesson.runs {
		n := min(left[r.class], len(r.windows))
		left[r.class] -= n
		if n < len(r.windows) {
			held = append(held, run{r.class, r.windows[n:]})
			n -= margin
		}
		if n > 0 {
			seen.runs = append(seen.runs, run{r.class, r.windows[:n]})
		}
	}
	m, err := t.fit(seen, "")
	if err != nil {
		return nil, fmt.Errorf("with a third held out, %w", err)
	}
	table := NewConfusion(m.Classes)
	for _, r := range held {
		c := m.NewClassifier(func(start, end float64, class string) { table.Add(m.Classes[r.class], class, end-start) })
		for i := range r.windows {
			c.Push(&r.windows[i])
		}
		c.Close()
	}
	for _, row := range table.Seconds {
		for i, s := range row {
			row[i] = math.Round(10*s) / 10
		}
	}
	return table, nil
}
