package export

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/seatecg/seatecg/pipeline"
)

// reasonUnjudged stands for time without a verdict, such as the last seconds of
// a flight that was cut off or is still being recorded.
const reasonUnjudged = "unjudged"

// A stretch is a span with what is to be said of it.
type stretch struct {
	span
	text string
}

// An outline holds the stretches of a part, each list in the order of their starts.
type outline struct {
	unusable []stretch // with their reasons
	alerts   []stretch // with their kinds
	blocks   []stretch
	moves    []stretch // with their classes, but for rest and unknown
	postures []stretch // the changes, with what to call them
}

func (p *part) readOutline(ctx context.Context) (outline, error) {
	var (
		o      outline
		judged int64
		raised = map[pipeline.AlertKind]int{} // by index in o.alerts
	)
	err := each(ctx, p, func(e pipeline.Event) error {
		switch e := e.(type) {
		case pipeline.Quality:
			step := span{p.sampleAt(e.Start), p.sampleAt(e.End)}
			o.unusable = extend(o.unusable, span{judged, step.start}, reasonUnjudged)
			if judged = step.end; !e.Usable {
				o.unusable = extend(o.unusable, step, string(e.Reason))
			}
		case pipeline.Block:
			o.blocks = append(o.blocks, stretch{span: span{p.sampleAt(e.Start), p.sampleAt(e.End)}})
		case pipeline.Posture:
			o.postures = append(o.postures, stretch{span{p.sampleAt(e.Start), p.sampleAt(e.End)}, postureText(e)})
		case pipeline.Movement:
			if e.Class != pipeline.MovementRest && e.Class != pipeline.MovementUnknown {
				o.moves = extend(o.moves, span{p.sampleAt(e.Start), p.sampleAt(e.End)}, e.Class)
			}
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
		return outline{}, err
	}
	o.unusable = extend(o.unusable, span{judged, p.end}, reasonUnjudged)
	o = outline{p.crop(o.unusable), p.crop(o.alerts), p.crop(o.blocks), p.crop(o.moves), p.crop(o.postures)}

	usable := p.end - p.start
	for _, s := range o.unusable {
		usable -= s.end - s.start
	}
	if p.opts.UsableOnly && usable == 0 {
		return outline{}, fmt.Errorf("none of the time %s is usable", p)
	}
	return o, nil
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

func byStart(a, b stretch) int { return cmp.Compare(a.start, b.start) }

// A cursor moves forward through stretches that are in the order of their starts.
type cursor []stretch

func (c *cursor) covers(sample int64) bool {
	for len(*c) > 0 && (*c)[0].end <= sample {
		*c = (*c)[1:]
	}
	return len(*c) > 0 && (*c)[0].start <= sample
}
