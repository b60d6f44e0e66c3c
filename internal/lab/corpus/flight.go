package corpus

import (
	"context"
	"fmt"
	"io"

	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// loadFlight returns a stored flight, with the true beats of its reference channel.
func loadFlight(ctx context.Context, dir string, id int) (*Recording, error) {
	name := fmt.Sprintf("flight %d", id)
	r := &Recording{Name: name, Person: name, Open: func() (Source, error) {
		f, err := store.Open(dir, id)
		if err != nil {
			return nil, err
		}
		return struct {
			sensors.Source
			io.Closer
		}{f.Samples(), f}, nil
	}}
	return r, r.LabelByReference(ctx)
}
