package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/fxamacker/cbor/v2"
	"github.com/klauspost/compress/flate"

	"github.com/seatecg/seatecg/pipeline"
)

// eventTypes lists what a flight can hold. Fields are stored under their JSON
// names, so adding a type or a field needs no new format version.
var eventTypes = map[string]func(*cbor.Decoder) (pipeline.Event, error){
	pipeline.Quality{}.Type():         decodeEvent[pipeline.Quality],
	pipeline.Contact{}.Type():         decodeEvent[pipeline.Contact],
	pipeline.Gap{}.Type():             decodeEvent[pipeline.Gap],
	pipeline.Beat{}.Type():            decodeEvent[pipeline.Beat],
	pipeline.Episode{}.Type():         decodeEvent[pipeline.Episode],
	pipeline.ST{}.Type():              decodeEvent[pipeline.ST],
	pipeline.Block{}.Type():           decodeEvent[pipeline.Block],
	pipeline.Waves{}.Type():           decodeEvent[pipeline.Waves],
	pipeline.LeadWaves{}.Type():       decodeEvent[pipeline.LeadWaves],
	pipeline.Posture{}.Type():         decodeEvent[pipeline.Posture],
	pipeline.Movement{}.Type():        decodeEvent[pipeline.Movement],
	pipeline.Alert{}.Type():           decodeEvent[pipeline.Alert],
	pipeline.Watch{}.Type():           decodeEvent[pipeline.Watch],
	pipeline.Breathing{}.Type():       decodeEvent[pipeline.Breathing],
	pipeline.Acknowledgement{}.Type(): decodeEvent[pipeline.Acknowledgement],
	pipeline.Summary{}.Type():         decodeEvent[pipeline.Summary],
}

func decodeEvent[E pipeline.Event](d *cbor.Decoder) (pipeline.Event, error) {
	var e E
	err := d.Decode(&e)
	return e, err
}

// eventBuffer gathers the events of one commit as a CBOR sequence of type names,
// each followed by its event.
type eventBuffer struct {
	plain, packed bytes.Buffer
}

func (b *eventBuffer) add(e pipeline.Event) error {
	if eventTypes[e.Type()] == nil {
		return fmt.Errorf("events of type %q cannot be stored", e.Type())
	}
	body, err := encoding.Marshal(e)
	if err != nil {
		return err
	}
	if err := encoding.NewEncoder(&b.plain).Encode(e.Type()); err != nil {
		return err
	}
	b.plain.Write(body)
	return nil
}

// record returns the events so far, deflated. It is valid until the next call.
func (b *eventBuffer) record() ([]byte, error) {
	if b.plain.Len() == 0 {
		return nil, nil
	}
	b.packed.Reset()
	// A commit's events are too few to repay the megabyte that a flate.Writer keeps.
	err := flate.StatelessDeflate(&b.packed, b.plain.Bytes(), true, nil)
	return b.packed.Bytes(), err
}

// Events yields the flight's events in the order they were added, and ends
// after the first error. [ErrDamaged] comes after all that can be read. It skips
// types that only a later release knows.
func (f *Flight) Events() iter.Seq2[pipeline.Event, error] {
	return func(yield func(pipeline.Event, error) bool) {
		inflater := flate.NewReader(nil)
		log := newLogReader(f, kindEvents)
		for {
			record, err := log.next()
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(nil, err)
				}
				return
			}
			events, err := decodeEvents(inflater, record)
			if err != nil {
				yield(nil, log.damaged(err))
				return
			}
			for _, e := range events {
				if !yield(e, nil) {
					return
				}
			}
		}
	}
}

func decodeEvents(inflater io.Reader, record []byte) ([]pipeline.Event, error) {
	if err := inflater.(flate.Resetter).Reset(bytes.NewReader(record), nil); err != nil {
		return nil, err
	}
	d := decoding.NewDecoder(inflater)
	var events []pipeline.Event
	for {
		var name string
		if err := d.Decode(&name); errors.Is(err, io.EOF) {
			return events, nil
		} else if err != nil {
			return nil, err
		}
		var err error
		if decode := eventTypes[name]; decode != nil {
			var e pipeline.Event
			e, err = decode(d)
			events = append(events, e)
		} else {
			err = d.Skip()
		}
		if err != nil {
			return nil, err
		}
	}
}
