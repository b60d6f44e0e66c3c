package export

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/seatecg/seatecg/internal/format/outfile"
)

// A Format is one way to write a flight.
type Format struct {
	Name, About string
	// Suffixes has the usual ending of each file that Write fills, in order.
	Suffixes   []string
	Write      writeFunc
	HasSamples bool
}

type writeFunc func(context.Context, *Flight, Options, outfile.Draft) (Result, error)

// Report is the format for a physician.
var Report = Format{"html", "a report for a physician, to read in a browser or print", []string{".html"}, toOneFile(HTML), true}

// Formats lists them all.
var Formats = []Format{
	{"edf", "EDF+ with the signals, their quality, beats, episodes and alerts", []string{".edf"}, toOneFile(EDF), true},
	// Not .atr: that is for true beats, and eval would score ours against themselves.
	{"wfdb", "a WFDB record: FILE is the .hea; the .dat and .qrs go beside it", []string{".hea", ".dat", ".qrs"}, toRecord, true},
	{"csv", "a row for each sample, with its usable flag", []string{".csv"}, toOneFile(CSV), true},
	{"rr", "the blocks' beat times and intervals, for HRV programs", []string{".rr.txt"}, toOneFile(RR), false},
	{"hrv", "a CSV row of HRV measures for each block", []string{".hrv.csv"}, toOneFile(HRV), false},
	{"waves", "a CSV row for each beat, with the times of P, QRS and T", []string{".waves.csv"}, toOneFile(Waves), false},
	{"qt", "a CSV row for each lead and minute, with PR, QRS, QT and ST", []string{".qt.csv"}, toOneFile(LeadWaves), false},
	{"watch", "a CSV row for each episode, alert, watch state and breathing rate", []string{".watch.csv"}, toOneFile(Watch), false},
	Report,
}

// Paths names the format's files after a stem.
func (f Format) Paths(stem string) []string {
	paths := make([]string, len(f.Suffixes))
	for i, suffix := range f.Suffixes {
		paths[i] = stem + suffix
	}
	return paths
}

func toOneFile(write func(context.Context, *Flight, Options, io.Writer) (Result, error)) writeFunc {
	return func(ctx context.Context, flight *Flight, opts Options, files outfile.Draft) (Result, error) {
		return write(ctx, flight, opts, files[0])
	}
}

func toRecord(ctx context.Context, flight *Flight, opts Options, files outfile.Draft) (Result, error) {
	name := strings.TrimSuffix(filepath.Base(files[0].Path), ".hea")
	return WFDB(ctx, flight, opts, Record{Name: name, Header: files[0], Data: files[1], Annotations: files[2]})
}

// An EmptyError says that a flight has nothing for the format to hold, as that of an empty seat.
type EmptyError struct{ error }

func emptyf(format string, args ...any) error { return EmptyError{fmt.Errorf(format, args...)} }
