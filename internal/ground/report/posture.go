package report

import (
	"io"

	"github.com/seatecg/seatecg/pipeline"
)

// maxPostureRows keeps the table of a restless night to a page.
const maxPostureRows = 40

// postures counts the changes of posture, and lists those that show in the ECG.
type postures struct {
	*flight
	Changes, Shifts int
	Rows            []postureRow
	Unlisted        int
}

type postureRow struct {
	pipeline.Posture
	// These are 0 where the event has none.
	Weight, ShiftMV float64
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
		row := postureRow{Posture: c}
		if c.WeightMoved != nil {
			row.Weight = *c.WeightMoved
		}
		if c.STShiftMV != nil {
			row.ShiftMV = *c.STShiftMV
		}
		p.Rows = append(p.Rows, row)
	}
}

func (p *postures) write(w io.Writer) error {
	if p.Changes == 0 {
		return nil
	}
	return templates.ExecuteTemplate(w, "posture.html", p)
}
