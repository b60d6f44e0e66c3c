package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/pipeline"
)

// results shows one run of the pipeline: every event as JSON, or a digest for a person.
type results struct {
	stdout   io.Writer
	json     *pipeline.Encoder // nil for a person
	digest   *digest
	progress progress
}

type resultsOptions struct {
	json, explain bool
	// label names the work beside the progress bar.
	label string
	// durationS is the length of the signal, for the progress bar.
	durationS float64
}

func newResults(cmd *cobra.Command, opts resultsOptions) *results {
	r := &results{stdout: cmd.OutOrStdout()}
	if opts.json {
		r.json = pipeline.NewEncoder(r.stdout)
	} else {
		r.digest = newDigest(opts.explain)
	}
	// Events that scroll over the terminal would tear the bar.
	if !opts.json || !isTerminal(r.stdout) {
		r.progress = newProgress(cmd.ErrOrStderr(), opts.label, opts.durationS)
	}
	return r
}

func (r *results) add(e pipeline.Event) {
	r.progress.follow(e)
	if r.json != nil {
		r.json.Encode(e)
	} else {
		r.digest.add(e)
	}
}

// restart makes the digest that of a new flight.
func (r *results) restart() {
	if r.digest != nil {
		r.digest = newDigest(r.digest.explain)
	}
}

// flush passes on the events so far, and takes no notice of a failure: it is
// kept for finish.
func (r *results) flush() {
	if r.json != nil {
		_ = r.json.Flush()
	}
}

// abandon ends the output of a run that failed.
func (r *results) abandon() {
	r.progress.clear()
	r.flush()
}

// finish ends the output. A person gets the digest between a title and notes.
func (r *results) finish(title string, notes ...string) error {
	r.progress.clear()
	if r.json != nil {
		return r.json.Flush()
	}
	return r.digest.print(r.stdout, title, notes...)
}
