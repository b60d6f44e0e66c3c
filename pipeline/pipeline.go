package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/clean"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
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
	// Hindsight lets Run read 20 s ahead at the start, so that what the detector
	// learns there serves from the first sample. It is meant for files. The rhythm
	// watch still decides as the samples come.
	Hindsight bool
	// Explain fills in Quality.Because.
	Explain bool
	// Waves gives Waves, LeadWaves and Posture events, and each Block its MedianBeat.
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
	// The stages, in the order in which advance calls them. The mover, the waves,
	// the strips and the chooser are nil where they are not needed, and then do nothing.
	cutter   *frontend.Cutter
	leads    *frontend.Leads
	mover    *mover
	watch    *rhythm.Watch
	opening  frontend.Opening
	steppers []*appraisal.Stepper
	gate     gate
	chooser  *chooser
	waves    *waveStage
	strips   *stripStage
	st       *stStage
	episodes *episodeStage
	blocks   blocker
	tally    Tally

	references *clean.References // nil unless the waves are cleaned by them

	signals []sensors.Signal  // of the leads
	steps   []*appraisal.Step // the latest of each lead
	size    sizeGauge
	blunt   int // beats that are too rounded for an ECG's
	noGate  bool
	sink    func(Event)
	closed  bool
}

// New returns a pipeline for the signals that info describes. It calls emit with
// each event, from within Push and Close.
func New(info sensors.Info, opts Options, emit func(Event)) (*Pipeline, error) {
	contact := frontend.Contact{OnN: opts.ContactOnN, OffN: opts.ContactOffN}.OrDefault()
	if !(contact.OffN > 0 && contact.OffN <= contact.OnN) {
		return nil, fmt.Errorf("contact begins at %g N and ends at %g N; make the second positive, and no larger than the first", contact.OnN, contact.OffN)
	}
	judge, err := appraisal.NewGate(opts.Model, opts.Threshold, len(info.Force) > 0)
	if err := cmp.Or(err, opts.Clean.Validate(), frontend.Check(info)); err != nil {
		return nil, err
	}
	p := &Pipeline{
		cutter:  frontend.NewCutter(info, contact),
		leads:   frontend.NewLeads(info),
		gate:    gate{Gate: judge, explain: opts.Explain},
		chooser: newChooser(info.ECG),
		signals: slices.Clone(info.ECG),
		steps:   make([]*appraisal.Step, len(info.ECG)),
		size:    newSizeGauge(info),
		noGate:  opts.NoGate,
		sink:    emit,
	}
	p.episodes = newEpisodeStage(p.emit)
	p.blocks.emit = p.tellBlock
	p.st = newSTStage(info, p.emit)
	for range info.ECG {
		p.steppers = append(p.steppers, appraisal.NewStepper())
	}
	if opts.Waves {
		if p.references, err = opts.Clean.newReferences(info); err != nil {
			return nil, err
		}
		p.waves = newWaveStage(info, opts.Clean, p.references, p.emit)
		p.strips = newStripStage(info.ECG, p.waves)
	}
	if p.mover, err = newMover(info, opts, p.emit); err != nil {
		return nil, err
	}
	if p.watch, err = newWatch(opts.Limits, info.ECG, p.emit); err != nil {
		return nil, err
	}
	return p, nil
}

// Model returns the model that judges the steps.
func (p *Pipeline) Model() *appraisal.Model { return p.gate.Model() }

// Push takes the next samples. It keeps no reference to them.
func (p *Pipeline) Push(c *sensors.Chunk) error {
	if p.closed {
		return errors.New("the pipeline is closed; make a new one for each recording")
	}
	if err := p.cutter.Load(c); err != nil {
		return err
	}
	p.references.Load(c)
	p.drain()
	p.references.Release()
	p.size.add(c)
	return nil
}

// Close gives the remaining events, and last the Summary.
func (p *Pipeline) Close() {
	if p.closed {
		return
	}
	p.closed = true
	p.cutter.Close()
	p.drain()
	p.watch.Close()
	p.waves.close()
	p.strips.close()
	p.st.close()
	p.mover.close()
	p.episodes.close()
	p.blocks.endRun()
	summary := p.tally.Summary()
	summary.Warnings = append(summary.Warnings, p.size.warnings(summary.UsableS)...)
	doubtIfBlunt(&summary, p.blunt)
	p.sink(summary)
}
