package rhythm

import (
	"github.com/seatecg/seatecg/internal/ecg/observe"
)

const (
	// witnessS is how recent a lead's last sure beat must be for it to have a say.
	witnessS = 5
	// togetherS is how far apart two leads may place the last beat of all.
	togetherS = 1.5
	// outvotedS is how long leads that never saw a rhythm must deny it to clear its alert.
	outvotedS = 120
)

// A Panel watches one person through any number of leads, with a Watch on each.
// Leads that cannot see have no say, and those that can must agree: a flat or
// shaking lead beside a beating one is an electrode, not a heart.
type Panel struct {
	opts    Options
	watches []*Watch
	state   State
	// said is the last alert of each kind on each lead.
	said     [][kinds]Alert
	verdicts [kinds]verdict
}

type verdict struct {
	raised bool
	// Since the alert was raised: a lead's own word that it is over, and the last
	// time at which the leads did not deny it.
	over    *Alert
	upheldS float64
}

// NewPanel returns a panel that has seen nothing.
func NewPanel(leads int, opts Options) *Panel {
	p := &Panel{opts: opts, state: Searching, said: make([][kinds]Alert, leads)}
	for lead := range leads {
		own := opts
		if leads > 1 {
			own.OnState = func(float64, State) {}
			own.OnAlert = func(a Alert) {
				a.Lead = lead
				if p.said[lead][a.Kind] = a; !a.Raised {
					p.verdicts[a.Kind].over = &a
				}
			}
		}
		p.watches = append(p.watches, New(own))
	}
	return p
}

// Lead returns the watch on one lead.
func (p *Panel) Lead(i int) *Watch { return p.watches[i] }

// Fibrillating reports whether ventricular fibrillation is suspected on the
// first lead, or its alert stands.
func (p *Panel) Fibrillating() bool {
	w := p.watches[0]
	return w.fibrillation.likely() || w.raised[Fibrillation] || p.verdicts[Fibrillation].raised
}

// Push takes the next frame of each lead.
func (p *Panel) Push(leads []observe.Frame) {
	best := SensorFault
	for i, w := range p.watches {
		w.Push(&leads[i])
		best = min(best, w.state)
	}
	if len(p.watches) == 1 {
		return
	}
	nowS := leads[0].NowS
	if best != p.state {
		p.state = best
		p.opts.OnState(nowS, best)
	}
	for k := range kinds {
		p.decide(k, nowS)
	}
}

func (p *Panel) decide(k Kind, nowS float64) {
	v := &p.verdicts[k]
	seeing, denying, lead := p.poll(k, nowS)
	if denying <= seeing {
		v.upheldS = nowS
	}
	var a Alert
	switch {
	case !v.raised && seeing > denying:
		a = p.said[lead][k]
	case v.raised && denying > seeing && v.over != nil:
		a = *v.over
	case v.raised && nowS-v.upheldS >= outvotedS:
		a = Alert{Kind: k, Evidence: "Other leads have shown no sign of it for 2 minutes."}
	default:
		return
	}
	a.T, v.raised, v.over = nowS, a.Raised, nil
	p.opts.OnAlert(a)
}

// poll counts the leads that see a rhythm now, and those that see a heartbeat
// without it. It names the first that sees it.
func (p *Panel) poll(k Kind, nowS float64) (seeing, denying, first int) {
	lastSureT := float64(longAgoS)
	for _, w := range p.watches {
		lastSureT = max(lastSureT, w.pulse.lastSureT)
	}
	for i, w := range p.watches {
		beating := w.pulse.seen && nowS-w.pulse.lastSureT < witnessS
		sees := w.raised[k]
		switch k {
		case Asystole: // only a lead that fell silent with the heart, not before it
			sees = sees && w.pulse.lastT() > lastSureT-togetherS
		case Fibrillation:
			sees, beating = sees && !w.fibrillation.over(), beating && !w.fibrillation.likely()
		default:
			sees = sees && beating
		}
		switch {
		case sees:
			if seeing++; seeing == 1 {
				first = i
			}
		case beating && !w.raised[k]:
			denying++
		}
	}
	return seeing, denying, first
}
