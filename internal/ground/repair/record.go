package repair

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/sensors"
)

// A Record is a WFDB record that is open for repair.
type Record struct {
	leads *reader.Recording
	// file gives the signals that are no leads, and describes all.
	file    *wfdb.Record
	signals []wfdb.SignalReader
	warn    func(string)
}

// OpenRecord opens a record by its header. What is odd about it goes to warn.
func OpenRecord(path string, warn func(string)) (*Record, error) {
	leads, err := reader.Open(path, reader.Options{AllLeads: true, Warn: warn})
	if err != nil {
		return nil, err
	}
	r := &Record{leads: leads, warn: warn}
	if r.file, err = wfdb.Open(path); err != nil {
		return nil, errors.Join(err, leads.Close())
	}
	for i, s := range r.file.Signals {
		signal, err := r.file.OpenSignal(i)
		if err == nil && (s.PerFrame != r.file.Signals[0].PerFrame || signal.Resolution() == 0) {
			err = fmt.Errorf("%s: signal %d has a rate of its own, or a gain that changes; convert the record to one rate and gain first", path, i)
		}
		if err != nil {
			return nil, errors.Join(err, r.Close())
		}
		r.signals = append(r.signals, signal)
	}
	return r, nil
}

// Info describes the leads.
func (r *Record) Info() sensors.Info { return r.leads.Info() }

// Close closes the record's files.
func (r *Record) Close() error { return errors.Join(r.leads.Close(), r.file.Close()) }

// Output names a repaired record, and takes its three files.
type Output struct {
	Name                      string
	Header, Data, Annotations io.Writer
	// Progress, if set, is told how many samples have been written.
	Progress func(samples int64)
}

// Write writes every signal in format 16, in the record's order, with the
// disturbed leads rebuilt. It returns a tally for each of Info.ECG.
func (r *Record) Write(ctx context.Context, out Output, opts Options) ([]Tally, error) {
	info, tell := r.Info(), opts.OnStretch
	notes := annotator{w: wfdb.NewAnnotationWriter(out.Annotations, info.RateHz), info: info}
	opts.OnStretch = func(s Stretch) {
		notes.add(s)
		if tell != nil {
			tell(s)
		}
	}
	src, err := New(r.leads, opts)
	if err != nil {
		return nil, err
	}
	header, err := r.header(ctx, out.Name)
	if err != nil {
		return nil, err
	}
	w, err := wfdb.NewWriter(out.Data, header)
	if err != nil {
		return nil, err
	}
	signals := make([][]float64, len(r.signals))
	for c, err := range sensors.Chunks(ctx, src) {
		if err != nil {
			return nil, err
		}
		if err := cmp.Or(r.gather(signals, c), w.Write(signals), notes.err); err != nil {
			return nil, err
		}
		if out.Progress != nil {
			out.Progress(c.End())
		}
	}
	notes.endUpTo(math.MaxInt64)
	return src.Tallies(), cmp.Or(notes.err, notes.w.Finish(), w.Finish(out.Header))
}

// gather fills signals, in the file's units, from c's leads and the file's rest.
func (r *Record) gather(signals [][]float64, c *sensors.Chunk) (err error) {
	for i, signal := range r.signals {
		signals[i] = slices.Grow(signals[i][:0], c.Len())[:c.Len()]
		lead := slices.Index(r.leads.LeadIndices(), i)
		if lead < 0 {
			err = cmp.Or(err, signal.Read(signals[i], c.Start))
			continue
		}
		scale := signal.Resolution() / r.Info().ECG[lead].Resolution
		for k, v := range c.ECG[lead] {
			signals[i][k] = v * scale
		}
	}
	return err
}

// header keeps each signal's counts if they fit in 16 bits.
func (r *Record) header(ctx context.Context, name string) (wfdb.Header, error) {
	h := wfdb.Header{Name: name, RateHz: r.Info().RateHz, Signals: slices.Clone(r.file.Signals), Comments: append(slices.Clone(r.file.Comments),
		"Repaired by seatecg. The stretches that the .rebuilt file marks are rebuilt from other leads, not recorded.")}
	for i := range h.Signals {
		s := &h.Signals[i]
		if len(r.file.Segments) > 0 {
			s.Gain = 1 / r.signals[i].Resolution()
		} else if s.Format == 16 || s.Format == 212 {
			continue
		}
		low, high, err := r.extent(ctx, i)
		if err != nil {
			return h, err
		}
		if span := (high - low) * math.Abs(s.Gain); span > 2*math.MaxInt16-2 {
			s.Gain *= (2*math.MaxInt16 - 2) / span
			r.warn(fmt.Sprintf("%q spans more than 16 bits, so all its samples are rounded to steps of %.3g %s", s.Name, 1/math.Abs(s.Gain), s.Unit))
		}
		s.Bits, s.Zero = 16, 0
		if low <= high {
			s.Baseline = -int(math.Round((low + high) / 2 * s.Gain))
		}
	}
	return h, nil
}

// extent returns a signal's lowest and highest sample.
func (r *Record) extent(ctx context.Context, index int) (low, high float64, err error) {
	low, high = math.Inf(1), math.Inf(-1)
	x := make([]float64, 4096)
	for start := int64(0); start < r.Info().Samples && err == nil; start += int64(len(x)) {
		err = cmp.Or(ctx.Err(), r.signals[index].Read(x, start))
		for _, v := range x {
			if !math.IsNaN(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high, err
}

// An annotator marks the two ends of each stretch, in order of time. It keeps
// its first error.
type annotator struct {
	w    *wfdb.AnnotationWriter
	info sensors.Info
	open []Stretch
	err  error
}

func (a *annotator) add(s Stretch) {
	a.endUpTo(s.Start)
	a.write(s.Start, fmt.Sprintf("rebuilt begins: %s, confidence %.3f", a.info.ECG[s.Lead].Name, s.Confidence))
	a.open = append(a.open, s)
}

// endUpTo relies on stretches that overlap being the same beat.
func (a *annotator) endUpTo(sample int64) {
	for ; len(a.open) > 0 && a.open[0].End <= sample; a.open = a.open[1:] {
		a.write(a.open[0].End, "rebuilt ends: "+a.info.ECG[a.open[0].Lead].Name)
	}
}

func (a *annotator) write(sample int64, text string) {
	a.err = cmp.Or(a.err, a.w.Write(wfdb.Annotation{T: float64(sample) / a.info.RateHz, Symbol: '"', Aux: text}))
}
