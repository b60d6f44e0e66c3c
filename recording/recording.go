// Package recording opens an ECG file as a [sensors.Source], for the pipeline.
//
// It reads WFDB records, EDF and BDF, text tables such as CSV, stored flights and
// the other formats of docs/inputs.md, and tells them apart by their content.
// Signals named P1 to P4 are the backrest forces, and REF is a wet-electrode
// reference. Voltages are given in mV.
package recording

import (
	"context"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/sensors"
)

// Options holds what the caller knows better than the file. Zero fields leave the
// matter to the file. Errors and warnings name the first three by the flags of
// the seatecg command: --channel, --rate and --unit.
type Options struct {
	// Channel is the ECG's name, in any case, or its index, counted from 0.
	Channel string
	// RateHz is the ECG's sample rate.
	RateHz float64
	// Unit is the unit of the file's voltages: "mV", "uV" or "V".
	Unit string
	// AllLeads asks for the file's other ECG leads too, after the chosen one.
	AllLeads bool
}

// A File is an open recording, which is read once from its start to its end.
// It is not safe for concurrent use.
type File struct{ r *reader.Recording }

// Open opens the recording at path, or standard input if path is "-". A WFDB record
// is named by its header, a signal file or its stem. The caller must close the File.
func Open(path string, opts Options) (*File, error) {
	r, err := reader.Open(path, reader.Options{Channel: opts.Channel, RateHz: opts.RateHz, Unit: opts.Unit, AllLeads: opts.AllLeads})
	if err != nil {
		return nil, err
	}
	return &File{r}, nil
}

// Info describes the signals.
func (f *File) Info() sensors.Info { return f.r.Info() }

// Read replaces the content of c with the next samples, and returns io.EOF after the last.
func (f *File) Read(ctx context.Context, c *sensors.Chunk) error { return f.r.Read(ctx, c) }

// Warnings lists, for a person, what is odd about the file but does not prevent reading
// it. Some, such as a wrong checksum, join the list when the last sample is read.
func (f *File) Warnings() []string { return f.r.Warnings() }

// Close closes the file.
func (f *File) Close() error { return f.r.Close() }
