package reconstruction

import (
	"cmp"
	"slices"
)

const (
	memoryBeats = 96
	// A beat is rebuilt from at least fewestExamples and at most mostExamples.
	fewestExamples, mostExamples = 5, 20
	// samePosture is the cosine of the tilt, 25°, that makes another posture.
	samePosture = 0.906
)

// An example is a remembered beat.
type example struct {
	clean   set
	serial  int
	r       int // index of the R wave in samples
	samples [MaxLeads][]float32
	views   [MaxLeads]view
	gravity [3]float64
	// distance is from the beat being rebuilt.
	distance float64
}

// A memory holds the person's clean beats, whole or in some of their leads.
type memory struct {
	leads      set
	perPosture bool
	examples   []*example
	serial     int
	chosen     []*example
}

func (m *memory) remember(b *beat, samples func(lead int) []float64) {
	if b.sources.count() < 2 || b.shakeG2 > shakenG2 && len(m.examples) == memoryBeats && b.sources != m.leads {
		return
	}
	m.serial++
	e := m.vacancy()
	e.clean, e.serial, e.r, e.gravity = b.sources, m.serial, int(b.r-b.start), b.gravity
	for lead := range e.clean.all {
		x := samples(lead)
		e.views[lead], e.samples[lead] = b.views[lead], e.samples[lead][:0]
		for _, v := range x {
			e.samples[lead] = append(e.samples[lead], float32(v-x[0]))
		}
	}
}

// vacancy gives up an old example. Those with few leads age fastest, and the
// last ones that hold some lead are kept for as long as it stays disturbed.
func (m *memory) vacancy() *example {
	if len(m.examples) < memoryBeats {
		m.examples = append(m.examples, new(example))
		return m.examples[len(m.examples)-1]
	}
	var scarce set
	for lead := range m.leads.all {
		if m.holding(only(lead), nil) <= mostExamples {
			scarce |= only(lead)
		}
	}
	age := func(e *example) float64 {
		years := float64((m.serial - e.serial) * (1 + (m.leads &^ e.clean).count()))
		if e.clean&scarce != 0 {
			return -1 / years
		}
		return years
	}
	return slices.MaxFunc(m.examples, func(a, b *example) int { return cmp.Compare(age(a), age(b)) })
}

// suits reports whether e holds the leads, in b's posture unless b is nil.
func (m *memory) suits(e *example, leads set, b *beat) bool {
	// Without an accelerometer there is no gravity, and every posture is alike.
	return e.clean.includes(leads) && (b == nil || !m.perPosture ||
		dot(e.gravity[:], b.gravity[:]) >= samePosture*3*rms(e.gravity[:])*rms(b.gravity[:]))
}

func (m *memory) holding(leads set, b *beat) (n int) {
	for _, e := range m.examples {
		if m.suits(e, leads, b) {
			n++
		}
	}
	return n
}

// sourcesFor returns those of b's source leads that were often enough clean
// together with the target.
func (m *memory) sourcesFor(target int, b *beat) set {
	sources := b.sources
	for sources != 0 && m.holding(sources|only(target), b) < fewestExamples {
		rarest, fewest := 0, memoryBeats+1
		for lead := range sources.all {
			if n := m.holding(only(lead)|only(target), b); n < fewest {
				rarest, fewest = lead, n
			}
		}
		sources &^= only(rarest)
	}
	return sources
}

// recall returns the examples that are most like b in the source leads, nearest
// first. They are valid until the next call.
func (m *memory) recall(b *beat, sources, targets set) []*example {
	m.chosen = m.chosen[:0]
	for _, e := range m.examples {
		if m.suits(e, sources|targets, b) {
			e.distance = 0
			for lead := range sources.all {
				d := b.distance(lead, &e.views[lead])
				e.distance += d * d
			}
			m.chosen = append(m.chosen, e)
		}
	}
	slices.SortFunc(m.chosen, func(a, b *example) int { return cmp.Compare(a.distance, b.distance) })
	// A few beats of the right shape are better than many of another.
	n := min(len(m.chosen), mostExamples)
	for n > fewestExamples && m.chosen[n-1].distance > 6*m.chosen[2].distance {
		n--
	}
	return m.chosen[:n]
}
