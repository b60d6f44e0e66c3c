// Package report writes a flight or recording as one HTML file for a physician,
// to be read on screen or printed. The file refers to nothing outside itself. It
// holds the whole ECG and a script that shows it; all else needs no script.
//
// A Collector is fed samples and events as they come. Each part of the page is a
// section: one Go file that gathers what it needs, and one template that shows it.
// Strips are cut at the end, because an episode is told of long after it began.
// Drawings are SVG whose unit is the millimetre.
package report

import (
	"bufio"
	"embed"
	"html/template"
	"io"
	"sync"
	"time"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/disclosure"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// Options say what is reported on.
type Options struct {
	// Title names the flight or file.
	Title string
	Info  sensors.Info
	// Started is the wall clock at the first sample, if it is known.
	Started time.Time
	// StartDoubted marks a seat's clock that nothing has confirmed.
	StartDoubted bool
	// Simulated marks a signal that is from no real person, and Emulated one
	// that went through emulated chips.
	Simulated, Emulated bool
	// CutOff marks a flight that was not closed.
	CutOff bool
	// Notes are further sentences that the reader should see first.
	Notes []string
	// FromS and ToS limit the report to a part. A ToS of 0 is the end.
	FromS, ToS float64
	// Repair adds some stretches in which a disturbed lead is rebuilt from the others.
	Repair bool
}

// A section gathers one part of the page, and is the data of that part's template.
type section interface {
	// add is given each event that lies within the report, after the flight has seen it.
	add(pipeline.Event)
}

// A sampleSection also wants the raw samples, including those outside the report.
type sampleSection interface {
	addSamples(*sensors.Chunk)
}

// A part is a section with its template, which writes nothing if it has nothing to say.
type part struct {
	template string
	section  section
}

// newParts lists the page's parts from the top.
func newParts(f *flight) []part {
	return []part{
		{"summary.html", &summary{flight: f}},
		{"findings.html", exhibits{f}},
		{"families.html", families{f}},
		{"typical.html", &typical{flight: f, atRate: map[int]*candidate{}}},
		{"hourly.html", hourly{f}},
		{"timeline.html", &timeline{flight: f, ColumnS: firstColumnS}},
		{"hrv.html", &variability{flight: f}},
		{"median.html", &medians{flight: f}},
		{"leadwaves.html", &leadWaves{flight: f}},
		{"usable.html", &usable{flight: f}},
		{"leads.html", newLeads(f)},
		{"posture.html", &postures{flight: f}},
		{"movement.html", &movements{flight: f}},
	}
}

//go:embed templates
var files embed.FS

// templates are parsed on first use, so that a seat's daemon never holds them.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"clock": words.Clock, "span": span, "percent": percent, "share": share, "count": words.Count[int], "mm": mm,
		"grid": grid, "confidence": confidence, "figure": figure, "scriptHash": scriptHash,
		"at": func(t float64) place { return place{T: t} },
	}).ParseFS(files, "templates/*"))
})

// A Collector gathers one report. It is not safe for concurrent use.
type Collector struct {
	flight *flight
	parts  []part
}

// New returns an empty report.
func New(opts Options) *Collector {
	f := newFlight(opts)
	f.ecg = disclosure.New(f.Info, f.FromS, f.ToS, ecgLimits)
	return &Collector{flight: f, parts: newParts(f)}
}

// AddSamples takes the next samples, and keeps no reference to them.
func (c *Collector) AddSamples(chunk *sensors.Chunk) {
	c.flight.ecg.Add(chunk)
	for _, p := range c.parts {
		if s, ok := p.section.(sampleSection); ok {
			s.addSamples(chunk)
		}
	}
}

// AddEvent takes the next event, in the pipeline's order.
func (c *Collector) AddEvent(e pipeline.Event) {
	if e, within := c.flight.admit(e); within {
		for _, p := range c.parts {
			p.section.add(e)
		}
	}
}

// Write writes the page. Nothing may be added afterwards.
func (c *Collector) Write(w io.Writer) error {
	c.flight.ecg.Flush()
	c.flight.close()
	buffered := bufio.NewWriter(w)
	if err := templates().ExecuteTemplate(buffered, "top", c.flight); err != nil {
		return err
	}
	for _, p := range c.parts {
		if err := templates().ExecuteTemplate(buffered, p.template, p.section); err != nil {
			return err
		}
	}
	if err := templates().ExecuteTemplate(buffered, "bottom", c.flight); err != nil {
		return err
	}
	if err := c.flight.writeViewer(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}
