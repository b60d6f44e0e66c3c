package digest

import (
	"fmt"
	"io"

	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
)

// A movementTimes adds up the time of each class of movement.
type movementTimes struct {
	totalS, unusableS map[string]float64
	simulatedModel    bool
}

func (d *movementTimes) add(m pipeline.Movement) {
	if d.totalS == nil {
		d.totalS, d.unusableS = map[string]float64{}, map[string]float64{}
	}
	d.totalS[m.Class] += m.End - m.Start
	if !m.Usable {
		d.unusableS[m.Class] += m.End - m.Start
	}
	d.simulatedModel = m.SimulatedModel
}

func (d *movementTimes) write(w io.Writer) {
	if d.totalS == nil {
		return
	}
	table := words.NewTable(w)
	fmt.Fprintln(table, "\nMovement\tTime\tUnusable")
	for _, class := range largestFirst(d.totalS) {
		fmt.Fprintf(table, "%s\t%s\t%s\n", class, words.Clock(d.totalS[class]), words.Clock(d.unusableS[class]))
	}
	_ = table.Flush() // w keeps the error
	if d.simulatedModel {
		fmt.Fprintln(w, "The movement model was fitted on the simulator.")
	}
}
