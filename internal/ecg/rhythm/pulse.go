package rhythm

import (
	"github.com/seatecg/seatecg/internal/dsp"
	"github.com/seatecg/seatecg/internal/ecg/qrs"
)

const (
	keepBeats = 64
	// seenBeats sure beats in a row show that there is a heart.
	seenBeats = 4
	longAgoS  = -100
)

// A pulse holds the recent beats, and how far each can be trusted.
type pulse struct {
	beats dsp.History[beat]
	// seen says that a heart has beaten in this sitting, and size how large its
	// smaller beats are.
	seen      bool
	size      size
	sureRun   int
	lastSureT float64
}

type beat struct {
	qrs.Mark
	// sure says that the signal alone vouches for the beat.
	sure bool
	// Of the interval that the beat ends: its length, its gravest obstacle, and
	// whether it was too quiet to hide another beat.
	rrS      float64
	obstacle State
	quiet    bool
}

func newPulse() pulse {
	p := pulse{beats: dsp.NewHistory[beat](keepBeats), lastSureT: longAgoS}
	p.beats.Append(beat{Mark: qrs.Mark{T: longAgoS}, obstacle: SensorFault})
	return p
}

// forget starts a new sitting.
func (p *pulse) forget() { p.seen, p.sureRun = false, 0 }

func isSure(m *qrs.Mark) bool { return m.LogOdds > 2 && m.Clarity > 1.5 && m.Familiarity > 0.8 }

// counts reports whether a detection is a beat to the watch. The detector has no
// scale, so in a long pause it may take up a P wave, or noise.
func (p *pulse) counts(m *qrs.Mark) bool {
	const faintest, faint = 0.06, 0.2
	return !p.seen || m.Height > faint*p.size.height || m.Height > faintest*p.size.height && (m.LogOdds > 2 || m.Likeness > 0.8)
}

func (p *pulse) add(m *qrs.Mark, t *trace) {
	lastT := p.lastT()
	b := beat{Mark: *m, rrS: m.T - lastT, obstacle: t.worst(lastT, m.T)}
	b.sure = isSure(m) && t.worst(m.T, m.T) < Saturated
	from, to := lastT+afterBeatS, m.T-beforeBeatS
	b.quiet = b.rrS < MaxAsystoleS && t.quiet(from, to, &p.size) && !t.creeps(from, to, &p.size)
	p.beats.Append(b)
	if !b.sure {
		p.sureRun = 0
		return
	}
	p.learnSize(t.largest(m.T-0.06, m.T+0.06))
	p.sureRun++
	p.seen, p.lastSureT = p.seen || p.sureRun >= seenBeats, m.T
	if p.seen {
		t.beatHeight = p.size.height
	}
}

// learnSize follows small beats quickly and large ones slowly, because it is the
// small ones that noise could hide.
func (p *pulse) learnSize(s size) {
	if !p.seen && p.sureRun == 0 {
		p.size = s
	}
	follow := func(old, v float64) float64 {
		if v < old {
			return old + 0.3*(v-old)
		}
		return old + 0.1*(dsp.Min(v, 2*old)-old)
	}
	p.size = size{follow(p.size.sharp, s.sharp), follow(p.size.whole, s.whole), follow(p.size.height, s.height)}
}

func (p *pulse) lastT() float64 { return p.beats.At(p.beats.End() - 1).T }

// last returns the latest n beats. Those from before the recording are zero.
func (p *pulse) last(n int) []beat { return p.beats.Slice(p.beats.End()-int64(n), p.beats.End()) }

// since returns the remembered beats after t.
func (p *pulse) since(t float64) []beat {
	n := 0
	for n < int(min(p.beats.End()-1, keepBeats)) && p.beats.At(p.beats.End()-1-int64(n)).T > t {
		n++
	}
	return p.last(n)
}

func (p *pulse) sureSince(t float64) (n int) {
	beats := p.since(t)
	for i := range beats {
		if beats[i].sure {
			n++
		}
	}
	return n
}

// steadyFor reports whether the heart has beaten for that long with no pause,
// on the word of mostly sure beats.
func (p *pulse) steadyFor(seconds, pauseS float64) bool {
	from := p.lastT() - seconds
	beats := p.since(from)
	for i := range beats {
		if beats[i].rrS >= pauseS || beats[i].obstacle == NoContact {
			return false
		}
	}
	return 2*p.sureSince(from) > len(beats)
}
