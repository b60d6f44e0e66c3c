package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/seatecg/seatecg/internal/format/reader"
	"github.com/seatecg/seatecg/internal/format/safefile"
	"github.com/seatecg/seatecg/internal/format/words"
	"github.com/seatecg/seatecg/internal/ground/digest"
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
	reader.Entry
	done  chan struct{}
	steps atomic.Int64

	opened   bool
	info     sensors.Info
	read     string // how the file was understood
	warnings []string
	digest   *digest.Digest
	// With --json, events takes the place of the digest. It holds them until it is
	// their turn, so that memory does not grow with the recording's length.
	events *os.File
}

// runMany analyses recordings on all cores, and prints them in the order given.
func (c *analyzeCommand) runMany(cmd *cobra.Command, inputs []reader.Entry) error {
	ctx, stop := context.WithCancel(cmd.Context())
	queue := c.start(ctx, inputs)
	defer func() {
		stop()
		for a := range queue {
			<-a.done
			a.discard()
		}
	}()
	bar := newProgress(cmd.ErrOrStderr(), "Analysing "+words.Count(len(inputs), "recording"), float64(len(inputs)*stepsPerRecording))
	defer bar.clear()

	out := c.newListing(cmd)
	var failures []error
	var err error
	printed, passedOver := 0, 0
	for a := range queue {
		a.await(bar, printed+passedOver)
		// Lines that scroll over the terminal would tear the bar.
		bar.hide()
		switch {
		case ctx.Err() != nil:
		case a.Unsure && !a.opened:
			warnf(cmd, "passed over %s", words.Printable(a.Err.Error()))
			passedOver++
		default:
			if a.Err != nil {
				failures = append(failures, fmt.Errorf("  %s", words.Printable(a.Err.Error())))
			}
			for _, warning := range a.warnings {
				warnf(cmd, "%s: %s", a.name(), warning)
			}
			err = out.add(a)
			printed++
		}
		a.discard()
		if err != nil || ctx.Err() != nil {
			break
		}
	}
	bar.clear()
	err = cmp.Or(err, out.finish())
	recordings := len(inputs) - passedOver
	if err == nil && printed < recordings {
		err = fmt.Errorf("interrupted after %d of %d recordings", printed, recordings)
	}
	if len(failures) > 0 {
		err = errors.Join(err, fmt.Errorf("%d of %s failed:\n%w", len(failures), words.Count(recordings, "recording"), errors.Join(failures...)))
	}
	return err
}

// start sends the analyses in order, each as soon as it has begun.
func (c *analyzeCommand) start(ctx context.Context, inputs []reader.Entry) <-chan *analysis {
	cores := runtime.GOMAXPROCS(0)
	queue := make(chan *analysis, aheadPerCore*cores)
	go func() {
		defer close(queue)
		busy := make(chan struct{}, cores)
		for _, in := range inputs {
			busy <- struct{}{}
			if ctx.Err() != nil {
				return
			}
			a := &analysis{Entry: in, done: make(chan struct{})}
			go func() {
				if a.Err == nil {
					a.Err = c.analyse(ctx, a)
				}
				if a.Err != nil && !strings.Contains(a.Err.Error(), reader.Name(a.Path)) {
					a.Err = fmt.Errorf("%s: %w", reader.Name(a.Path), a.Err)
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
	rec, err := c.open(ctx, a.Path, func(warning string) { a.warnings = append(a.warnings, warning) })
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rec.Close()) }()
	a.opened = true
	a.info, a.read = rec.Info(), rec.Description()

	var keep func(pipeline.Event)
	if c.json {
		if a.events, err = safefile.Unnamed(); err != nil {
			return fmt.Errorf("%w; set TMPDIR to a folder that can hold the events until their turn", err)
		}
		lines := pipeline.NewEncoder(a.events)
		defer func() { err = cmp.Or(err, lines.Flush()) }()
		keep = lines.Encode
	} else {
		a.digest = digest.New(c.pipeline.Explain)
		keep = a.digest.Add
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

func (a *analysis) name() string { return words.Printable(reader.Name(a.Path)) }

func (a *analysis) signal() string {
	if n := len(a.info.ECG); n > 1 {
		return words.Count(n, "lead")
	}
	return a.info.ECG[0].Name
}

func (a *analysis) discard() {
	if a.events != nil {
		_ = a.events.Close() // nothing of it is kept
	}
}
