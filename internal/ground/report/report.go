// Package report writes a flight or recording as one HTML file for a physician,
// to be read on screen or printed. The file has no scripts and refers to nothing
// outside itself.
//
// A Collector is fed samples and events as they come, in bounded memory. Each
// part of the page is a section: one Go file that gathers what it needs, and one
// template that shows it. Drawings are SVG whose unit is the millimetre.
package report

import (
	"bufio"
	"embed"
	"html/template"
	"io"
	"math"
	"time"

	"github.com/seatecg/seatecg/internal/format/words"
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
		{"timeline.html", &timeline{flight: f, ColumnS: firstColumnS}},
		{"alerts.html", alerts{f}},
		{"typical.html", &typical{recent: recent{info: f.Info}, atRate: map[int]*candidate{}}},
		{"leads.html", newLeads(f)},
		{"median.html", &medians{flight: f}},
		{"posture.html", &postures{flight: f}},
		{"usable.html", &usable{flight: f}},
		{"movement.html", &movements{flight: f}},
		{"hrv.html", &variability{flight: f}},
	}
}

//go:embed templates
var files embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"clock": words.Clock, "span": span, "percent": percent, "count": words.Count[int], "mm": mm, "grid": grid, "confidence": confidence, "figure": figure,
}).ParseFS(files, "templates/*"))

// A Collector gathers one report. It is not safe for concurrent use.
type Collector struct {
	flight *flight
	parts  []part
}

// New returns an empty report.
func New(opts Options) *Collector {
	if opts.ToS == 0 {
		opts.ToS = math.Inf(1)
	}
	f := newFlight(opts)
	return &Collector{flight: f, parts: newParts(f)}
}

// AddSamples takes the next samples, and keeps no reference to them. They must
// come before the events that tell of them, and by no more than a chunk and a minute.
func (c *Collector) AddSamples(chunk *sensors.Chunk) {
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
	buffered := bufio.NewWriter(w)
	if err := templates.ExecuteTemplate(buffered, "top", c.flight); err != nil {
		return err
	}
	for _, p := range c.parts {
		if err := templates.ExecuteTemplate(buffered, p.template, p.section); err != nil {
			return err
		}
	}
	if err := templates.ExecuteTemplate(buffered, "bottom", c.flight); err != nil {
		return err
	}
	return buffered.Flush()
}
