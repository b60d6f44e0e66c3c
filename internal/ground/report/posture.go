package report

import "github.com/seatecg/seatecg/pipeline"

// maxPostureRows keeps the table of a restless night to a page.
const maxPostureRows = 40

// postures counts the changes of posture, and lists those that show in the ECG.
type postures struct {
	*flight
	Changes, Shifts int
	Rows            []pipeline.Posture
	Unlisted        int
}

func (p *postures) add(e pipeline.Event) {
	c, ok := e.(pipeline.Posture)
	if !ok || c.End < p.FromS || c.End >= p.ToS {
		return
	}
	p.Changes++
	if c.STPostural {
		p.Shifts++
	}
	switch {
	case !c.ByShape && !c.STPostural:
	case len(p.Rows) == maxPostureRows:
		p.Unlisted++
	default:
		p.Rows = append(p.Rows, c)
	}
}
