package recording

import (
	"fmt"
	"math"

	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/sensors"
)

type wfdbFile struct{ *wfdb.Record }

func openWFDB(path string) (file, error) {
	record, err := wfdb.Open(path)
	if err != nil {
		return nil, withoutOperation(err)
	}
	return wfdbFile{record}, nil
}

func (f wfdbFile) format() string { return "WFDB" }

func (f wfdbFile) labels() []label {
	labels := make([]label, len(f.Signals))
	for i, s := range f.Signals {
		labels[i] = label{name: s.Name, unit: s.Unit}
		if s.Name == "" {
			labels[i].name = fmt.Sprintf("signal %d", i)
		}
	}
	return labels
}

func (f wfdbFile) open(index int) (track, error) {
	r, err := f.Reader(index)
	if err != nil {
		return track{}, err
	}
	t := track{
		Signal:  sensors.Signal{Name: f.labels()[index].name, Unit: r.Unit, Resolution: math.Abs(1 / r.Gain)},
		rateHz:  f.RateHz * float64(r.PerFrame),
		samples: r.Len(),
		read:    r.Read,
	}
	if t.Min, t.Max, err = r.Rails(); err != nil {
		return track{}, err
	}
	if frames := r.Len() / int64(r.PerFrame); frames < f.Frames {
		t.warnings = append(t.warnings, fmt.Sprintf("%s ends after %.1f s, but the header says %.1f s; reading what is there",
			r.File, float64(frames)/f.RateHz, float64(f.Frames)/f.RateHz))
	}
	if r.Uncalibrated {
		t.warnings = append(t.warnings, fmt.Sprintf("%q has no gain; assuming %g counts per %s", t.Name, r.Gain, r.Unit))
	}
	return t, nil
}
