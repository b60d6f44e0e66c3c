// Package corpus holds recordings whose true beats are known, adds recorded
// noise to them, and compares detected beats with the true ones.
package corpus

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/wfdb"
	"github.com/seatecg/seatecg/internal/num/timespan"
	"github.com/seatecg/seatecg/sensors"
)

// A Source is a sensors.Source that must be closed.
type Source interface {
	sensors.Source
	io.Closer
}

// A Recording can be read any number of times, and knows its true beats.
type Recording struct {
	Name string
	// Person is the same for recordings that must be left out together.
	Person string
	Open   func() (Source, error)
	Beats  []Beat
	// BlockedPWaves holds the times of the P waves that no beat followed.
	BlockedPWaves []float64
	// Unscored is where the truth is not known, or where there are no beats to
	// find, as in ventricular flutter.
	Unscored   timespan.Spans
	Activities []Activity
}

// A Beat is a true heartbeat.
type Beat struct {
	T float64
	// Symbol is PhysioNet's, such as 'N' or 'V'.
	Symbol byte
}

// Ectopic reports whether the beat is a PVC, a PAC or another of their kind.
func (b Beat) Ectopic() bool { return strings.IndexByte("VrFEAaJS", b.Symbol) >= 0 }

// Normal reports whether the beat is one of the prevailing rhythm, paced or not.
func (b Beat) Normal() bool { return strings.IndexByte("NLRej/", b.Symbol) >= 0 }

// An Activity lasts from Start to that of the next.
type Activity struct {
	Start float64
	Name  string
}

// ActivityAt returns the name of the activity at time t, or "".
func (r *Recording) ActivityAt(t float64) (name string) {
	for _, a := range r.Activities {
		if a.Start <= t {
			name = a.Name
		}
	}
	return name
}

// Stem returns a recording's path without its extension, if it has one. The
// name of a WFDB record may hold a dot and yet have none.
func Stem(path string) string {
	if _, err := os.Stat(path + ".hea"); err == nil {
		return path
	}
	return strings.TrimSuffix(path, filepath.Ext(path))
}

// Load returns a recorded file. Its true beats come from the annotation file
// with that extension beside it, or failing that from its REF channel.
func Load(ctx context.Context, path, annotator string, opts reader.Options) (*Recording, error) {
	stem := Stem(path)
	r := &Recording{Name: reader.Name(filepath.Base(stem)), Person: stem, Open: func() (Source, error) { return reader.Open(path, opts) }}
	src, err := reader.OpenContext(ctx, path, opts)
	if err != nil {
		return nil, err
	}
	info := src.Info()
	if err := src.Close(); err != nil {
		return nil, err
	}
	notes := stem + "." + annotator
	if _, err := os.Stat(notes); errors.Is(err, fs.ErrNotExist) {
		if info.Ref == nil {
			return nil, fmt.Errorf("%s: its true beats are not known; it needs a channel named REF, or the annotation file %s", reader.Name(path), filepath.Base(notes))
		}
		return r, r.LabelByReference(ctx)
	}
	rateHz := info.RateHz
	if h, err := wfdb.ReadHeader(stem); err == nil && opts.RateHz == 0 {
		rateHz = h.RateHz // annotations count frames, which may hold several samples
	}
	annotations, err := wfdb.ReadAnnotations(notes, rateHz)
	if err != nil {
		return nil, err
	}
	r.annotate(annotations)
	if len(r.Beats) == 0 {
		return nil, fmt.Errorf("%s marks no beats; name a file that does with --annotator", notes)
	}
	// A record that was cut short may still have all its annotations.
	endS, marked := float64(info.Samples)/info.RateHz, len(r.Beats)
	r.Beats = slices.DeleteFunc(r.Beats, func(b Beat) bool { return b.T > endS })
	if len(r.Beats) == 0 {
		return nil, fmt.Errorf("%s marks no beats in the %.1f s of the recording; check that they belong together", notes, endS)
	}
	if beyond := marked - len(r.Beats); beyond > 0 && opts.Warn != nil {
		opts.Warn(fmt.Sprintf("%d of the %d beats in %s lie beyond the end at %.1f s, and are left out", beyond, marked, filepath.Base(notes), endS))
	}
	return r, nil
}

func (r *Recording) annotate(annotations []wfdb.Annotation) {
	const flutterMarginS = 0.2
	flutterStart := math.NaN()
	for _, a := range annotations {
		switch activity, isActivity := strings.CutPrefix(a.Aux, "activity "); {
		case a.IsBeat():
			r.Beats = append(r.Beats, Beat{a.T, a.Symbol})
		case a.Symbol == 'x':
			r.BlockedPWaves = append(r.BlockedPWaves, a.T)
		case a.Symbol == '[':
			flutterStart = a.T
		case a.Symbol == ']' && !math.IsNaN(flutterStart):
			r.Unscored, flutterStart = r.Unscored.Add(flutterStart-flutterMarginS, a.T+flutterMarginS), math.NaN()
		case isActivity:
			r.Activities = append(r.Activities, Activity{a.T, activity})
		}
	}
	if !math.IsNaN(flutterStart) {
		r.Unscored = r.Unscored.Add(flutterStart-flutterMarginS, math.Inf(1))
	}
	r.dropUnscoredBeats()
}

// dropUnscoredBeats removes the beats that would be false negatives whatever the
// detector did, since Match ignores detections in unscored time.
func (r *Recording) dropUnscoredBeats() {
	r.Beats = slices.DeleteFunc(r.Beats, func(b Beat) bool { return r.Unscored.Contains(b.T) })
}

// ReadECG returns the first lead, and stops at the chunk that reaches limitS seconds.
func (r *Recording) ReadECG(ctx context.Context, limitS float64) (ecg []float64, rateHz float64, err error) {
	src, err := r.Open()
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, src.Close()) }()
	rateHz = src.Info().RateHz
	for c := new(sensors.Chunk); float64(len(ecg)) < limitS*rateHz; ecg = append(ecg, c.ECG[0]...) {
		if err := src.Read(ctx, c); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, 0, err
		}
		for n := min(float64(c.Start), limitS*rateHz); float64(len(ecg)) < n; {
			ecg = append(ecg, sensors.Lost())
		}
	}
	return ecg, rateHz, nil
}
