package corpus

import (
	"context"
	"errors"
	"fmt"

	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// LabelByReference takes the true beats from the wet-electrode reference, and
// leaves unscored the time in which that cannot be trusted itself.
func (r *Recording) LabelByReference(ctx context.Context) error {
	src, err := r.Open()
	if err != nil {
		return err
	}
	if src.Info().Ref == nil {
		return errors.Join(fmt.Errorf("%s has no reference channel; record with one", r.Name), src.Close())
	}
	symbols := map[pipeline.BeatKind]byte{pipeline.BeatNormal: 'N', pipeline.BeatEctopic: 'V', pipeline.BeatUnknown: 'Q'}
	err = pipeline.Run(ctx, &referenceLead{src: src}, pipeline.Options{}, func(e pipeline.Event) {
		switch e := e.(type) {
		case pipeline.Beat:
			r.Beats = append(r.Beats, Beat{e.T, symbols[e.Kind]})
		case pipeline.Quality:
			if !e.Usable {
				r.Unscored = r.Unscored.Add(e.Start-MatchS, e.End+MatchS)
			}
		}
	})
	r.dropUnscoredBeats()
	if err == nil && len(r.Beats) == 0 {
		err = fmt.Errorf("%s: no beat can be trusted in its reference channel; check the wet electrodes", r.Name)
	}
	return errors.Join(err, src.Close())
}

// referenceLead presents a source's reference as its only signal.
type referenceLead struct {
	src sensors.Source
	all sensors.Chunk
}

func (s *referenceLead) Info() sensors.Info {
	info := s.src.Info()
	return sensors.Info{RateHz: info.RateHz, Samples: info.Samples, ECG: []sensors.Signal{*info.Ref}}
}

func (s *referenceLead) Read(ctx context.Context, c *sensors.Chunk) error {
	if err := s.src.Read(ctx, &s.all); err != nil {
		return err
	}
	c.Resize(sensors.Info{ECG: make([]sensors.Signal, 1)}, s.all.Len())
	c.Start = s.all.Start
	copy(c.ECG[0], s.all.Ref)
	return nil
}
