package report

import (
	"iter"
	"math"

	"github.com/seatecg/seatecg/pipeline"
)

// WithGaps returns a stored flight's events with verdicts that call the gaps
// gaps, whether their own verdicts are lost or were given on samples that are.
// Such time does not count as watched either. The gaps must be in order.
func WithGaps(events iter.Seq2[pipeline.Event, error], gaps []pipeline.Gap) iter.Seq2[pipeline.Event, error] {
	return func(yield func(pipeline.Event, error) bool) {
		m := gapMarker{gaps: gaps, watch: pipeline.WatchSearching, yield: yield}
		for e, err := range events {
			switch v := e.(type) {
			case pipeline.Quality:
				m.fill(v.Start)
				m.judge(v)
				continue
			case pipeline.Watch:
				m.watch = v.State
				if m.inGap {
					continue
				}
			}
			m.send(e, err)
			if m.stopped {
				return
			}
		}
		m.fill(math.Inf(1))
	}
}

// A gapMarker passes events on, and gives the time in gaps the verdict that says so.
type gapMarker struct {
	gaps           []pipeline.Gap
	judgedS        float64
	watch          pipeline.WatchState
	inGap, stopped bool
	yield          func(pipeline.Event, error) bool
}

// roundingS is the most by which the times of a verdict and its samples differ.
const roundingS = 0.01

func (m *gapMarker) send(e pipeline.Event, err error) { m.stopped = m.stopped || !m.yield(e, err) }

// fill gives verdicts to the gaps that have none before untilS.
func (m *gapMarker) fill(untilS float64) {
	const stepS = 0.8
	for len(m.gaps) > 0 && !m.stopped {
		endS := min(untilS, m.gaps[len(m.gaps)-1].End)
		if endS-m.judgedS < roundingS {
			return
		}
		m.judge(pipeline.Quality{Start: m.judgedS, End: min(m.judgedS+stepS, endS), Reason: pipeline.ReasonGap})
	}
}

func (m *gapMarker) judge(q pipeline.Quality) {
	for len(m.gaps) > 0 && m.gaps[0].End < q.Start+roundingS {
		m.gaps = m.gaps[1:]
	}
	inGap := len(m.gaps) > 0 && m.gaps[0].Start < q.End-roundingS
	state := m.watch
	if inGap {
		q, state = pipeline.Quality{Start: q.Start, End: q.End, Reason: pipeline.ReasonGap}, pipeline.WatchSensorFault
	}
	if inGap != m.inGap {
		m.send(pipeline.Watch{T: q.Start, State: state}, nil)
	}
	m.inGap, m.judgedS = inGap, q.End
	m.send(q, nil)
}
