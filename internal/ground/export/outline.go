package export

import (
	"cmp"
	"context"
	"slices"
	"sort"
	"strconv"

	"github.com/seatecg/seatecg/pipeline"
)

// reasonUnjudged stands for time without a verdict, as in a damaged flight.
const reasonUnjudged = "unjudged"

// breathingPrefix stands before a breathing rate in an annotation.
const breathingPrefix = "breaths a minute: "

// noECGText names the one state of the watch that is annotated, since the
// verdicts tell of the others.
const noECGText = "breathing, no ECG"

// A stretch is a span with what is to be said of it.
type stretch struct {
	span
	text string
}

// An outline holds the stretches and beats of a part, each list in the order of their starts.
type outline struct {
	unusable  []stretch // the text is the reason
	alerts    []stretch // the text is the kind
	blocks    []stretch
	moves     []stretch // the text is the class; rest and unknown are left out
	postures  []stretch // the text is what to call the change
	states    []stretch // the text is the state of the rhythm watch
	noECG     []stretch // those of the states in which only breathing could be watched
	breathing []stretch // the text is the rate a minute
	episodes  []episode
	beats     []beat
}

// newOutlinedPart is newPart, and reads the part's outline from the events.
func newOutlinedPart(ctx context.Context, flight *Flight, opts Options) (*part, outline, error) {
	p, err := newPart(flight, opts)
	if err != nil {
		return nil, outline{}, err
	}
	var (
		o      outline
		judged int64
		watch  = pipeline.Watch{State: pipeline.WatchSearching}
		raised = map[pipeline.AlertKind]int{} // where each standing alert lies in o.alerts
	)
	err = each(ctx, p, func(e pipeline.Event) error {
		switch e := e.(type) {
		case pipeline.Quality:
			step := p.between(e.Start, e.End)
			o.unusable = extend(o.unusable, span{judged, step.start}, reasonUnjudged)
			judged = step.end
			if !e.Usable {
				o.unusable = extend(o.unusable, step, string(e.Reason))
			}
		case pipeline.Beat:
			if at := p.nearest(e.T); at >= p.start && at < p.end {
				o.beats = append(o.beats, beat{at, classOf(e)})
			}
		case pipeline.Episode:
			if s := (span{max(p.nearest(e.Start), p.start), min(p.nearest(e.End), p.end)}); s.start < s.end {
				o.episodes = append(o.episodes, episode{s, e})
			}
		case pipeline.Block:
			o.blocks = append(o.blocks, stretch{span: p.between(e.Start, e.End)})
		case pipeline.Posture:
			o.postures = append(o.postures, stretch{p.between(e.Start, e.End), postureText(e)})
		case pipeline.Movement:
			if e.Class != pipeline.MovementRest && e.Class != pipeline.MovementUnknown {
				o.moves = extend(o.moves, p.between(e.Start, e.End), e.Class)
			}
		case pipeline.Watch:
			o.states = extend(o.states, p.between(watch.T, e.T), string(watch.State))
			watch = e
		case pipeline.Breathing:
			rate := strconv.FormatFloat(e.RatePerMin, 'f', 1, 64)
			o.breathing = append(o.breathing, stretch{p.between(e.Start, e.End), rate})
		case pipeline.Alert:
			// An alert that was raised by the very last sample still gets one.
			at := min(p.sampleAt(e.T), p.info.Samples-1)
			if e.State == pipeline.AlertRaised {
				raised[e.Kind] = len(o.alerts)
				o.alerts = append(o.alerts, stretch{span{at, p.info.Samples}, string(e.Kind)})
			} else if i, ok := raised[e.Kind]; ok {
				o.alerts[i].end = max(p.sampleAt(e.T), o.alerts[i].start+1)
				delete(raised, e.Kind) // the next raising may be lost
			}
		}
		return nil
	})
	if err != nil {
		return nil, outline{}, err
	}
	o.unusable = extend(o.unusable, span{judged, p.end}, reasonUnjudged)
	// Beyond the last verdict the events may be lost, and a change of state with them.
	o.states = extend(o.states, span{p.sampleAt(watch.T), judged}, string(watch.State))
	for _, list := range []*[]stretch{&o.unusable, &o.alerts, &o.blocks, &o.moves, &o.postures, &o.states, &o.breathing} {
		*list = p.crop(*list)
	}
	slices.SortStableFunc(o.episodes, func(a, b episode) int { return cmp.Compare(a.start, b.start) })
	for _, v := range o.states {
		if v.text == string(pipeline.WatchBreathingNoECG) {
			o.noECG = append(o.noECG, stretch{span: v.span})
		}
	}

	usable := p.end - p.start
	for _, s := range o.unusable {
		usable -= s.end - s.start
	}
	if p.opts.UsableOnly && usable == 0 {
		return nil, outline{}, emptyf("none of the time %s is usable", p)
	}
	return p, o, nil
}

func postureText(e pipeline.Posture) string {
	if e.STPostural {
		return "posture change, with a postural ST shift"
	}
	return "posture change"
}

// extend adds a stretch to the list, as part of the last if it continues that.
func extend(list []stretch, s span, text string) []stretch {
	switch last := len(list) - 1; {
	case s.start >= s.end:
	case last >= 0 && list[last].end == s.start && list[last].text == text:
		list[last].end = s.end
	default:
		list = append(list, stretch{s, text})
	}
	return list
}

// crop cuts the stretches of list to s, in place.
func (s span) crop(list []stretch) []stretch {
	for i, v := range list {
		list[i].span = span{max(v.start, s.start), min(v.end, s.end)}
	}
	return slices.DeleteFunc(list, func(v stretch) bool { return v.start >= v.end })
}

// overlapping returns those of list that reach into s. They must be in order, and not overlap each other.
func (s span) overlapping(list []stretch) []stretch {
	list = list[sort.Search(len(list), func(i int) bool { return list[i].end > s.start }):]
	return list[:sort.Search(len(list), func(i int) bool { return list[i].start >= s.end })]
}

// A cursor moves forward through stretches that are in the order of their starts.
type cursor []stretch

func (c *cursor) covers(sample int64) bool {
	for len(*c) > 0 && (*c)[0].end <= sample {
		*c = (*c)[1:]
	}
	return len(*c) > 0 && (*c)[0].start <= sample
}
