package reader

import (
	"fmt"

	"github.com/seatecg/seatecg/internal/format/edf"
	"github.com/seatecg/seatecg/sensors"
)

type edfFile struct {
	input
	edf *edf.File
}

func openEDF(in input) (file, error) {
	f, err := edf.Open(in, in.Size())
	if err != nil {
		return nil, in.blame(err)
	}
	return edfFile{in, f}, nil
}

// blame names the input in an error, if there is one.
func (in input) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func (f edfFile) format() string { return f.edf.Format }

func (f edfFile) labels() []label {
	labels := make([]label, len(f.edf.Signals))
	for i, s := range f.edf.Signals {
		labels[i] = label{name: s.Label, unit: s.Unit, dead: s.Dead}
	}
	return labels
}

func (f edfFile) open(index int) (track, error) {
	r, err := f.edf.Reader(index)
	if err != nil {
		return track{}, f.blame(err)
	}
	t := track{
		Signal:   sensors.Signal{Name: r.Label, Unit: r.Unit, Resolution: r.Resolution()},
		rateHz:   r.RateHz,
		samples:  r.Len(),
		read:     r.Read,
		warnings: f.edf.Warnings,
	}
	t.Min, t.Max, err = r.Rails()
	return t, f.blame(err)
}
