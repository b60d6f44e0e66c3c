package reconstruction

import (
	"cmp"
	"slices"

	"github.com/seatecg/seatecg/internal/num/dsp"
)

const (
	memoryBeats = 96
	// A lead is rebuilt once it has fewestExamples, from a family of at most mostExamples.
	fewestExamples, mostExamples = 2, 20
	// A family's misfits are within familySpread times the least, plus familyShare
	// of the beat's energy.
	familySpread, familyShare = 3, 0.01
	// samePosture is the cosine of the tilt, 25°, that makes another posture.
	samePosture = 0.906
)

// An example is a remembered beat.
type example struct {
	clean set
	// odd and detected are the beat's.
	odd, detected bool
	serial        int
	r             int // index of the R wave in samples
	samples       [MaxLeads][]float32
	views         [MaxLeads]view
	gravity       [3]float64
	// misfits are the mean squared distances from the beat being rebuilt.
	misfits [MaxLeads]float64
}

// A memory holds the person's clean beats, whole or in some of their leads.
type memory struct {
	leads      set
	perPosture bool
	examples   []*example
	serial     int
}

func (m *memory) remember(b *beat, samples func(lead int) []float64) {
	if b.clean.count() < 2 || b.shakeG2 > shakenG2 && len(m.examples) == memoryBeats && b.clean != m.leads {
		return
	}
	m.serial++
	e := m.vacancy()
	e.clean, e.serial, e.r, e.gravity = b.clean, m.serial, int(b.r-b.start), b.gravity
	e.odd, e.detected = b.odd, b.detected
	for lead := range e.clean.all {
		x := samples(lead)
		e.views[lead], e.samples[lead] = b.views[lead], e.samples[lead][:0]
		for _, v := range x {
			e.samples[lead] = append(e.samples[lead], float32(v-x[0]))
		}
	}
}

// vacancy gives up an old example. Those with few leads age fastest, and the
// last ones that hold some lead are kept for as long as it stays disturbed. Odd
// ones may keep a third of the memory, so that a rare shape is known when it returns.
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
	odd := 0
	for _, e := range m.examples {
		if e.odd {
			odd++
		}
	}
	age := func(e *example) float64 {
		years := float64((m.serial - e.serial) * (1 + (m.leads &^ e.clean).count()))
		if e.clean&scarce != 0 || e.odd && odd <= memoryBeats/3 {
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
		dsp.Dot(e.gravity[:], b.gravity[:]) >= samePosture*3*rms(e.gravity[:])*rms(b.gravity[:]))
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

// compare measures how far each example is from b, in each source lead.
func (m *memory) compare(b *beat) {
	for _, e := range m.examples {
		for lead := range (b.sources & e.clean).all {
			d := b.distance(lead, &e.views[lead])
			e.misfits[lead] = d * d
		}
	}
}

// family appends to dst the examples of the target that have b's shape in the
// source leads, nearest first. If none has, they are the least unlike it.
func (m *memory) family(dst []*example, b *beat, sources set, target int) []*example {
	for _, e := range m.examples {
		if m.suits(e, sources|only(target), b) {
			dst = append(dst, e)
		}
	}
	slices.SortFunc(dst, func(a, b *example) int { return cmp.Compare(a.misfit(sources), b.misfit(sources)) })
	energy := 0.0
	for lead := range sources.all {
		energy += b.measures[lead].size * b.measures[lead].size
	}
	// One beat of the right shape is better than many of another.
	limit := familySpread*dst[0].misfit(sources) + familyShare*energy
	n := min(len(dst), mostExamples)
	for dst[n-1].misfit(sources) > limit {
		n--
	}
	return dst[:n]
}

func (e *example) misfit(sources set) (sum float64) {
	for lead := range sources.all {
		sum += e.misfits[lead]
	}
	return sum
}
