package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/ground/report"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

// A fileReport is the report that analyze gathers as it reads. Without a path it does nothing.
type fileReport struct {
	path      string
	force     bool
	files     draft
	collector *report.Collector
}

// open claims the report's file, and returns the source to analyse in place of rec.
func (r *fileReport) open(cmd *cobra.Command, rec *reader.Recording, source string, models ...string) (sensors.Source, error) {
	switch {
	case !cmd.Flags().Changed("report"):
		return rec, nil
	case r.path == "" || r.path == "-":
		return nil, usageErrorf("--report must name a file")
	}
	var err error
	out := output{flag: "--report", inputs: append(reader.Files(source), models...), force: r.force, private: true}
	if r.files, err = out.draft(r.path); err != nil {
		return nil, err
	}
	opts := report.Options{Simulated: rec.Simulated()}
	if flight := rec.Flight(); flight != nil {
		opts = describeFlight(flight)
	}
	opts.Title, opts.Info = filepath.Base(reader.Name(source)), rec.Info()
	for _, warning := range rec.Warnings() {
		opts.Notes = append(opts.Notes, "About the file: "+warning+".")
	}
	r.collector = report.New(opts)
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
