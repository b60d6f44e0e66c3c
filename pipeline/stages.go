package pipeline

import (
	"math"

	"github.com/seatecg/seatecg/appraisal"
	"github.com/seatecg/seatecg/internal/ecg/afib"
	"github.com/seatecg/seatecg/internal/ecg/beatclass"
	"github.com/seatecg/seatecg/internal/ecg/condition"
	"github.com/seatecg/seatecg/internal/ecg/frontend"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

// drain passes every frame that the cutter can give through the stages.
func (p *Pipeline) drain() {
	for raw := p.cutter.Next(); raw != nil; raw = p.cutter.Next() {
		p.advance(raw)
	}
}

// advance is the list of the stages. It takes 0.2 s of samples through them.
func (p *Pipeline) advance(raw *frontend.Raw) {
	// The samples as they came, with short losses bridged.
	p.tellGapsAndContact(raw)
	p.waves.addRaw(raw)
	p.mover.addRaw(raw)
	p.blocks.addBridged(raw.StartS, raw.Bridged)

	// Each lead conditioned, with the beats decided so far, 0.4 s behind.
	frames := p.leads.Push(raw)
	if frames == nil {
		return
	}
	p.mover.addFrame(&frames[0])
	p.watch.Push(frames)
	p.opening.Revise(frames) // after the watch, whose alerts must rest on nothing later
	p.waves.addFrame(&frames[0])
	p.st.addFrames(frames)

	// Each lead's step of 0.8 s, on every fourth frame, about 4 s behind.
	for i, stepper := range p.steppers {
		p.steps[i] = stepper.Push(&frames[i])
	}
	if p.steps[0] == nil {
		return
	}
	first := p.gate.judge(p.steps[0])
	verdict, beats := p.chooser.choose(p.steps, first, p.gate)

	// What the verdict lets through.
	if !verdict.Usable {
		p.blocks.endRun()
		p.waves.endRun()
		p.blocks.takeBridged(verdict.End)
	}
	p.emit(verdict)
	p.mover.judged(verdict)
	p.episodes.addStep(verdict)
	p.waves.addStep(p.steps[0], first.Usable, first.Usable || p.noGate, p.watch.Fibrillating())
	p.strips.addStep(verdict, beats, p.chooser, p.noGate, p.watch.Fibrillating())
	p.st.addSteps(p.steps, first, p.chooser)
	if verdict.Usable || p.noGate {
		p.tellBeats(beats, verdict.Usable)
	}
	if verdict.Usable {
		p.blocks.addStep(verdict)
	}
}

func (p *Pipeline) tellGapsAndContact(raw *frontend.Raw) {
	for _, gap := range raw.Gaps {
		p.emit(Gap{round(gap.StartS, 4), round(gap.EndS, 4), gap.Bridged})
	}
	if !raw.ContactChanged {
		return
	}
	state := ContactOff
	if raw.Pressure.Contact {
		state = ContactOn
	}
	p.emit(Contact{round(raw.StartS, 4), state})
}

var beatKinds = [...]BeatKind{qrs.Unknown: BeatUnknown, qrs.Normal: BeatNormal, qrs.Ectopic: BeatEctopic}

func (p *Pipeline) tellBeats(beats []appraisal.Beat, usable bool) {
	for _, found := range beats {
		if found.Blunt {
			p.blunt++
		}
		b := Beat{round(found.T, 4), beatKinds[found.Kind], BeatClass(found.Class.String()), found.Family}
		p.emit(b)
		if usable {
			p.followRhythm(b.T, found.Class)
			p.blocks.addBeat(blockBeat{b, found.Doubtful})
		}
	}
}

// followRhythm gives a usable beat to the episodes, with the signal of its lead.
func (p *Pipeline) followRhythm(t float64, class beatclass.Class) {
	lead, offsetS := p.chooser.lead()
	startS, ecg := p.watch.Strip(lead)
	r := int(math.Round((t + offsetS - startS) * condition.RateHz))
	p.episodes.addBeat(afib.Beat{T: t, Class: class, Lead: lead, ECG: ecg, R: r})
	p.watch.HearIrregular(p.episodes.af.irregular, lead)
}

func (p *Pipeline) tellBlock(b Block) {
	if p.episodes.af.overlaps(b.Start, b.End) {
		b.HRV, b.Reason = nil, "it holds atrial fibrillation"
	}
	if p.waves != nil {
		b.Median = p.waves.median(b)
	}
	p.emit(b)
}

func (p *Pipeline) emit(e Event) {
	p.tally.Add(e)
	p.sink(e)
}
