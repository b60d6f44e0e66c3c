package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/observe"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
	"github.com/seatecg/seatecg/internal/ecg/rhythm"
	"github.com/seatecg/seatecg/sensors"
)

// Options configure a Pipeline. The zero value is the default.
type Options struct {
	// Model judges the steps. The default is appraisal.Seat where there is
	// pressure, and appraisal.ECGOnly elsewhere. That also stands in for a model
	// that needs pressure, for as long as the forces are lost.
	Model *appraisal.Model
	// Threshold is the probability from which a step is usable. The default
	// is the model's own.
	Threshold float64
	// ContactOnN and ContactOffN are the sums of the four forces at which
	// contact begins and ends; 4 and 2 N by default.
	ContactOnN, ContactOffN float64
	// Limits are those of the rhythm watch.
	Limits Limits
	// NoGate reports beats from unusable time too. Verdicts and blocks stay.
	NoGate bool
	// Explain fills in Quality.Because.
	Explain bool
	// Waves gives Waves and Posture events, and each Block its MedianBeat.
	Waves bool
	// Clean is applied to each normal beat before its Waves are found.
	Clean Cleaning
	// Movement is the model that gives Movement events, if any.
	Movement *MovementModel
	// SeatMovement uses the shipped model, which was fitted on the simulator, if
	// Movement is nil and there is pressure.
	SeatMovement bool
}

// A Pipeline analyses one recording. It is not safe for concurrent use.
type Pipeline struct {
	observer *observe.Observer
	gate     *gate
	chooser  *chooser // or nil, with one lead
	watch    *rhythm.Watch
	mover    *mover     // or nil
	waves    *waveStage // or nil
	blocks   blocker
	tally    Tally
	size     sizeGauge
	noGate   bool
	sink     func(Event)
	closed   bool
}

// New returns a pipeline for the signals that info describes. It calls emit with
// each event, from within Push and Close.
func New(info sensors.Info, opts Options, emit func(Event)) (*Pipeline, error) {
	onN, offN := cmp.Or(opts.ContactOnN, observe.DefaultContactOnN), cmp.Or(opts.ContactOffN, observe.DefaultContactOffN)
	if !(offN > 0 && offN <= onN) {
		return nil, fmt.Errorf("contact begins at %g N and ends at %g N; make the second positive, and no larger than the first", onN, offN)
	}
	p := &Pipeline{noGate: opts.NoGate, sink: emit}
	p.blocks.emit = p.block
	var err error
	if p.gate, err = newGate(info, opts); err != nil {
		return nil, err
	}
	hooks := observe.Options{
		ContactOnN: onN, ContactOffN: offN,
		OnFrames: p.frame, OnSteps: p.step, OnContact: p.contact,
		OnGap: func(start, end float64) { p.emit(Gap{round(start, 4), round(end, 4)}) },
	}
	if err := opts.Clean.Validate(); err != nil {
		return nil, err
	}
	if opts.Waves {
		hooks.OnRaw = func(ecg []float64) { p.waves.lead.Push(ecg) }
	}
	if p.mover, err = newMover(info, opts, &hooks, p.emit); err != nil {
		return nil, err
	}
	if p.observer, err = observe.New(info, hooks); err != nil {
		return nil, err
	}
	if p.watch, err = newWatch(opts.Limits, info.ECG, p.emit); err != nil {
		return nil, err
	}
	if len(info.ECG) > 1 {
		p.chooser = newChooser(info.ECG)
	}
	if opts.Waves {
		p.waves = newWaveStage(info.RateHz, info.ECG[0].Unit, opts.Clean, p.emit)
	}
	p.size = newSizeGauge(info)
	return p, nil
}

// Run analyses a source to its end. If reading fails, the events so far and the
// summary are still given.
func Run(ctx context.Context, src sensors.Source, opts Options, emit func(Event)) error {
	p, err := New(src.Info(), opts, emit)
	if err != nil {
		return err
	}
	defer p.Close()
	var c sensors.Chunk
	for err == nil {
		if err = src.Read(ctx, &c); err == nil {
			err = p.Push(&c)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// Model returns the model that judges the steps.
func (p *Pipeline) Model() *appraisal.Model { return p.gate.own.model }

// Push takes the next samples. It keeps no reference to them.
func (p *Pipeline) Push(c *sensors.Chunk) error {
	if p.closed {
		return errors.New("the pipeline is closed; make a new one for each recording")
	}
	if err := p.observer.Push(c); err != nil {
		return err
	}
	p.size.add(c)
	return nil
}

// Close gives the remaining events, and last the Summary.
func (p *Pipeline) Close() {
	if p.closed {
		return
	}
	p.closed = true
	p.observer.Close()
	p.watch.Close()
	if p.waves != nil {
		p.waves.close()
	}
	p.mover.close()
	p.blocks.endRun()
	summary := p.tally.Summary()
	summary.Warnings = append(summary.Warnings, p.size.warnings(summary.UsableS)...)
	p.sink(summary)
}

func (p *Pipeline) emit(e Event) {
	p.tally.Add(e)
	p.sink(e)
}

func (p *Pipeline) frame(leads []observe.Frame) {
	p.watch.Push(leads)
	if p.waves != nil {
		p.waves.addFrame(&leads[0])
	}
}

func (p *Pipeline) block(b Block) {
	if p.waves != nil {
		b.Median = p.waves.median(b)
	}
	p.emit(b)
}

func (p *Pipeline) contact(t float64, on bool) {
	state := ContactOff
	if on {
		state = ContactOn
	}
	p.emit(Contact{round(t, 4), state})
}

var beatKinds = [...]BeatKind{qrs.Unknown: BeatUnknown, qrs.Normal: BeatNormal, qrs.Ectopic: BeatEctopic}

func (p *Pipeline) step(leads []*observe.Step) {
	first := p.gate.judge(leads[0])
	q, beats := first, leads[0].Beats
	if p.chooser != nil {
		q, beats = p.chooser.choose(leads, first, p.gate)
	}
	if !q.Usable {
		p.blocks.endRun()
	}
	p.emit(q)
	p.mover.judged(q)
	if p.waves != nil {
		p.waves.addStep(leads[0], first.Usable, first.Usable || p.noGate, p.watch.Fibrillating())
	}
	if !q.Usable && !p.noGate {
		return
	}
	for _, found := range beats {
		b := Beat{round(found.T, 4), beatKinds[found.Kind]}
		p.emit(b)
		if q.Usable {
			p.blocks.addBeat(blockBeat{b, found.Paced})
		}
	}
	if q.Usable {
		p.blocks.addStep(q)
	}
}
