package report

import (
	"cmp"
	"slices"

	"github.com/seatecg/seatecg/pipeline"
)

// movements says what the body was doing, and how much time each movement cost.
type movements struct {
	*flight
	classes []movementClass
	last    string
	// SimulatedModel says that the classes come from a model of the simulator.
	SimulatedModel bool
	// LostS is the unusable time of all classes.
	LostS float64
}

type movementClass struct {
	Name          string
	TotalS, LostS float64
	Stretches     int
}

func (m *movements) add(e pipeline.Event) {
	v, ok := e.(pipeline.Movement)
	if !ok {
		return
	}
	i := slices.IndexFunc(m.classes, func(c movementClass) bool { return c.Name == v.Class })
	if i < 0 {
		i, m.classes = len(m.classes), append(m.classes, movementClass{Name: v.Class})
	}
	c := &m.classes[i]
	if v.Class != m.last {
		c.Stretches++
	}
	c.TotalS += v.End - v.Start
	if !v.Usable {
		c.LostS += v.End - v.Start
		m.LostS += v.End - v.Start
	}
	m.last, m.SimulatedModel = v.Class, v.SimulatedModel
}

// Classes lists those that occurred, the costliest first.
func (m *movements) Classes() []movementClass {
	return slices.SortedStableFunc(slices.Values(m.classes), func(a, b movementClass) int { return cmp.Compare(b.LostS, a.LostS) })
}
