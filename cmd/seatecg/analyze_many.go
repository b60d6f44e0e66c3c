package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/pipeline"
	"github.com/seatecg/seatecg/sensors"
)

const (
	// aheadPerCore is how many recordings may wait to be printed. It bounds memory and
	// temporary files, and keeps the cores busy while a long one holds up the rest.
	aheadPerCore = 8
	// stepsPerRecording is the share of one recording in the progress bar.
	stepsPerRecording = 1000
)

// An analysis is the work on one of several recordings. Only steps may be read
// before done is closed.
type analysis struct {
	input
	done  chan struct{}
	steps atomic.Int64

	info     sensors.Info
	read     reader.Description
	warnings []string
	digest   *digest
	events   *spool // with --json, in place of the digest
}

// A listing prints analyses one after another, those that failed included.
type listing interface {
	add(*analysis) error
	finish() error
}

// runMany analyses recordings on all cores, and prints them in the order given.
func (c *analyzeCommand) runMany(cmd *cobra.Command, inputs []input) error {
	ctx, stop := context.WithCancel(cmd.Context())
	queue := c.start(ctx, inputs)
	defer func() {
		stop()
		for a := range queue {
			<-a.done
			a.events.close()
		}
	}()
	bar := newProgress(cmd.ErrOrStderr(), "Analysing "+words.Count(len(inputs), "recording"), float64(len(inputs)*stepsPerRecording))
	defer bar.clear()

	out := c.newListing(cmd)
	var failures []error
	var err error
	printed := 0
	for a := range queue {
		a.await(bar, printed)
		if ctx.Err() == nil {
			if a.err != nil {
				failures = append(failures, fmt.Errorf("  %s", printable(a.err.Error())))
			}
			// Lines that scroll over the terminal would tear the bar.
			bar.hide()
			for _, warning := range a.warnings {
				warnf(cmd, "%s: %s", a.name(), warning)
			}
			err = out.add(a)
			printed++
		}
		if a.events.close(); err != nil || ctx.Err() != nil {
			break
		}
	}
	bar.clear()
	if err = cmp.Or(err, out.finish()); err == nil && printed < len(inputs) {
		err = fmt.Errorf("interrupted after %d of %d recordings", printed, len(inputs))
	}
	if len(failures) > 0 {
		err = errors.Join(err, fmt.Errorf("%d of %s failed:\n%w", len(failures), words.Count(len(inputs), "recording"), errors.Join(failures...)))
	}
	return err
}

// start sends the analyses in order, each as soon as it has begun.
func (c *analyzeCommand) start(ctx context.Context, inputs []input) <-chan *analysis {
	cores := runtime.GOMAXPROCS(0)
	queue := make(chan *analysis, aheadPerCore*cores)
	go func() {
		defer close(queue)
		busy := make(chan struct{}, cores)
		for _, in := range inputs {
			if busy <- struct{}{}; ctx.Err() != nil {
				return
			}
			a := &analysis{input: in, done: make(chan struct{})}
			go func() {
				if a.err == nil {
					a.err = c.analyse(ctx, a)
				}
				if a.err != nil && !strings.Contains(a.err.Error(), reader.Name(a.path)) {
					a.err = fmt.Errorf("%s: %w", reader.Name(a.path), a.err)
				}
				close(a.done)
				<-busy
			}()
			queue <- a
		}
	}()
	return queue
}

func (c *analyzeCommand) analyse(ctx context.Context, a *analysis) (err error) {
	rec, err := c.open(ctx, a.path, func(warning string) { a.warnings = append(a.warnings, warning) })
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rec.Close()) }()
	a.info, a.read = rec.Info(), rec.Description()

	var keep func(pipeline.Event)
	if c.json {
		if a.events, err = newSpool(); err != nil {
			return err
		}
		lines := pipeline.NewEncoder(a.events)
		defer func() { err = cmp.Or(err, lines.Flush()) }()
		keep = lines.Encode
	} else {
		a.digest = newDigest(c.pipeline.Explain)
		keep = a.digest.add
	}
	stepsPerS := stepsPerRecording * a.info.RateHz / float64(max(a.info.Samples, 1))
	return pipeline.Run(ctx, rec, c.pipeline, func(e pipeline.Event) {
		if q, ok := e.(pipeline.Quality); ok {
			a.steps.Store(min(int64(q.End*stepsPerS), stepsPerRecording-1))
		}
		keep(e)
	})
}

// await returns when the analysis is done. Meanwhile it moves the bar on from
// the recordings that came before.
func (a *analysis) await(bar progress, before int) {
	for {
		bar.set(float64(before*stepsPerRecording) + float64(a.steps.Load()))
		select {
		case <-a.done:
			return
		case <-time.After(redrawEvery):
		}
	}
}

func (a *analysis) name() string { return printable(reader.Name(a.path)) }

func (c *analyzeCommand) newListing(cmd *cobra.Command) listing {
	switch stdout := cmd.OutOrStdout(); {
	case c.json:
		return eventListing{bufio.NewWriter(stdout), cmd.ErrOrStderr()}
	case c.csv:
		return newCSVListing(stdout)
	case c.table:
		return newTableListing(cmd, c.notes())
	default:
		return &digestListing{stdout: stdout, notes: c.notes()}
	}
}

// A digestListing prints for each recording what it would get alone.
type digestListing struct {
	stdout    io.Writer
	notes     []string
	separator string
}

func (l *digestListing) add(a *analysis) error {
	if a.err != nil {
		return nil //nolint:nilerr // it is named at the end
	}
	title := l.separator + analysisTitle(a.path, a.info, a.read)
	l.separator = "\n\n"
	return a.digest.print(l.stdout, title, l.notes...)
}

func (*digestListing) finish() error { return nil }
