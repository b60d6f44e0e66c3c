package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/export"
	"github.com/seatecg/seatecg/internal/recording"
	htmlreport "github.com/seatecg/seatecg/internal/report"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
	"github.com/seatecg/seatecg/store"
)

// describeFlight says what a stored flight is, for the head of its report.
func describeFlight(flight *store.Flight) htmlreport.Options {
	header, entry := flight.Header(), flight.Entry()
	opts := htmlreport.Options{Title: fmt.Sprintf("Flight %d", entry.ID), Info: header.Info, CutOff: !entry.Complete && !entry.Recording}
	// A board that does not know the date counts from 1970.
	if header.Started.Year() >= 1985 {
		opts.Started = header.Started
	}
	if entry.Recording {
		opts.Notes = append(opts.Notes, "The flight was still being recorded when this report was made.")
	}
	opts.Emulated, opts.Simulated = recording.Origin(flight)
	return opts
}

// exportHTML reports on a stored flight, or on a part of it.
func exportHTML(ctx context.Context, flight *store.Flight, part export.Options, w io.Writer) (export.Result, error) {
	opts := describeFlight(flight)
	opts.FromS, opts.ToS, opts.Repair = part.FromS, part.ToS, part.Repair
	loss, err := flight.Check()
	if err != nil {
		return export.Result{}, err
	}
	endS := flight.Entry().Summary.DurationS
	if n := len(loss.Gaps); n > 0 {
		endS = max(endS, loss.Gaps[n-1].End)
	}
	if part.FromS > 0 && part.FromS >= endS {
		return export.Result{}, fmt.Errorf("it ends at %s, so nothing follows %s", clock(endS), clock(part.FromS))
	}
	result := export.Result{FromS: part.FromS, ToS: min(cmp.Or(part.ToS, endS), endS), Content: "a report for a browser"}
	if part.UsableOnly {
		result.Warnings = []string{"--usable-only changes nothing in a report, which always says why time was unusable"}
	}
	if loss.Damage != nil {
		result.Warnings = append(result.Warnings, loss.String())
		opts.Notes = append(opts.Notes, fmt.Sprintf("The flight's file is damaged. %.1f s are shown as gaps; alerts, and the end of the flight, may be missing.", loss.Seconds()))
	}
	collector := htmlreport.New(opts)
	err = collector.Replay(ctx, flight.Samples(), htmlreport.WithGaps(flight.Events(), loss.Gaps), func(t float64) {
		if part.Progress != nil {
			part.Progress(min(t/result.ToS, 1))
		}
	})
	if err != nil {
		return export.Result{}, err
	}
	return result, collector.Write(w)
}

// reportBeside writes a flight's report next to its file, and returns the path.
func reportBeside(ctx context.Context, dataDir string, id int) (path string, err error) {
	flight, err := store.Open(dataDir, id)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, flight.Close()) }()
	path = strings.TrimSuffix(flight.Entry().Path, ".db") + ".html"
	// The flight is new, so a report of its name is one of a flight that was deleted.
	files, err := output{force: true, private: true}.draft(path)
	if err != nil {
		return "", err
	}
	defer files.discard()
	if _, err := exportHTML(ctx, flight, export.Options{}, files[0]); err != nil {
		return "", err
	}
	return path, files.publish()
}

// A fileReport is the report that analyze gathers as it reads. Without a path it does nothing.
type fileReport struct {
	path      string
	force     bool
	files     draft
	collector *htmlreport.Collector
}

// open claims the report's file, and returns the source to analyse in place of rec.
func (r *fileReport) open(cmd *cobra.Command, rec *recording.Recording, source string, models ...string) (sensors.Source, error) {
	switch {
	case !cmd.Flags().Changed("report"):
		return rec, nil
	case r.path == "" || r.path == "-":
		return nil, usageErrorf("--report must name a file")
	}
	var err error
	out := output{flag: "--report", inputs: append(recording.Files(source), models...), force: r.force, private: true}
	if r.files, err = out.draft(r.path); err != nil {
		return nil, err
	}
	opts := htmlreport.Options{Simulated: rec.Simulated()}
	if flight := rec.Flight(); flight != nil {
		opts = describeFlight(flight)
	}
	opts.Title, opts.Info = filepath.Base(recording.Name(source)), rec.Info()
	for _, warning := range rec.Warnings() {
		opts.Notes = append(opts.Notes, "About the file: "+warning+".")
	}
	r.collector = htmlreport.New(opts)
	return r.collector.Tap(rec), nil
}

// also returns emit with each event going to the report too.
func (r *fileReport) also(emit func(pipeline.Event)) func(pipeline.Event) {
	if r.collector == nil {
		return emit
	}
	return func(e pipeline.Event) {
		r.collector.AddEvent(e)
		emit(e)
	}
}

// publish writes the report, and says so on standard error, which leaves the results as they are without it.
func (r *fileReport) publish(cmd *cobra.Command) error {
	if r.collector == nil {
		return nil
	}
	if err := r.collector.Write(r.files[0]); err != nil {
		return err
	}
	if err := r.files.publish(); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "The report is", r.path)
	return nil
}

// discard removes a report that was not published.
func (r *fileReport) discard() { r.files.discard() }
